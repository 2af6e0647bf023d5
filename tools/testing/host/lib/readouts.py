# SPDX-License-Identifier: GPL-2.0-only
"""An encoder of the MLX75306's bus that owes nothing to the driver, and linescan's decoder."""

import binascii
import json
import random
from pathlib import Path
from typing import Any

from .tap import run

rng = random.Random(75306)
# The bytes on MOSI, and those on MISO
Transfer = tuple[bytes, bytes]


def readout(bits: int = 8, start: int = 2, end: int = 143, counter: int = 7,
            previous: tuple[int, ...] = (0xb8, 0x13, 0x8c), dac: int = 0xb3,
            sanity: int = 0xf3) -> tuple[bytes, list[int]]:
    """Return the MISO bytes, and the pixels as they should decode."""
    top = 2 if bits == 2 else 2 ** bits - 1
    codes = [rng.randint(0, top) for _ in range(abs(end - start) + 1)]
    zebra = 2 if bits == 2 else 200 >> (8 - bits)
    stream = "".join(f"{code:0{bits}b}" for code in [zebra, *codes, 0])
    stream += "0" * (-len(stream) % 8)
    pixels = [code << (8 - bits) for code in codes]

    data = bytes([sanity, *previous, start, end] + [dac] * (bits <= 2))
    data += bytes([{1: 0x32, 2: 0x72, 4: 0xb2, 8: 0xf2}[bits], counter])
    data += bytes([73, 0, 255, 127] * (bits == 8))
    data += int(stream, 2).to_bytes(len(stream) // 8, "big") + bytes([sum(pixels) // len(pixels)])
    data += binascii.crc_hqx(data, 0x1d0f).to_bytes(2, "big")
    return data, pixels if start <= end else pixels[::-1]


def command(*mosi: int, sanity: int = 0xf2) -> Transfer:
    return bytes(mosi), bytes([sanity, 0, 0])


def frame(bits: int = 8, start: int = 2, end: int = 143, **header: Any) -> list[Transfer]:
    """Return an exposure, during which MISO is undefined, and its read-out."""
    miso = readout(bits, start, end, **header)[0]
    mosi = bytes([{8: 0x99, 4: 0x93, 2: 0x96, 1: 0x9c}[bits], start, end]).ljust(len(miso), b"\0")
    return [(miso[1:4], rng.randbytes(3)), (mosi, miso)]


def as_hex(transfers: list[Transfer]) -> str:
    return "".join(miso.hex(" ") + "\n" for _, miso in transfers)


def decode(content: str | bytes, *options: object, status: int = 0) -> tuple[list[Any], str]:
    Path("dump").write_bytes(content if isinstance(content, bytes) else content.encode())
    output, errors = run("linescan", "decode", "--json", *options, "dump", status=status)
    return [json.loads(line) for line in output.splitlines()], errors
