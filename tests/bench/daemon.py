"""A daemon of the benchmark's own, on a free port and an empty database."""

import os
import re
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

from client import Client, Reply, Unsound

DATASET = "/v1/datasets/bench"
PAUSE_SECONDS = 0.3


class Daemon:
    def __init__(self, program: Path, *flags: str) -> None:
        self.command = [str(program), "serve", "--listen", "127.0.0.1:0", *flags]
        self.folder = tempfile.TemporaryDirectory(prefix="linelight-bench-")
        self.start()

    def start(self) -> None:
        log = Path(self.folder.name, "log")
        with log.open("wb") as errors:
            self.process = subprocess.Popen(
                self.command, cwd=self.folder.name,
                stdout=subprocess.PIPE, stderr=errors, text=True,
                env={name: value for name, value in os.environ.items()
                     if name == "LINELIGHT_CPU" or not name.startswith("LINELIGHT_")})
        assert self.process.stdout
        address = re.search(r"http://127\.0\.0\.1:(\d+)", self.process.stdout.readline())
        if not address:
            self.process.kill()
            raise Unsound(f"the daemon did not start: {log.read_text()}")
        self.port = int(address[1])
        self.client = Client(self.port)

    def __enter__(self) -> "Daemon":
        return self

    def __exit__(self, *_: Any) -> None:
        self.stop()
        self.folder.cleanup()

    def stop(self) -> None:
        self.client.close()
        self.process.terminate()
        self.process.communicate()

    def restart(self) -> None:
        """On the same database."""
        self.stop()
        self.start()

    def upload(self, file: Path, query: str = "") -> Reply:
        return self.client.request("PUT", f"{DATASET}?{query}", file)

    def get(self, route: str) -> Reply:
        return self.client.get(f"{DATASET}/{route}")

    def get_after_pause(self, route: str) -> Reply:
        """As a person asks: by then threads sleep, and the processor's caches have cooled."""
        time.sleep(PAUSE_SECONDS)
        return self.get(route)

    def metric(self, name: str) -> float:
        for line in self.client.get("/metrics").body.decode().splitlines():
            if line.startswith(name + " "):
                return float(line.split()[-1])
        raise Unsound(f"/metrics has no {name}")

    def status_mb(self, field: str) -> float:
        """A figure of the process's memory, in units of 10^6 bytes."""
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split(f"{field}:")[1].split()[0]) * 1024 / 1e6

    def peak_mb(self) -> float:
        """The most that it has had resident."""
        return self.status_mb("VmHWM")

    def database_mb(self) -> float:
        """With its log."""
        files = Path(self.folder.name).glob("linelight.db*")
        return sum(file.stat().st_size for file in files) / 1e6
