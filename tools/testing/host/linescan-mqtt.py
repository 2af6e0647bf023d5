#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""linescan gauge against a real mosquitto on loopback. Its lines come through a pipe."""

import contextlib
import json
import os
import pwd
import shutil
import signal
import socket
import subprocess
from pathlib import Path

from lib.board import eventually, free_port
from lib.line_scenes import Chip, shadow
from lib.tap import main, refused, run

PASSWORD = "s3cret; with spaces"
LOGIN = "--mqtt-user", "gauge", "--mqtt-password-file", "password"


def listens(port):
    with socket.socket() as probe:
        return not probe.connect_ex(("127.0.0.1", port))


def make_certificate(name, address):
    run("openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1",
        "-nodes", "-subj", f"/CN={name}", "-addext", f"subjectAltName=IP:{address}",
        "-keyout", f"{name}.key", "-out", f"{name}.crt")


@contextlib.contextmanager
def running(*command, **keywords):
    with subprocess.Popen([str(word) for word in command], bufsize=0, **keywords) as process:
        try:
            yield process
        finally:
            process.kill()


class Broker:
    """It has a plain port and one with TLS, and both want the password."""

    def __init__(self, certified="127.0.0.1"):
        self.port, self.tls_port = free_port(), free_port()
        self.url = f"mqtt://127.0.0.1:{self.port}"
        self.tls_url = f"mqtts://127.0.0.1:{self.tls_port}"

        make_certificate("broker", certified)
        Path("password").write_text(f"\ufeff{PASSWORD}\r\n")
        run("mosquitto_passwd", "-c", "-b", "users", "gauge", PASSWORD)
        Path("broker.conf").write_text(
            f"user {pwd.getpwuid(os.getuid()).pw_name}\npassword_file users\nlog_dest none\n"
            f"listener {self.port} 127.0.0.1\n"
            f"listener {self.tls_port} 127.0.0.1\ncertfile broker.crt\nkeyfile broker.key\n")

    @contextlib.contextmanager
    def up(self):
        """Give the process, and a function that returns the next topic and its message."""
        client = "-h", "127.0.0.1", "-p", self.port, "-u", "gauge", "-P", PASSWORD
        with running(shutil.which("mosquitto", path="/usr/sbin"), "-c", "broker.conf",
                     stderr=subprocess.DEVNULL) as broker:
            eventually(lambda: listens(self.tls_port))
            run("mosquitto_pub", *client, "-q", 1, "-r", "-t", "hello", "-m", "0")
            with running("mosquitto_sub", *client, "-v", "-W", 600, "-t", "hello", "-t", "#",
                         stdout=subprocess.PIPE) as reader:
                def receive():
                    topic, text = reader.stdout.readline().decode().rstrip().split(" ", 1)
                    return receive() if topic == "hello" else (topic, text)

                assert reader.stdout.readline() == b"hello 0\n"
                yield broker, receive


class Gauge:
    """Each line is a reading, which the next line ends."""

    def __init__(self, process):
        self.process = process
        text = Path(Chip().record("in.csv", shadow(1750), 200)).read_bytes()
        self.rows = iter(text.splitlines(keepends=True))
        process.stdin.write(next(self.rows) + next(self.rows))

    def read(self):
        self.process.stdin.write(next(self.rows))
        return json.loads(self.process.stdout.readline())

    def end(self):
        self.process.stdin.close()
        assert self.process.wait() == 0, Path("errors").read_text()


@contextlib.contextmanager
def gauge_to(url, *options):
    with open("errors", "w") as errors:
        with running("linescan", "gauge", "-", "--json", "-i1ms", "--mqtt", url, *options,
                     stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=errors) as process:
            yield Gauge(process)


def await_error(phrase):
    eventually(lambda: phrase in Path("errors").read_text())


def test_readings_go_out_with_a_password_over_tls():
    broker = Broker()
    topic = f"linescan/{socket.gethostname()}"

    with broker.up() as (_, receive), \
            gauge_to(broker.tls_url, *LOGIN, "--mqtt-ca", "broker.crt") as gauge:
        assert receive() == (f"{topic}/status", "online")
        for _ in range(3):
            printed, (where, text) = gauge.read(), receive()
            assert (where, json.loads(text)) == (f"{topic}/reading", printed)

        gauge.end()
        assert receive()[0] == f"{topic}/reading"
        assert receive() == (f"{topic}/status", "offline")

    assert not Path("errors").read_text()


def test_a_killed_gauge_leaves_its_last_will():
    broker = Broker()
    with broker.up() as (_, receive), gauge_to(broker.url, *LOGIN, "--mqtt-topic=a/b") as gauge:
        assert receive() == ("a/b/status", "online")
        gauge.process.kill()
        assert receive() == ("a/b/status", "offline")


def test_a_broker_that_is_late_hangs_or_goes_holds_nothing_up():
    broker = Broker()
    with gauge_to(broker.url, *LOGIN, "--mqtt-topic=g") as gauge:
        await_error("cannot publish")

        for _ in range(2):
            assert gauge.read()["state"] == "ok"

            with broker.up() as (process, receive):
                assert receive() == ("g/status", "online")
                printed = gauge.read()
                while json.loads(receive()[1]) != printed:
                    pass

                process.send_signal(signal.SIGSTOP)
                assert all(gauge.read()["state"] == "ok" for _ in range(50))

        gauge.end()

    errors = Path("errors").read_text()
    assert errors.count("is back") == 2 and "readings were not published" in errors


def test_a_wrong_password_or_certificate_is_named_and_measuring_goes_on():
    broker = Broker(certified="127.0.0.2")
    make_certificate("other", "127.0.0.1")
    Path("wrong").write_text("guess\n")

    with broker.up():
        for url, options, phrase in [
                (broker.url, ("--mqtt-user=gauge", "--mqtt-password-file=wrong"), "not authorised"),
                (broker.tls_url, LOGIN, "certificate verify failed"),
                (broker.tls_url, (*LOGIN, "--mqtt-ca=other.crt"), "certificate verify failed"),
                (broker.tls_url, (*LOGIN, "--mqtt-ca=broker.crt"), "host name verification")]:
            with gauge_to(url, *options) as gauge:
                await_error("cannot publish")
                assert gauge.read()["state"] == "ok"
                gauge.end()

            errors = Path("errors").read_text()
            assert phrase in errors and "2 readings were not published" in errors, errors


def test_wrong_usage():
    Path("empty").touch()
    for options, status, phrase in [
            ("--mqtt=localhost", 2, "is not mqtt://"), ("--mqtt=mqtt://", 2, "is not mqtt://"),
            ("--mqtt=mqtt://localhost:0", 2, "outside 1 to"), ("--mqtt-user=a", 2, "with --mqtt"),
            ("--mqtt=mqtt://a:secret@localhost", 2, "give --mqtt-user"),
            ("--mqtt=mqtt://localhost --mqtt-ca=empty", 2, "goes with mqtts://"),
            ("--mqtt=mqtts://localhost --mqtt-ca=none", 1, "cannot open none"),
            ("--mqtt=mqtt://localhost --mqtt-topic=a/#", 2, "neither + nor #"),
            ("--mqtt=mqtt://localhost --mqtt-user=a --mqtt-password-file=empty", 1, "no password")]:
        errors = refused("linescan", "gauge", "-", *options.split(), status=status)
        assert phrase in errors and "secret" not in errors, errors


main(globals())
