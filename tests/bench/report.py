"""Markdown on standard output, and the medians that go into it."""

import os
import platform
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from statistics import median
from typing import TypeVar

Result = TypeVar("Result")


def interleave(tasks: Mapping[str, Callable[[], Result]], runs: int) -> dict[str, list[Result]]:
    """Gives each task one turn in each run, so that a slow spell of the machine hits them all."""
    results: dict[str, list[Result]] = {name: [] for name in tasks}
    for _ in range(runs):
        for name, task in tasks.items():
            results[name].append(task())
    return results


def medians(tasks: Mapping[str, Callable[[], float]], runs: int) -> list[float]:
    return [median(values) for values in interleave(tasks, runs).values()]


def number(value: float) -> str:
    """Three significant digits, and never an exponent."""
    return f"{value:,.{0 if value >= 99.95 else 1 if value >= 9.995 else 2}f}"


def verdict(met: bool) -> str:
    return "met" if met else "**missed**"


def stage_medians(runs: Sequence[Mapping[str, float]]) -> str:
    names = dict.fromkeys(name for run in runs for name in run)
    return ", ".join(f"{name} {number(median(run.get(name, 0) for run in runs))}" for name in names)


def heading(text: str, level: int = 2) -> None:
    paragraph("#" * level + " " + text)


def paragraph(text: str) -> None:
    print(text + "\n", flush=True)


def table(header: Sequence[str], rows: Iterable[Sequence[str | float]]) -> None:
    lines = [" | ".join(cell if isinstance(cell, str) else number(cell) for cell in row)
             for row in [header, ["---"] * len(header), *rows]]
    paragraph("\n".join(f"| {line} |" for line in lines))


def progress(text: str) -> None:
    print(f"... {text}", file=sys.stderr, flush=True)


def cores() -> int:
    return len(os.sched_getaffinity(0))


def hardware() -> str:
    facts = {name.strip(): value.strip() for name, _, value in
             (line.partition(":") for line in Path("/proc/cpuinfo").read_text().splitlines())}
    flags = facts.get("flags", "").split()
    vectors = ", AVX-512" if "avx512bw" in flags else ", AVX2" if "avx2" in flags else ""
    if "LINELIGHT_CPU" in os.environ:
        vectors += f" (capped at {os.environ['LINELIGHT_CPU']})"
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    return (f"{facts.get('model name', platform.machine())}, {cores()} cores{vectors}, "
            f"{memory:.0f} GiB, load average {os.getloadavg()[0]:.1f} at the start")
