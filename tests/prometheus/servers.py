"""The daemon and Prometheus, each on a free port of loopback, with their files in one folder."""

import json
import os
import re
import subprocess
import time
import urllib.parse
import urllib.request
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

Value = TypeVar("Value")
PATIENCE_SECONDS = 60
TOKENS = {"write": "the-token-for-writing", "read": "the-token-for-reading"}


def wait_for(what: str, probe: Callable[[], Value]) -> Value:
    """The probe's first true value. Its failures to connect or to find count as false."""
    deadline, failure = time.monotonic() + PATIENCE_SECONDS, None
    while time.monotonic() < deadline:
        try:
            if value := probe():
                return value
        except OSError as error:
            failure = error
        time.sleep(0.1)
    raise AssertionError(f"waited in vain for {what}: {failure}")


class Server:
    headers: dict[str, str] = {}

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.log = folder / f"{type(self).__name__}.log"
        self.address = "127.0.0.1:0"

    def run(self, *command: str) -> None:
        with self.log.open("wb") as log:
            self.process = subprocess.Popen(command, cwd=self.folder, stdout=log, stderr=log)
        try:
            self.address = wait_for(f"{command[0]} to listen", lambda: re.findall(
                r"(?i)listening on\W+(?:address=|http://)(127\.0\.0\.1:[1-9]\d*)\s",
                self.log.read_text()))[0]
        except AssertionError as error:
            self.kill()
            raise AssertionError(self.log.read_text()) from error

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def get(self, path: str, **query: str) -> bytes:
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        url = f"http://{self.address}{path}?{urllib.parse.urlencode(query)}"
        with opener.open(urllib.request.Request(url, headers=self.headers)) as answer:
            return answer.read()


class Daemon(Server):
    headers = {"Authorization": f"Bearer {TOKENS['read']}"}

    def start(self) -> None:
        """Again on the same port, after a kill."""
        for use, token in TOKENS.items():
            (self.folder / f"linelight-{use}-token").write_text(token + "\n")
        self.run(os.environ["LINELIGHT"], "serve", "--listen", self.address,
                 "--token-file", "linelight-write-token",
                 "--read-token-file", "linelight-read-token")

    def ask(self, route: str, dataset: str = "cpu", **query: str) -> Any:
        return json.loads(self.get(f"/v1/datasets/{dataset}{route}", **query))


class Prometheus(Server):
    def start(self) -> None:
        self.run("prometheus", "--config.file=prometheus.yml", "--storage.tsdb.path=tsdb",
                 "--storage.remote.flush-deadline=1s", f"--web.listen-address={self.address}")

    def query(self, expression: str) -> Any:
        return json.loads(self.get("/api/v1/query", query=expression))["data"]["result"]

    def firing(self, name: str) -> list[Any]:
        return [alert for alert in json.loads(self.get("/api/v1/alerts"))["data"]["alerts"]
                if alert["labels"]["alertname"] == name and alert["state"] == "firing"]

    def count(self, metric: str) -> float:
        """One of its own counters, summed over its labels."""
        values = re.findall(rf"^{metric}{{.*}} (\S+)$", self.get("/metrics").decode(), re.M)
        assert values, f"Prometheus has no {metric}"
        return sum(map(float, values))
