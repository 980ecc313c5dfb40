"""Reading tidy CSV, against pandas.read_csv."""

import gzip
import time
from pathlib import Path

import pandas as pd

import report
from client import require
from daemon import DATASET, Daemon
from settings import Settings


def unzipped(file: Path, folder: Path) -> Path:
    if file.suffix != ".gz":
        return file
    plain = folder / file.stem
    plain.write_bytes(gzip.decompress(file.read_bytes()))
    return plain


def compare(settings: Settings, file: Path) -> list[str | float]:
    rows = set()

    def with_pandas() -> float:
        started = time.perf_counter()
        rows.add(len(pd.read_csv(file)))
        return (time.perf_counter() - started) * 1000

    def with_linelight() -> float:
        reply = daemon.upload(file)
        rows.add(reply.json()["points"])
        daemon.client.request("DELETE", DATASET)
        return reply.stages()["read"]

    with Daemon(settings.program) as daemon:
        tasks = {"linelight": with_linelight, "pandas": with_pandas}
        report.interleave(tasks, 1)
        ours, theirs = report.medians(tasks, min(settings.runs, 5))
    require(len(rows) == 1, f"the two read different numbers of rows from {file.name}: {rows}")
    size = file.stat().st_size / 1e6
    return [size, ours, size / ours * 1000, theirs, theirs / ours, report.verdict(ours <= theirs)]


def run(settings: Settings) -> None:
    report.heading("Reading CSV")
    report.paragraph(
        "The `read` stage of an upload, which takes the bytes from a socket, parses times and "
        f"builds the lines, against `read_csv` of pandas {pd.__version__} with its defaults on the "
        "same uncompressed file.")
    report.table(
        ["Workload", "MB", "linelight, ms", "MB/s", "pandas, ms", "Times faster", "At least 1"],
        ([name, *compare(settings, unzipped(file, settings.scratch))]
         for name, file in settings.workloads().items()))
