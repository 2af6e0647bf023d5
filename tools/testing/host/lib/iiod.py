# SPDX-License-Identifier: GPL-2.0-only
"""The simulated board's iiod on loopback, and a link to it that can go silent."""

import contextlib
import socket
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path

from .tap import SIMBOARD

SERVE = """
    until iio_attr -u ip:127.0.0.1 -C 2>&1; do sleep 1; done
    touch up
    until [ -e stop ]; do sleep 1; done
"""


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as server:
        return int(server.getsockname()[1])


@contextlib.contextmanager
def board_with_iiod() -> Iterator[int]:
    """Boot a board, and give its iiod's port."""
    port = free_port()
    with tempfile.TemporaryDirectory() as share:
        board = subprocess.Popen([str(SIMBOARD), "run", "--iiod", str(port), "--timeout", "2400",
                                  "--share", share, "--", "sh", "-c", SERVE],
                                 stdout=subprocess.DEVNULL)
        try:
            while not Path(share, "up").exists():
                assert board.poll() is None
                time.sleep(0.2)
            yield port
        finally:
            Path(share, "stop").touch()
            board.wait()


class Relay:
    """Passes bytes to iiod and back, until a time after the client has sent a command so often."""

    def __init__(self, iiod_port: int, command: bytes, times: int = 1, delay: float = 0) -> None:
        self.iiod_port, self.command, self.times, self.delay = iiod_port, command, times, delay
        self.silent_from = float("inf")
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
                if from_client and self.command in data:
                    self.times -= 1
                    if not self.times:
                        self.silent_from = time.monotonic() + self.delay
                if time.monotonic() >= self.silent_from:
                    return
                sink.sendall(data)

    def hang_up(self) -> None:
        for end in self.sockets:
            with contextlib.suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)
