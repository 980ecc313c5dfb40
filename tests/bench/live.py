"""Batches against the upload that they spare, and a long run of them under retention."""

import threading
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np

import report
from client import Client, Reply, require
from daemon import DATASET, PAUSE_SECONDS, Daemon
from ground import Views
from settings import Settings

HOSTS, DAY_POINTS, STEP, START = 3000, 1440, 60, 1_700_000_040
SOAK_BATCHES, SOAK_PARTS = 10_000, 10
HEADER = "host,time,cpu\n"


class Fleet:
    """Hosts that report a noisy daily load once a minute."""

    def __init__(self, settings: Settings) -> None:
        self.count = HOSTS // (100 if settings.quick else 1)
        self.scratch = settings.scratch
        random = np.random.default_rng(1)
        self.level, self.phase = random.uniform(25, 60, self.count), random.random(self.count)
        self.names = [f"host-{host:04}," for host in range(self.count)]

    def rows(self, step: int) -> str:
        daily = 15 * np.sin(2 * np.pi * step / DAY_POINTS + self.phase)
        loads = self.level + daily + np.random.default_rng(step).normal(0, 1.5, self.count)
        at = START + step * STEP
        return "".join(f"{name}{at},{load:.2f}\n" for name, load in zip(self.names, loads.tolist()))

    def write(self, steps: range) -> Path:
        file = self.scratch / f"fleet-{len(steps)}.csv"
        with file.open("w") as output:
            output.write(HEADER)
            output.writelines(map(self.rows, steps))
        return file

    def send(self, client: Client, step: int, query: str = "") -> Reply:
        reply = client.request("POST", f"{DATASET}/points?{query}",
                               self.write(range(step, step + 1)))
        require(reply.json()["batch"]["added"] == self.count, "a batch lost points")
        return reply


def batches(daemon: Daemon, fleet: Fleet, stored: int) -> Iterator[Reply]:
    """One point for each host at a time, under a retention that drops as many."""
    for step in range(stored, 2**31):
        time.sleep(PAUSE_SECONDS)
        reply = fleet.send(daemon.client, step, f"retain={(stored - 1) * STEP}")
        require(reply.json()["points"] == stored * fleet.count, "retention is not steady")
        yield reply


def new_view(daemon: Daemon, views: Views) -> Reply:
    time.sleep(PAUSE_SECONDS)
    reply = daemon.get(views.new_render())
    require("density" in reply.stages(), "a picture was not drawn")
    return reply


def batch_row(name: str, replies: list[Reply]) -> list[str | float]:
    return [name, median(reply.ms for reply in replies), max(reply.ms for reply in replies),
            report.stage_medians([reply.stages() for reply in replies])]


def run(settings: Settings) -> None:
    report.heading("Live data")
    fleet, runs = Fleet(settings), 3 * settings.runs
    with Daemon(settings.program) as daemon, Daemon(settings.program) as plain:
        day = fleet.write(range(DAY_POINTS))
        upload = daemon.upload(day)
        still = Views(plain.upload(day).json(), None)
        sent = batches(daemon, fleet, DAY_POINTS)
        first, alone = next(sent), [next(sent) for _ in range(runs)]
        views, pictures, together = [], [], []
        for _ in range(runs):
            views.append(new_view(plain, still))
            batch = next(sent)
            pictures.append(daemon.get("render.png"))
            require(pictures[-1].headers["linelight-version"] == batch.json()["version"],
                    "a picture lacks the last batch")
            together.append(batch.ms + pictures[-1].ms)
    with Daemon(settings.program) as daemon:
        tenfold_file = fleet.write(range(10 * DAY_POINTS))
        daemon.upload(tenfold_file)
        tenfold_file.unlink()
        sent = batches(daemon, fleet, 10 * DAY_POINTS)
        first_tenfold, tenfold = next(sent), [next(sent) for _ in range(runs)]
    report.paragraph(f"{fleet.count:,} series of {DAY_POINTS:,} points, with default settings and "
                     f"a pause of {PAUSE_SECONDS} s before each batch of one point for each line.")
    report.table(["Request", "ms", "The worst", "Stages, ms"], [
        batch_row("The whole upload", [upload]), batch_row("The first batch", [first]),
        batch_row("A batch", alone), batch_row("The picture after a batch", pictures),
        batch_row("A new view of the upload", views),
        batch_row("The first batch on ten times the points", [first_tenfold]),
        batch_row("A batch on ten times the points", tenfold)])
    batch_ms, view_ms = median(each.ms for each in alone), median(each.ms for each in views)
    faster, both = upload.ms / batch_ms, median(together) / view_ms
    growth = median(each.ms for each in tenfold) / batch_ms
    report.table(["Ratio", "Measured", "Goal"], [
        ["The upload over a batch", faster, f"50, {report.verdict(faster >= 50)}"],
        ["A batch and its picture over a new view", both, f"2, {report.verdict(both <= 2)}"],
        ["A batch on ten times the points", growth, f"2, {report.verdict(growth <= 2)}"]])


class Reader(threading.Thread):
    """Asks for one route again and again, until it is stopped or an answer is wrong."""

    def __init__(self, port: int, route: str) -> None:
        super().__init__()
        self.client, self.route = Client(port), route
        self.stopped = threading.Event()
        self.answers = 0
        self.failure: Exception | None = None

    def run(self) -> None:
        try:
            while not self.stopped.wait(PAUSE_SECONDS):
                self.client.get(DATASET + self.route)
                self.answers += 1
        except Exception as failure:
            self.failure = failure
        self.client.close()


def soak_part(daemon: Daemon, fleet: Fleet, steps: range) -> list[str | float]:
    times, memory, sizes = [], [], []
    for step in steps:
        times.append(fleet.send(daemon.client, step).ms)
        memory.append(daemon.status_mb("VmRSS"))
        sizes.append(daemon.database_mb())
    return [f"{steps.stop:,}", median(memory), max(memory), median(sizes), max(sizes),
            median(times), max(times)]


def run_soak(settings: Settings) -> None:
    report.heading("Live data under retention")
    fleet = Fleet(settings)
    count, kept = (SOAK_BATCHES // 50, 20) if settings.quick else (SOAK_BATCHES, DAY_POINTS)
    with Daemon(settings.program) as daemon:
        fleet.send(daemon.client, 0, f"retain={(kept - 1) * STEP}")
        readers = [Reader(daemon.port, route) for route in
                   ["/render.png", "/tiles/2/3/1.png", "/anomalies?limit=10", ""]]
        for reader in readers:
            reader.start()
        try:
            size = count // SOAK_PARTS
            rows = [soak_part(daemon, fleet, range(1 + part * size, 1 + (part + 1) * size))
                    for part in range(SOAK_PARTS)]
        finally:
            for reader in readers:
                reader.stopped.set()
                reader.join()
        for reader in readers:
            require(not reader.failure, str(reader.failure))
        with Daemon(settings.program) as plain:
            views = Views(plain.upload(fleet.write(range(count + 1 - kept, count + 1))).json(),
                          None)
            for route in "render.png?fresh=true", "anomalies?fresh=true":
                require(daemon.get(route).body == plain.get(route).body,
                        f"{route} is not that of one upload")
            live, still = report.medians({"live": lambda: new_view(daemon, views).ms,
                                          "plain": lambda: new_view(plain, views).ms},
                                         3 * settings.runs)
    report.paragraph(f"{count:,} batches for {fleet.count:,} series, back to back, of which the "
                     f"last {kept:,} are kept. Four readers got "
                     f"{sum(reader.answers for reader in readers):,} answers meanwhile.")
    report.table(["Up to batch", "Memory, MB", "The most", "Database, MB", "The most",
                  "A batch, ms", "The worst"], rows)
    report.paragraph(f"A new view then took {report.number(live / still)} times that of one upload "
                     f"(at most 1.3, {report.verdict(live <= 1.3 * still)}).")
