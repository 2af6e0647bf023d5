# SPDX-License-Identifier: GPL-2.0-only
"""A link to the simulated board's iiod that can go silent."""

import contextlib
import socket
import threading


class Relay:
    """Passes bytes to iiod and back, until told to stop or the client sends a command."""

    def __init__(self, iiod_port: int, command: bytes | None = None) -> None:
        self.iiod_port, self.command = iiod_port, command
        self.silent = False
        # What the client has sent while it was heard
        self.heard = b""
        self.server = socket.create_server(("127.0.0.1", 0))
        self.port = self.server.getsockname()[1]
        self.sockets: list[socket.socket] = []
        threading.Thread(target=self.accept, daemon=True).start()

    def accept(self) -> None:
        while True:
            client = self.server.accept()[0]
            board = socket.create_connection(("127.0.0.1", self.iiod_port))
            self.sockets += [client, board]
            for ends in (client, board, True), (board, client, False):
                ends[1].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                threading.Thread(target=self.forward, args=ends, daemon=True).start()

    def forward(self, source: socket.socket, sink: socket.socket, from_client: bool) -> None:
        with contextlib.suppress(OSError):
            while data := source.recv(65536):
                if from_client and self.command and self.command in data:
                    self.go_silent()
                if self.silent:
                    return
                if from_client:
                    self.heard += data
                sink.sendall(data)

    def go_silent(self) -> None:
        self.silent = True

    def hang_up(self) -> None:
        for end in self.sockets:
            with contextlib.suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)
