# SPDX-License-Identifier: GPL-2.0-only
"""layers.py OBJECTS: fail if a file of libopto uses a higher layer, or lies on a circle.

A file uses the headers that it includes, and the sources whose functions it calls.
"""

import graphlib
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

LIBRARY = Path("tools/lib/opto")
LAYERS = {"base": 0, "vector": 1, "formats": 2, "device": 3, "line": 4, "depth": 4, "ccd": 4,
          "display": 4, "api": 5}

Use = tuple[Path, Path]


def includes() -> Iterator[Use]:
    for path in LIBRARY.glob("*/*.[ch]"):
        for near, far in re.findall(r'#include (?:"(.*)"|<lib/opto/(.+/.+)>)', path.read_text()):
            yield path, path.parent / near if near else LIBRARY / far


def symbols(objects: Path, source: Path, option: str) -> list[str]:
    command = ["nm", "-gj", option, str(objects / source.with_suffix(".o"))]
    return subprocess.check_output(command, text=True).split()


def links(objects: Path) -> Iterator[Use]:
    sources = list(LIBRARY.glob("*/*.c"))
    home = {name: path for path in sources for name in symbols(objects, path, "--defined-only")}

    for path in sources:
        for name in home.keys() & symbols(objects, path, "--undefined-only"):
            yield path, home[name]


def main() -> None:
    order: graphlib.TopologicalSorter[Path] = graphlib.TopologicalSorter()

    for user, used in {*includes(), *links(Path(sys.argv[1]))}:
        upper, lower = user.parent.name, used.parent.name
        if upper != lower and LAYERS[upper] <= LAYERS[lower]:
            sys.exit(f"{user} uses {used}, which is in no lower layer")
        order.add(user, used)

    try:
        order.prepare()
    except graphlib.CycleError as error:
        sys.exit("there is a circle: " + ", ".join(map(str, error.args[1])))


main()
