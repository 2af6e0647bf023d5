#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""linescan decode on what the real sigrok-cli makes of the pins' levels."""

from pathlib import Path

from lib.readouts import as_hex, command, decode, frame
from lib.tap import main, run

CLOCK, MOSI, MISO, DESELECTED = 1, 2, 4, 8


def levels(transfers):
    """Return a byte a sample, in SPI mode 3."""
    samples = [CLOCK | DESELECTED] * 8
    for transfer in transfers:
        samples += [CLOCK] * 2
        for out, back in zip(*transfer):
            for bit in range(7, -1, -1):
                data = (out >> bit & 1) * MOSI | (back >> bit & 1) * MISO
                samples += [data, data, data | CLOCK, data | CLOCK]
        samples += [CLOCK] * 2 + [CLOCK | DESELECTED] * 8
    return bytes(samples)


def test_every_choice_of_annotations():
    trace = [command(0xcc, 0xb3, 0)]
    for counter, bits in enumerate([8, 4, 2, 1, 8, 8, 8, 8], 1):
        trace += frame(bits, counter=counter)
    Path("levels.bin").write_bytes(levels(trace))
    expected = decode(as_hex(trace))
    assert len(expected[0]) == 8 and not expected[1]

    for select, options in [
        (":cs=3", ""), ("", ""), ("", "-A spi=miso-data"), (":cs=3", "-A spi=miso-data:mosi-data"),
        (":cs=3", "-A spi=miso-transfer"), (":cs=3", "-A spi=mosi-transfer:miso-transfer"),
        (":cs=3", "-A spi=miso-data:miso-transfer --protocol-decoder-samplenum"),
    ]:
        text = run("sigrok-cli", "-I", "binary:numchannels=4:samplerate=48000000", "-i",
                   "levels.bin", "-P", f"spi:clk=0:mosi=1:miso=2{select}:cpol=1:cpha=1",
                   *options.split())[0]
        assert decode(text) == expected, options


main(globals())
