# SPDX-License-Identifier: GPL-2.0-only
"""The installed INDI driver under indiserver, as INDI's own clients use it."""

import contextlib
import itertools
import os
import socket
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from astropy.io import fits

from .board import eventually
from .tap import run

DEVICE = "KAI-29050"
UNUSED_TEXT = "ACTIVE_DEVICES.ACTIVE_SKYQUALITY"


class Server:
    def __init__(self, home: Path) -> None:
        # indiserver listens on every interface, so it may have none but loopback.
        assert [name for _, name in socket.if_nameindex()] == ["lo"], "this needs a namespace"

        self.home, self.log, self.marks = home, home / "log", itertools.count()
        with self.log.open("w") as log:
            self.process = subprocess.Popen(["indiserver", "-r", "0", "-l", home, "indi_opto_ccd"],
                                            stderr=log, env=os.environ | {"HOME": str(home)})
        eventually(lambda: self.get("OPTO_URI._STATE") or self.process.poll() is not None)
        assert self.process.poll() is None, self.log.read_text()

    def get(self, element: str) -> str | None:
        done = subprocess.run(["indi_getprop", "-t", "60", "-1", f"{DEVICE}.{element}"],
                              capture_output=True, text=True)
        return None if done.returncode else done.stdout.strip()

    def messages(self) -> str:
        """Return all that the driver has told its clients."""
        return "".join(path.read_text() for path in sorted(self.home.glob("*.islog")))

    def names(self) -> set[str]:
        """Return those of all properties."""
        lines = run("indi_getprop", "-t", 5, f"{DEVICE}.*._STATE")[0].splitlines()
        return {line.split(".")[1] for line in lines}

    def await_value(self, element: str, value: str) -> None:
        eventually(lambda: self.get(element) == value)

    def set(self, name: str, state: str | None = "Ok", **elements: object) -> None:
        """Wait for the state too, unless that is None."""
        first, *_ = elements.values()
        kind = "-s" if first == "On" else "-n" if isinstance(first, int | float) else "-x"
        values = ";".join(map(str, elements.values()))

        # A client can get the answers to an earlier one's questions. Once a mark that follows the
        # change has come back, none of those is older than the change.
        mark = f"mark{next(self.marks)}"
        run("indi_setprop", kind, f"{DEVICE}.{name}.{';'.join(elements)}={values}",
            "-x", f"{DEVICE}.{UNUSED_TEXT}={mark}")
        self.await_value(UNUSED_TEXT, mark)

        if state:
            self.await_value(f"{name}._STATE", state)

    def connect(self, uri: str | None = None) -> None:
        """Images then go to files in the current directory."""
        if uri:
            self.set("OPTO_URI", URI=uri)
        self.set("CONNECTION", CONNECT="On")
        self.set("UPLOAD_MODE", UPLOAD_LOCAL="On")

    def choose(self, x: int, y: int, width: int, height: int, binning: int = 1) -> None:
        self.set("CCD_FRAME", X=x, Y=y, WIDTH=width, HEIGHT=height)
        self.set("CCD_BINNING", HOR_BIN=binning, VER_BIN=binning)

    def expose(self, seconds: float, name: str = "image", kind: str = "LIGHT") -> Any:
        """Return the pixels and the header of the new file NAME.fits."""
        path = Path(f"{name}.fits")
        path.unlink(missing_ok=True)
        self.set("CCD_FRAME_TYPE", "Ok", **{f"FRAME_{kind}": "On"})
        self.set("UPLOAD_SETTINGS", UPLOAD_DIR=path.parent.resolve(), UPLOAD_PREFIX=path.stem)
        self.set("CCD_EXPOSURE", None, CCD_EXPOSURE_VALUE=seconds)

        eventually(lambda: self.get("CCD_EXPOSURE._STATE") != "Busy")
        state = self.get("CCD_EXPOSURE._STATE")
        assert state == "Ok", f"{state}: {self.messages()}"
        return fits.getdata(path, header=True, memmap=False)

    def driver_pid(self) -> int:
        return int(run("ps", "-o", "pid=", "--ppid", self.process.pid)[0])


@contextlib.contextmanager
def serving(home: Path | None = None) -> Iterator[Server]:
    with tempfile.TemporaryDirectory() as new_home:
        server = Server(home or Path(new_home))
        try:
            yield server
        finally:
            server.process.terminate()
            server.process.wait()
