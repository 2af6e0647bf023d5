#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""linescan decode on the exports of logic analysers."""

from lib.readouts import as_hex, command, decode, frame, rng
from lib.tap import SAMPLES, main


def sigrok_words(transfers):
    return "".join(f"spi-1: {byte:02X}\n" for _, miso in transfers for byte in miso)


def sigrok_both(transfers):
    return "".join(f"10-99 spi-1: {miso.hex(' ')}\n10-99 spi-1: {mosi.hex(' ')}\n"
                   for mosi, miso in transfers)


def pulseview(transfers):
    return "".join(f"1-9 SPI: {pin} data: {byte:02X}\n" for index, pin in ((1, "MISO"), (0, "MOSI"))
                   for transfer in transfers for byte in transfer[index])


def logic_1(transfers, form="0x{:02X}", packets=True):
    return "Time [s],Packet ID,MOSI,MISO\n" + "".join(
        f"0.001,{number * packets},{form.format(out)},{form.format(back)}\n"
        for number, transfer in enumerate(transfers) for out, back in zip(*transfer))


def logic_2(transfers, form="0x{:02X}", select=True):
    text = 'name,type,start_time,duration,"mosi","miso"\n'
    for transfer in transfers:
        text += '"SPI","enable",0.1,2e-08,,\n' * select
        for out, back in zip(*transfer):
            text += f'"SPI","result",0.1,7e-07,{form.format(out)},{form.format(back)}\n'
        text += '"SPI","disable",0.1,2e-08,,\n' * select
    return text


def logic_1_all_analysers(transfers):
    text = "Time [s], Analyzer Name, Decoded Protocol Result\n"
    for transfer in transfers:
        text += "0.1,I2C,Setup Write to [0xA0] + ACK\n"
        text += "".join(f"0.1,SPI,MOSI: 0x{out:02X};  MISO: 0x{back:02X}\n"
                        for out, back in zip(*transfer))
    return text


WITH_MOSI = [
    sigrok_both, logic_1, logic_2, logic_1_all_analysers,
    lambda t: logic_1(t, "{}"), lambda t: logic_2(t, "{}"),
    lambda t: logic_1(t, "'{0}' (0x{0:02X})", packets=False), lambda t: logic_2(t, select=False),
]
FORMATS = [as_hex, sigrok_words, pulseview, *WITH_MOSI]


def frames(count):
    return [transfer for n in range(count) for transfer in
            frame(rng.choice([8, 4, 2, 1]), rng.randint(2, 60), rng.randint(80, 143),
                  counter=n + 1)]


def counters(decoded):
    return [item["frame"] for item in decoded]


def test_a_healthy_trace_is_quiet_in_every_format():
    start = [command(0xf0, 0, 0), command(0xf0, 0, 0, sanity=0xe0), command(0xd8, 0, 0),
             command(0xcc, 0xb3, 0)]
    stop = [frame()[0], command(0xf0, 0, 0), command(0xc6, 0, 0, sanity=0xe0)]
    trace = start + frames(60) + stop
    expected = decode(as_hex([transfer for transfer in trace if len(transfer[1]) > 3]))[0]

    assert counters(expected) == list(range(1, 61))
    for export in FORMATS:
        assert decode(export(trace)) == (expected, "")


def test_stored_exports():
    for name in "sigrok-trace.txt", "saleae-trace.csv":
        decoded, errors = decode((SAMPLES / name).read_bytes())
        assert counters(decoded) == [1, 2] and not errors


def test_damage_costs_only_its_own_frame():
    for at, replacement in (20, b"\x55"), (0, b"\0"), (5, b"\x11"), (20, b""):
        trace = frames(1) + frame(counter=2) + frame(counter=3)
        mosi, miso = trace[3]
        miso = miso[:at] + replacement + miso[at + 1:]
        trace[3] = mosi[:len(miso)], miso
        for export in FORMATS:
            decoded, errors = decode(export(trace), status=1)
            assert counters(decoded) == [1, 3] and "dump: line" in errors


def test_a_silent_chip_is_named():
    trace = frames(3)
    trace[3] = trace[3][0], b"\xff" * len(trace[3][0])
    for export in FORMATS:
        assert "no answer" in decode(export(trace), status=1)[1]


def test_a_trace_may_start_and_end_anywhere():
    trace = [transfer for n in range(4) for transfer in frame(counter=n)][1:]
    for start, end in (1, 158), (50, 9), (100, 80), (155, 20):
        cut = [(trace[0][0][start:], trace[0][1][start:]), *trace[1:-1],
               (trace[-1][0][:end], trace[-1][1][:end])]
        for export in sigrok_words, logic_1, lambda t: logic_2(t, select=False):
            decoded, errors = decode(export(cut))
            assert counters(decoded) == [1, 2] and "starts or ends within" in errors


def test_mosi_shows_what_the_chip_misheard():
    for transfer, at in (0, 2), (1, 1):
        trace = frame()
        mosi, miso = trace[transfer]
        trace[transfer] = mosi[:at] + bytes([mosi[at] ^ 1]) + mosi[at + 1:], miso
        assert len(decode(as_hex(trace))[0]) == 1
        for export in WITH_MOSI:
            assert "heard another command" in decode(export(trace), status=1)[1]


def test_wrong_pins_and_radix():
    swapped = [(miso, mosi) for mosi, miso in frames(2)]
    for export in WITH_MOSI:
        assert "swap MOSI and MISO" in decode(export(swapped), status=1)[1]
    assert "bytes on MOSI" in decode(as_hex(swapped), status=1)[1]
    assert "hexadecimal or decimal" in decode(logic_2(frames(1), "\\x{:02X}"), status=1)[1]
    assert "no column MISO" in decode(logic_2([]).replace(',"miso"', ""), status=1)[1]

    two = logic_2(frames(1)) + '"SPI 2","result",0.1,7e-07,0x01,0x02\n'
    assert "second SPI analyser" in decode(two, status=1)[1]


def test_the_dummy_frame_is_marked():
    decoded = decode(as_hex(frame(counter=0, sanity=0xe3) + frame(counter=0)))[0]
    assert "dummy" in decoded[0]["warnings"][0] and "warnings" not in decoded[1]


main(globals())
