"""An HTTP client that does as little as it can, so that the time measured is the daemon's."""

import json
import socket
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any


class Unsound(Exception):
    """A request failed, or a measurement is not of what it claims to be."""


def require(condition: object, message: str) -> None:
    if not condition:
        raise Unsound(message)


@dataclass
class Reply:
    headers: dict[str, str]
    body: bytearray
    ms: float  # from the first byte sent to the last byte received

    def json(self) -> Any:
        return json.loads(self.body)

    def stages(self) -> dict[str, float]:
        """Server-Timing, in milliseconds by stage."""
        stages: dict[str, float] = {}
        for entry in filter(None, self.headers.get("server-timing", "").split(",")):
            name, *fields = entry.strip().split(";")
            spent = sum(float(field[4:]) for field in fields if field.startswith("dur="))
            stages[name] = stages.get(name, 0) + spent
        return stages


class Client:
    """One keep-alive connection to a port on loopback."""

    def __init__(self, port: int) -> None:
        self.port = port
        self.socket: socket.socket | None = None
        self.last_used = 0.0

    def close(self) -> None:
        if self.socket:
            self.socket.close()
        self.socket = None

    def connection(self) -> socket.socket:
        # The server closes idle connections, and Datashader's turn can be long.
        if time.monotonic() - self.last_used > 10:
            self.close()
        if not self.socket:
            self.socket = socket.create_connection(("127.0.0.1", self.port))
            self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return self.socket

    def get(self, path: str) -> Reply:
        return self.request("GET", path)

    def request(self, method: str, path: str, upload: Path | None = None) -> Reply:
        length = f"Content-Length: {upload.stat().st_size}\r\n" if upload else ""
        text = f"{method} {path} HTTP/1.1\r\nHost: 127.0.0.1:{self.port}\r\n{length}\r\n".encode()
        connection = self.connection()
        started = time.perf_counter()
        connection.sendall(text)
        if upload:
            with upload.open("rb") as file:
                connection.sendfile(file)
        status, headers, body = receive(connection)
        ms = (time.perf_counter() - started) * 1000
        self.last_used = time.monotonic()
        if headers.get("connection") == "close":
            self.close()
        require(200 <= status < 300, f"{method} {path} gave {status}: {bytes(body[:400])!r}")
        return Reply(headers, body, ms)


def receive(connection: socket.socket) -> tuple[int, dict[str, str], bytearray]:
    received = b""
    while b"\r\n\r\n" not in received:
        more = connection.recv(16384)
        require(more, "the server closed the connection")
        received += more
    head, start = received.split(b"\r\n\r\n", 1)
    first, *lines = head.decode("latin-1").split("\r\n")
    headers = {name.lower(): value.strip()
               for name, _, value in (line.partition(":") for line in lines)}
    require("transfer-encoding" not in headers, "this client does not read chunked answers")
    body = bytearray(int(headers.get("content-length", 0)))
    body[:len(start)] = start
    rest = memoryview(body)[len(start):]
    while rest:
        count = connection.recv_into(rest)
        require(count, "the answer was cut short")
        rest = rest[count:]
    return int(first.split()[1]), headers, body
