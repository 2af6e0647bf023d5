# SPDX-License-Identifier: GPL-2.0-only
"""The programs in examples/, against the installed library."""

import sys
from pathlib import Path

from .tap import TOP, run


def example_commands(name: str) -> list[list[object]]:
    """Build the one in C. Return the command for that, and for the one in Python."""
    flags = run("pkg-config", "--cflags", "--libs", "libopto")[0].split()
    run("cc", "-Wall", "-Wextra", "-Werror", "-fsanitize=address", "-o", name,
        TOP / f"examples/{name}.c", *flags)

    return [[f"./{name}"], [sys.executable, TOP / f"examples/{name}.py"]]


def stand_in_for_display() -> None:
    """Make files in the current directory that are like the attributes of four digits."""
    for name in ("num_chars", "map_seg7", "segments", "blink_segments", "blink_rate", "brightness",
                 "lamp_test"):
        Path(name).write_text("4")

    for name in "owner", "message":
        Path(name).write_text("")
