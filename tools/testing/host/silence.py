#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""The tools on a remote board that stops answering, at any step."""

import contextlib
import socket
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from lib.tap import SIMBOARD, main, refused


class Relay:
    """Passes bytes to iiod and back, until a time after the tool has sent a command so often."""

    def __init__(self, iiod_port, command, times=1, delay=0):
        self.iiod_port, self.command, self.times, self.delay = iiod_port, command, times, delay
        self.silent_from = float("inf")
        self.server = socket.create_server(("127.0.0.1", 0))
        self.port = self.server.getsockname()[1]
        self.sockets = []
        threading.Thread(target=self.accept, daemon=True).start()

    def accept(self):
        while True:
            tool = self.server.accept()[0]
            board = socket.create_connection(("127.0.0.1", self.iiod_port))
            self.sockets += [tool, board]
            for ends in (tool, board, True), (board, tool, False):
                ends[1].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                threading.Thread(target=self.forward, args=ends, daemon=True).start()

    def forward(self, source, sink, from_tool):
        with contextlib.suppress(OSError):
            while data := source.recv(65536):
                if from_tool and self.command in data:
                    self.times -= 1
                    if not self.times:
                        self.silent_from = time.monotonic() + self.delay
                if time.monotonic() >= self.silent_from:
                    return
                sink.sendall(data)

    def hang_up(self):
        for end in self.sockets:
            with contextlib.suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def check(iiod_port, line, command, when, *phrases):
    relay = Relay(iiod_port, command, **when)
    uri = f"ip:127.0.0.1:{relay.port}"
    done = subprocess.run([*line.split(), "-u", uri], capture_output=True, text=True, timeout=300)
    silence = time.monotonic() - relay.silent_from
    relay.hang_up()

    print(f"# {line.split()[0]} ended {silence:.1f} s after the silence at {command.decode()}")
    assert done.returncode == 1 and 0 < silence < 10, (line, command, done.stderr)
    assert len(done.stderr.splitlines()) == 1, done.stderr
    assert all(phrase in done.stderr for phrase in (uri, "silent", *phrases)), done.stderr


def test_every_tool_ends_in_time_and_says_what_is_left():
    port = free_port()
    script = """
        until iio_attr -u ip:127.0.0.1 -C 2>&1; do sleep 1; done
        touch up
        until [ -e stop ]; do sleep 1; done
    """
    board = subprocess.Popen([SIMBOARD, "run", "--iiod", str(port), "--share", ".", "--",
                              "sh", "-c", script], stdout=subprocess.DEVNULL)
    # Each round has at most one case that gets as far as writing to each device.
    rounds = [[
        ("linescan capture -n 0 -t 3ms -o a.csv", b"READBUF", {"times": 3}, "a.csv has",
         "not put back: integration_time was 0.000500000", "may still be capturing"),
        ("depthcam capture -w 0,0,16,1 -o a.raw", b"SET ", {}, "window_width was 320"),
        ("linescan view", b"PRINT", {}, "no setting was changed"),
        ("linescan dump", b"TIMEOUT", {}, "no setting is left"),
        ("depthcam selftest", b"READ ", {}, "no setting is left"),
    ], [
        ("linescan capture -n 2 -t 2ms -o whole.csv", b"CLOSE", {}, "was 0.003000000"),
        ("depthcam view --flip", b"OPEN", {}, "flip was 0"),
    ], [
        # The long exposure runs alone, since iiod would give it any other client's time-out.
        # The wait of 8 s shows that a board that is merely exposing is not given up.
        ("ccdcam capture -e 1h -o a.fits", b"READBUF", {"delay": 8}, "back: integration_time"),
    ]]

    try:
        while not Path("up").exists():
            assert board.poll() is None
            time.sleep(0.2)
        for cases in rounds:
            with ThreadPoolExecutor(len(cases)) as pool:
                list(pool.map(lambda case: check(port, *case), cases))
    finally:
        Path("stop").touch()
        board.wait()

    assert sorted(path.name for path in Path().iterdir()) == ["a.csv", "stop", "up", "whole.csv"]
    assert Path("a.csv").read_text().endswith(",1\n")


def test_nobody_there():
    uri = f"ip:127.0.0.1:{free_port()}"
    errors = refused("linescan", "view", "-u", uri)
    assert len(errors.splitlines()) == 1 and f"cannot reach {uri}: Connection refused" in errors


main(globals())
