package stablemate

import (
	"context"
	"io"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"
)

// partBytes leaves room under gRPC's 4 MiB for the item that crosses it.
const partBytes = 1 << 20

// A splitter divides items among parts that each fit in a message.
type splitter[Part any] struct {
	all  []*Part
	used int
}

// next returns the part that an item of this size goes in.
func (s *splitter[Part]) next(bytes int) *Part {
	if len(s.all) == 0 || s.used >= partBytes {
		s.all, s.used = append(s.all, new(Part)), 0
	}
	s.used += bytes + 4
	return s.all[len(s.all)-1]
}

// transfer makes a streaming call, with retries. It sends all the requests,
// and joins all the responses in whole.
func transfer[Request proto.Message, Stream interface {
	grpc.ClientStream
	Send(Request) error
}](
	ctx context.Context, c *Client,
	method func(context.Context, ...grpc.CallOption) (Stream, error), requests []Request, whole proto.Message,
) error {
	return c.retry(ctx, func() error {
		stream, err := method(ctx)
		if err != nil {
			return err
		}
		for _, request := range requests {
			if err := stream.Send(request); err == io.EOF {
				break // Receiving gives the cause.
			} else if err != nil {
				return explain(err, request)
			}
		}
		_ = stream.CloseSend() // It never fails.
		return receiveAll(stream, whole)
	})
}

func receiveAll(stream grpc.ClientStream, whole proto.Message) error {
	proto.Reset(whole)
	for {
		part := whole.ProtoReflect().New().Interface()
		if err := stream.RecvMsg(part); err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		proto.Merge(whole, part)
	}
}
