package stablemate

import (
	"encoding/binary"
	"io"
	"net"
	"sync"
	"sync/atomic"
	"testing"
)

// A proxy carries one HTTP/2 connection, and resets streams as nginx does when its read timeout passes.
type proxy struct {
	bytesToClient atomic.Int64
	// resetsLeft streams are reset as soon as the server has sent data on them.
	resetsLeft atomic.Int64

	writing sync.Mutex
	client  net.Conn
	stream  uint32
}

// startProxy returns a proxy to the server, and a client that goes through it.
func startProxy(t *testing.T, upstream *server, options Options) (*proxy, *Client) {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))(t)
	conn := must(net.Dial("tcp", upstream.address))(t)
	t.Cleanup(func() { _, _ = listener.Close(), conn.Close() })
	p := &proxy{}
	go func() {
		var err error
		if p.client, err = listener.Accept(); err != nil {
			return
		}
		defer p.client.Close()
		go func() { _, _ = io.Copy(conn, p.client) }()
		for p.passOn(conn) == nil {
		}
	}()
	return p, (&server{t: t, address: listener.Addr().String()}).client(options)
}

// passOn carries one frame to the client.
func (p *proxy) passOn(from io.Reader) error {
	frame := make([]byte, 9)
	if _, err := io.ReadFull(from, frame); err != nil {
		return err
	}
	frame = append(frame, make([]byte, binary.BigEndian.Uint32(frame)>>8)...)
	if _, err := io.ReadFull(from, frame[9:]); err != nil {
		return err
	}
	p.bytesToClient.Add(int64(len(frame)))
	p.writing.Lock()
	defer p.writing.Unlock()
	const data = 0
	if stream := binary.BigEndian.Uint32(frame[5:]); frame[3] == data && stream > p.stream {
		if p.stream = stream; p.resetsLeft.Load() > 0 {
			p.resetsLeft.Add(-1)
			frame = append(frame, resetFrame(stream)...)
		}
	}
	_, err := p.client.Write(frame)
	return err
}

// resetStream resets the newest stream that the server has answered.
func (p *proxy) resetStream() {
	p.writing.Lock()
	defer p.writing.Unlock()
	_, _ = p.client.Write(resetFrame(p.stream))
}

func resetFrame(stream uint32) []byte {
	const rstStream, internalError = 3, 2
	return append(binary.BigEndian.AppendUint32([]byte{0, 0, 4, rstStream, 0}, stream), 0, 0, 0, internalError)
}
