"""A loopback proxy that resets streams, as nginx does when its read timeout passes."""

import contextlib
import socket
import struct
import threading

_DATA, _RST_STREAM, _INTERNAL_ERROR = 0, 3, 2


class Proxy:
    """Carries one HTTP/2 connection at a time."""

    def __init__(self, upstream):
        host, port = upstream.split(":")
        self._upstream = (host, int(port))
        self._server = socket.create_connection(self._upstream)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self._listener.getsockname()[1]}"
        self.bytes_to_client = 0
        # This many streams are reset as soon as the server has sent data on them.
        self.resets_left = 0
        self._stream = 0
        self._writing = threading.RLock()
        self._thread = threading.Thread(target=self._carry, daemon=True)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *exception):
        for each in (self._listener, self._server):
            with each, contextlib.suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)
        self._thread.join()

    def reset_stream(self):
        """Resets the newest stream that the server has answered."""
        frame = struct.pack(">xHBxII", 4, _RST_STREAM, self._stream, _INTERNAL_ERROR)
        with self._writing:
            self._client.sendall(frame)

    def _carry(self):
        with contextlib.suppress(OSError):
            while True:
                self._client, _ = self._listener.accept()
                if self._stream:
                    self._server.close()
                    self._server, self._stream = socket.create_connection(self._upstream), 0
                ends = (self._client, self._server)
                threading.Thread(target=self._carry_requests, args=ends, daemon=True).start()
                with contextlib.suppress(OSError), self._client, ends[1].makefile("rb") as frames:
                    while header := frames.read(9):
                        self._pass_on(header + frames.read(int.from_bytes(header[:3])))

    @staticmethod
    def _carry_requests(client, server):
        with contextlib.suppress(OSError):
            while data := client.recv(1 << 16):
                server.sendall(data)
        with contextlib.suppress(OSError):
            server.shutdown(socket.SHUT_RDWR)

    def _pass_on(self, frame):
        stream = int.from_bytes(frame[5:9])
        with self._writing:
            is_first_data = frame[3] == _DATA and stream > self._stream
            if is_first_data:
                self._stream = stream
            self.bytes_to_client += len(frame)
            self._client.sendall(frame)
            if is_first_data and self.resets_left:
                self.reset_stream()
                self.resets_left -= 1
