# SPDX-License-Identifier: GPL-2.0-only
"""A simulated board that stays up, with its iiod on loopback, and runs scripts on demand."""

import contextlib
import re
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from .tap import SIMBOARD, TOP

SERVE = """
    mkdir /tmp/work
    until iio_attr -u ip:127.0.0.1 -C >/dev/null 2>&1; do sleep 1; done
    touch up
    until [ -e stop ]; do
        [ -e script ] || { sleep 0.05; continue; }
        mv script running
        (cd /tmp/work && sh -e /share/running) </dev/null >/tmp/output 2>&1
        status=$?
        { echo $status; cat /tmp/output; } >answering
        mv answering answer
    done
"""
# The scripts get the helpers of the shell tests, such as "eventually".
HELPERS = "KTAP_HELPERS=/dev/null\n" + (TOP / "tools/testing/selftests/lib/tap.sh").read_text()


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as server:
        return int(server.getsockname()[1])


def eventually(condition: Callable[[], object]) -> None:
    """Wait for it. The limit only keeps a failure from hanging the suite."""
    for _ in range(12000):
        if condition():
            return
        time.sleep(0.05)
    raise AssertionError("it never came true")


class Board:
    def __init__(self, share: Path, options: tuple[str, ...]) -> None:
        self.share, self.port = share, free_port()
        self.uri = f"ip:127.0.0.1:{self.port}"
        self.process = subprocess.Popen(
            [str(SIMBOARD), "run", "--iiod", str(self.port), "--timeout", "2400",
             "--share", str(share), *options, "--", "sh", "-c", SERVE], stdout=subprocess.DEVNULL)

    def wait_for(self, name: str) -> Path:
        eventually(lambda: (self.share / name).exists() or self.process.poll() is not None)
        assert self.process.poll() is None, "the board has died"
        return self.share / name

    def run(self, script: str) -> str:
        """Run it under "set -e", with the share at /share. Return what it prints."""
        (self.share / "coming").write_text(HELPERS + script)
        (self.share / "coming").rename(self.share / "script")

        answer = self.wait_for("answer")
        status, output = answer.read_text(errors="replace").split("\n", 1)
        answer.unlink()
        assert status == "0", f"{script}: status {status}: {output}"
        return output


def set_knobs(board: Board, model: str, **knobs: int) -> None:
    board.run("".join(f"echo {value} >$sim/{model}/{name}\n" for name, value in knobs.items()))


def without_losses(errors: str) -> str:
    """This board runs in real time, so a busy machine loses lines, and linescan says so."""
    return re.sub(r".* exposures were lost .*\n", "", errors)


@contextlib.contextmanager
def running_board(*options: str) -> Iterator[Board]:
    """A kernel warning, like any other bad end of the board, is an error at the exit."""
    with tempfile.TemporaryDirectory() as share:
        board = Board(Path(share), options)
        try:
            board.wait_for("up")
            yield board
        finally:
            Path(share, "stop").touch()
            assert board.process.wait() == 0, "the board has ended badly"
