# SPDX-License-Identifier: GPL-2.0-only
"""Run a file's test_* functions, each in an empty directory, and print TAP."""

import os
import subprocess
import sys
import tempfile
import traceback
from pathlib import Path
from typing import Any, Callable

TOP = Path(__file__).resolve().parents[4]
SAMPLES = TOP / "tools/testing/samples"
SIMBOARD = TOP / "tools/simboard/simboard"


def run(*command: object, status: int = 0, stdin: bytes = b"") -> tuple[str, str]:
    """Return the command's output and errors, if it ends with that status."""
    done = subprocess.run([str(word) for word in command], input=stdin, capture_output=True)
    errors = done.stderr.decode(errors="replace")
    assert done.returncode == status, f"{command}: status {done.returncode}: {errors}"
    return done.stdout.decode(errors="replace"), errors


def refused(*command: object, status: int = 1) -> str:
    """Return the errors of a command that fails, and leaves every file here as it was."""
    def state() -> list[tuple[Path, int]]:
        return sorted((path, path.stat().st_mtime_ns) for path in Path().iterdir())

    before = state()
    errors = run(*command, status=status)[1]
    assert state() == before, f"{command} changed a file"
    return errors


def raises(kind: type[BaseException], phrase: str, function: Callable[..., object],
           *arguments: object, **keywords: object) -> None:
    """Check that the call raises that kind of exception, with the phrase in its message."""
    try:
        function(*arguments, **keywords)
    except kind as error:
        assert phrase in str(error), error
    else:
        raise AssertionError(f"no {kind.__name__} with '{phrase}'")


def on_board(script: str) -> str:
    """Run a shell script on the simulated board, in the current directory."""
    return run(SIMBOARD, "run", "--share", ".", "--", "sh", "-ec", script)[0]


def main(names: dict[str, Any]) -> None:
    tests = [(name[5:], test) for name, test in names.items() if name.startswith("test_")]
    failed = False
    print(f"TAP version 13\n1..{len(tests)}")
    for number, (name, test) in enumerate(tests, 1):
        with tempfile.TemporaryDirectory() as scratch:
            os.chdir(scratch)
            try:
                test()
                print(f"ok {number} {name}", flush=True)
            except Exception:
                failed = True
                for line in traceback.format_exc().splitlines():
                    print("#", line)
                print(f"not ok {number} {name}", flush=True)
    sys.exit(failed)
