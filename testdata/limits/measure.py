#!/usr/bin/env python3
"""Measures real musterd and musterctl processes under `ulimit -d 524288`, at and past their limits. Linux only.

Usage: measure.py DIR [WORD]    DIR holds the two programs; WORD picks the cases whose name has it.
"""

import contextlib
import math
import os
import re
import resource
import socket
import subprocess
import sys
import tempfile
import time
import uuid
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import NamedTuple

RUNS = 3
CAP = ["sh", "-c", 'ulimit -d 524288 && exec "$@"', "sh"]
SYSTEM = """domain = "mc.example"
{top}
listen.sip = "127.0.0.1:0"
auth.mode = "none"
adhoc.max_participants = 5000
profile.all.allow = ["adhoc-call", "participate"]
[[user]]
id = "desk@mc.example"
profile = "all"
"""
SDP = (
    "v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\nm=audio {0} RTP/AVP 111\r\n"
    "a=rtpmap:111 opus/48000/2\r\nm=application {0} udp MCPTT\r\n"
)
TAGS = (
    "Accept-Contact: *;+g.3gpp.mcptt;require;explicit\r\n"
    'Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit\r\n'
    "Content-Type: multipart/mixed;boundary=b\r\n"
)
Parts = dict[str, str]


class Cost(NamedTuple):
    wall: float
    cpu: float
    peak_kib: int
    answer: str


def report(name: str, costs: list[Cost]) -> None:
    """Prints the least wall time, which other load disturbs least, and the medians of the rest."""
    cpu, peak = (sorted(values)[RUNS // 2] for values in ([c.cpu for c in costs], [c.peak_kib for c in costs]))
    print(f"{name:32}{min(c.wall for c in costs) * 1e3:9.1f}{cpu * 1e3:9.1f}{peak / 1024:9.1f}  {costs[-1].answer[-110:]}", flush=True)


def run(command: list[str]) -> Cost:
    with tempfile.TemporaryFile() as errors:
        began = time.perf_counter()
        process = subprocess.Popen(CAP + command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        wall, process.returncode = time.perf_counter() - began, os.waitstatus_to_exitcode(status)
        errors.seek(0)
        answer = errors.readline().decode().strip() or f"exit {process.returncode}"
    return Cost(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss, answer)


def corners(count: int) -> Iterator[tuple[float, float]]:
    return ((48 + math.sin(2 * math.pi * i / count) / 10, 8 + math.cos(2 * math.pi * i / count) / 10) for i in range(count))


def rows(count: int) -> Iterable[str]:
    return chain(["ID,Name,Tags\n"], (f"unit{i}@mc.example,Unit {i},fire\n" for i in range(count)))


def features(areas: int, points: int, streets: int = 0) -> Iterable[str]:
    ring = [f"[{lon:.6f},{lat:.6f}]" for lat, lon in corners(points)]
    area = '{"type":"Feature","properties":{"name":"%d"},"geometry":{"type":"Polygon","coordinates":[[%s]]}}'
    street = ',{"type":"Feature","geometry":{"type":"LineString","coordinates":[%s]}}' % ",".join(["[8.123456,48.123456]"] * 44)
    outline = ",".join(ring + ring[:1])
    return chain(
        ['{"type":"FeatureCollection","features":['],
        (("," if i else "") + area % (i, outline) for i in range(areas)),
        (street for _ in range(streets)),
        ["]}"],
    )


def write_workbook(path: Path, count: int) -> None:
    rels = '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="r" Type="%s" Target="%s"/></Relationships>'
    office, main = "http://schemas.openxmlformats.org/officeDocument/2006/relationships", "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as book:
        book.writestr("_rels/.rels", rels % (office + "/officeDocument", "xl/workbook.xml"))
        book.writestr("xl/_rels/workbook.xml.rels", rels % (office + "/worksheet", "worksheets/sheet1.xml"))
        book.writestr("xl/workbook.xml", f'<workbook xmlns="{main}" xmlns:r="{office}"><sheets><sheet name="A" sheetId="1" r:id="r"/></sheets></workbook>')
        with book.open("xl/worksheets/sheet1.xml", "w") as sheet:
            sheet.write(f'<worksheet xmlns="{main}"><sheetData>'.encode())
            for row in rows(count):
                cells = "".join(f'<c t="inlineStr"><is><t>{cell}</t></is></c>' for cell in row.strip().split(","))
                sheet.write(f"<row>{cells}</row>".encode())
            sheet.write(b"</sheetData></worksheet>")


def measure_files(programs: Path, folder: Path, word: str) -> None:
    """Inputs are streamed to disk, since a child's peak memory is never counted as less than this script's."""
    data, system = folder / "input", folder / "areas.toml"
    system.write_text(SYSTEM.format(top='areas = "input"'))
    roster, check = [f"{programs}/musterctl", "roster", str(data)], [f"{programs}/musterd", "check", "--config", str(system)]
    staffed = folder / "staffed.toml"
    staffed.write_text(SYSTEM.format(top='roster = { file = "input", profile = "all" }'))
    cases: list[tuple[str, list[str], Iterable[str] | int]] = [
        ("roster csv 1 row", roster, rows(1)),
        *((f"roster csv {n} rows", roster, rows(n)) for n in (10_000, 100_000, 100_001, 1_400_000)),
        *((f"roster in musterd {n} rows", [*check[:-1], str(staffed)], rows(n)) for n in (10_000, 100_000)),
        *((f"roster xlsx {n} rows", roster, n) for n in (10_000, 100_000, 100_001, 100_100, 250_000)),
        ("roster past 64 MiB", roster, ("x" * 1024 for _ in range(65537))),
        ("areas 1", check, features(1, 4)),
        *((f"areas {n}", check, features(n, 4)) for n in (200, 2000, 100_001)),
        *((f"areas 1 of {n} points", check, features(1, n)) for n in (1000, 10_000)),
        *((f"areas among {n} MB of streets", check, features(1, 4, n * 1000)) for n in (6, 60)),
        ("areas past 64 MiB", check, (" " * 1024 for _ in range(65537))),
    ]
    for name, command, content in cases:
        if word not in name:
            continue
        if isinstance(content, int):
            write_workbook(data, content)
        else:
            with data.open("w") as file:
                file.writelines(content)
        report(name, [run(command) for _ in range(RUNS)])


class Terminal:
    """A signed-in user of a musterd of its own."""

    def __init__(self, pid: int, port: int, user: str = "desk") -> None:
        self.pid, self.port, self.user = pid, port, user
        self.process = Path(f"/proc/{pid}")
        self.socket = socket.create_connection(("127.0.0.1", port), timeout=30)
        self.reader = self.socket.makefile("rb")
        self.sign_in = self.ask("REGISTER", "Expires: 600\r\n", "")

    def cpu(self) -> float:
        return sum(int(path.read_text().split()[0]) for path in self.process.glob("task/*/schedstat")) / 1e9

    def peak_kib(self) -> int:
        return int(re.findall(r"VmHWM:\s*(\d+)", (self.process / "status").read_text())[0])

    def ask(self, method: str, headers: str, body: str) -> Cost:
        tag, here = uuid.uuid4().hex, "127.0.0.1:%d" % self.socket.getsockname()[1]
        head = (
            f"{method} sip:mcptt@mc.example SIP/2.0\r\nVia: SIP/2.0/TCP {here};branch=z9hG4bK{tag}\r\n"
            f"From: <sip:{self.user}@mc.example>;tag=1\r\nTo: <sip:mcptt@mc.example>\r\nCall-ID: {tag}\r\nCSeq: 1 {method}\r\n"
            f"Contact: <sip:{self.user}@{here};transport=tcp>\r\n{headers}Content-Length: {len(body)}\r\n\r\n"
        )
        peak, cpu, began = self.peak_kib(), self.cpu(), time.perf_counter()
        self.socket.sendall((head + body).encode())
        while True:
            status = self.reader.readline().decode().split()[1]
            fields = dict(line.decode().strip().split(": ", 1) for line in iter(self.reader.readline, b"\r\n"))
            self.reader.read(int(fields["Content-Length"]))
            if int(status) >= 200:
                wall = time.perf_counter() - began
                return Cost(wall, self.cpu() - cpu, self.peak_kib() - peak, f"{status} {fields.get('Warning', '')[-100:]}")

    def invite(self, parts: Parts) -> Cost:
        parts = {"application/sdp": SDP.format(self.socket.getsockname()[1]), **parts}
        return self.ask("INVITE", TAGS, "".join(f"--b\r\nContent-Type: {kind}\r\n\r\n{text}\r\n" for kind, text in parts.items()) + "--b--\r\n")


@contextlib.contextmanager
def serve(programs: Path, folder: Path) -> Iterator[Terminal]:
    log = folder / "log"
    with log.open("w") as errors:
        server = subprocess.Popen([*CAP, f"{programs}/musterd", "--config", f"{folder}/system.toml", "--state-dir", str(folder)], stderr=errors)
    try:
        while not (port := re.search(r"listening sip=\S+:(\d+)\s", log.read_text())):
            if server.poll() is not None:
                sys.exit(log.read_text())
            time.sleep(0.01)
        yield Terminal(server.pid, int(port[1]))
    finally:
        server.kill()
        server.wait()


def info(inner: str = "", prolog: str = "") -> Parts:
    return {"application/vnd.3gpp.mcptt-info+xml": f"{prolog}<mcpttinfo><mcptt-Params><session-type>adhoc</session-type>{inner}</mcptt-Params></mcpttinfo>"}


def invitees(count: int) -> Parts:
    entries = "".join(f'<entry uri="sip:unit{i}@mc.example"/>' for i in range(count))
    return {**info(), "application/resource-lists+xml": f"<resource-lists><list>{entries}</list></resource-lists>"}


def criteria(text: str) -> Parts:
    return info(f"<call-participants-criterias>{text}</call-participants-criterias>")


def measure_requests(programs: Path, folder: Path, word: str) -> None:
    """The server has 5,000 users who are not signed in, so a call is worked out in full and then finds nobody."""
    (folder / "units.csv").write_text("".join(rows(5000)))
    (folder / "system.toml").write_text(SYSTEM.format(top='roster = { file = "units.csv", profile = "all" }'))
    cases: dict[str, Parts] = {
        **{f"sip list of {n}": invitees(n) for n in (1, 500, 5000, 5001, 25_000)},
        **{f"sip xml of {n} kB": info("<a>text</a>" * (n * 91)) for n in (100, 1000)},
        "sip past 1 MiB": info(" " * (1 << 20)),
        "sip xml too deep": info("<a>" * 100_000 + "</a>" * 100_000),
        "sip dtd": info(prolog='<!DOCTYPE a [<!ENTITY b "c">]>'),
        **{f"sip criteria of {n * 10} B": criteria(",".join(f"tag:{i:05}" for i in range(n))) for n in (650, 6500, 6600)},
        **{f"sip polygon of {n}": criteria("polygon:" + ";".join("%f;%f" % p for p in corners(n))) for n in (100, 1000, 1001)},
    }
    for name, parts in cases.items():
        if word in name:
            with serve(programs, folder) as terminal:
                costs = [terminal.invite(parts) for _ in range(RUNS)]
                growth = sum(cost.peak_kib for cost in costs)
                report(name, [cost._replace(peak_kib=growth) for cost in costs])
    if word in "sip crowd":
        measure_crowd(programs, folder)


def measure_crowd(programs: Path, folder: Path) -> None:
    """Signs in every user from one address, under the default limits."""
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    with serve(programs, folder) as desk:
        crowd = [Terminal(desk.pid, desk.port, f"unit{i}") for i in range(5000)]
        answers = Counter(terminal.sign_in.answer.strip() for terminal in crowd)
        print(f"sip crowd: answers {dict(answers)}, server's peak {desk.peak_kib() / 1024:.0f} MiB")


def main() -> None:
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    programs, word = Path(sys.argv[1]).resolve(), "".join(sys.argv[2:])
    print(f"{'':32}{'wall ms':>9}{'CPU ms':>9}{'MiB':>9}")
    with tempfile.TemporaryDirectory() as folder:
        measure_files(programs, Path(folder), word)
        measure_requests(programs, Path(folder), word)


if __name__ == "__main__":
    main()
