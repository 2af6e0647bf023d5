# SPDX-License-Identifier: GPL-2.0-only
"""Siril, on the files in the current directory."""

import os
from pathlib import Path

from .tap import run


def siril(*commands: str) -> None:
    Path("script.ssf").write_text("\n".join(["requires 1.0.0", "setext fits", *commands, ""]))
    run("env", f"HOME={os.getcwd()}", "siril-cli", "-d", ".", "-s", "script.ssf")
