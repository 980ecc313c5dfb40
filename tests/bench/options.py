"""What long series, `weight=column` and `colors=256` cost, each against its plain counterpart."""

from pathlib import Path

import ink
import report
from daemon import Daemon
from ground import Views
from settings import LANES_SIZE, Settings


def run_long_series(settings: Settings) -> None:
    report.heading("Long series")
    files = [settings.sample("seasons", 200, points) for points in (2_000, 100_000)]
    with Daemon(settings.program) as short, Daemon(settings.program) as long:
        views = [Views(daemon.upload(file).json(), LANES_SIZE)
                 for daemon, file in zip((short, long), files)]
        times = report.medians(
            {"short": lambda: short.get_after_pause(views[0].new_render()).ms,
             "long": lambda: long.get_after_pause(views[1].new_render()).ms}, settings.runs)
        auto, exact = (long.get(f"{views[1].render()}&detail={detail}")
                       for detail in ("auto", "exact"))
    report.table(["200 series of 2,000 points, ms", "Of 100,000, ms", "Ratio", "At most 2",
                  "With `detail=exact`, ms", "Mean CIEDE2000"],
                 [[*times, times[1] / times[0], report.verdict(times[1] <= 2 * times[0]), exact.ms,
                   ink.colour_difference(auto.body, exact.body, same_ink=False)]])


def compare(settings: Settings, file: Path, option: str) -> tuple[float, float, bytes, bytes]:
    """The time of a new view without the option and with it, and one picture both ways."""
    with Daemon(settings.program) as daemon:
        views = Views(daemon.upload(file).json(), LANES_SIZE)
        plain, optioned = (daemon.get(views.render() + more).body for more in ("", option))
        without, with_it = report.medians(
            {"without": lambda: daemon.get_after_pause(views.new_render()).ms,
             "with": lambda: daemon.get_after_pause(views.new_render() + option).ms}, settings.runs)
    return without, with_it, plain, optioned


def workloads(settings: Settings) -> dict[str, Path]:
    return {"seasons": settings.sample("seasons", 10_000, 100), **settings.workloads()}


def run_column(settings: Settings) -> None:
    report.heading("`weight=column`")
    rows: list[list[str | float]] = []
    for name, file in workloads(settings).items():
        count, column, _, _ = compare(settings, file, "&weight=column")
        rows.append([name, count, column, column / count, report.verdict(column <= 1.5 * count)])
    report.table(["Workload", "`count`, ms", "`column`, ms", "Ratio", "At most 1.5"], rows)


def run_colors(settings: Settings) -> None:
    report.heading("`colors=256`")
    report.paragraph("Goals: at most half the bytes, no more time, and a mean CIEDE2000 of 1.2.")
    rows: list[list[str | float]] = []
    for name, file in workloads(settings).items():
        full_ms, indexed_ms, full, indexed = compare(settings, file, "&colors=256")
        rows.append([name, len(full) / 1000, len(indexed) / len(full), indexed_ms / full_ms,
                     ink.colour_difference(full, indexed, same_ink=False)])
    report.table(["Workload", "Full colour, KB", "Bytes", "Time", "Mean CIEDE2000"], rows)
