"""How time and memory grow with the number of lines, with the picture, clusters and anomalies."""

import struct
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import median

import ink
import report
from client import Reply, require
from daemon import Daemon
from ground import Views
from settings import LANES_SIZE, Settings


@dataclass
class Trial:
    upload: Reply
    renders: list[Reply]
    peak_mb: float


def try_size(settings: Settings, file: Path) -> Trial:
    """On a new daemon each time, since one that has seen these lines would not rank them again."""
    report.progress(file.name)
    with Daemon(settings.program, "--cache-mb", "0") as daemon:
        upload = daemon.upload(file)
        views = Views(upload.json(), LANES_SIZE)
        renders = [daemon.get(views.new_render()) for _ in range(4)][1:]
        require(ink.ink_of(renders[-1].body).any(), f"the picture of {file.name} is blank")
        return Trial(upload, renders, daemon.peak_mb())


def run_lines(settings: Settings) -> None:
    report.heading("From few lines to many")
    report.paragraph("Lines of 50 points, with `--cache-mb 0`. Targets: a tenfold step costs at "
                     "most 12 times the time, and the million peaks under 4,000 MB.")
    files = [settings.lanes(lines, 50) for lines in (10_000, 100_000, 1_000_000)]
    compare_sizes(settings, files)


def run_short_lines(settings: Settings) -> None:
    for shuffled in False, True:
        report.heading(f"Lines of two points, {'shuffled' if shuffled else 'in order'}")
        compare_sizes(settings, [settings.sticks(lines, shuffled) for lines in (10**5, 10**6)])


def compare_sizes(settings: Settings, files: list[Path]) -> None:
    results = report.interleave({file.name: partial(try_size, settings, file) for file in files},
                                min(settings.runs, 3))
    rows: list[list[str | float]] = []
    stages = []
    before: dict[str, float] = {}
    for trials in results.values():
        lines = f"{trials[0].upload.json()['lines']:,}"
        replies = {"upload": [trial.upload for trial in trials],
                   "render": [render for trial in trials for render in trial.renders]}
        row: list[str | float] = [lines]
        for what in replies:
            ms = median(reply.ms for reply in replies[what])
            step = ms / before[what] if what in before else None
            row += [ms, f"{step:.1f}, {report.verdict(step <= 12)}" if step else "-"]
            before[what] = ms
            stages.append([lines, what,
                           report.stage_medians([reply.stages() for reply in replies[what]])])
        rows.append([*row, max(trial.peak_mb for trial in trials)])
    report.table(["Lines", "Upload with ranking, ms", "Step", "Render, ms", "Step", "Peak, MB"],
                 rows)
    report.table(["Lines", "Request", "Stages, ms"], stages)


def run_large(settings: Settings) -> None:
    side = 2048 if settings.quick else 8192
    report.heading(f"A picture of {side}x{side}")
    with Daemon(settings.program) as daemon:
        daemon.upload(settings.lanes())
        before = daemon.peak_mb()
        reply = daemon.get(f"render.png?width={side}&height={side}")
        peak = daemon.peak_mb()
    require(struct.unpack(">II", reply.body[16:24]) == (side, side), "the picture has another size")
    require(ink.ink_of(reply.body).any(), "the picture is blank")
    report.table(["Time, ms", "PNG, MB", "Peak before, MB", "Peak, MB", "Under 1,000 MB"],
                 [[reply.ms, len(reply.body) / 1e6, before, peak, report.verdict(peak < 1000)]])


def compare_clustered(settings: Settings, file: Path, is_lanes: bool) -> list[str | float]:
    with Daemon(settings.program, "--cache-mb", "0") as daemon:
        views = Views(daemon.upload(file).json(), LANES_SIZE if is_lanes else None)
        tasks = {"plain": lambda: daemon.get(views.new_render()),
                 "clustered": lambda: daemon.get(views.new_render() + "&clusters=5")}
        first = report.interleave(tasks, 1)["clustered"][0]
        results = report.interleave(tasks, settings.runs)
    plain, clustered = (median(reply.ms for reply in results[name]) for name in tasks)
    return [plain, clustered, clustered / plain, report.verdict(clustered <= 2 * plain), first.ms]


def run_clusters(settings: Settings) -> None:
    report.heading("Clusters")
    report.paragraph("A new view with `--cache-mb 0`, with and without `clusters=5`. The first "
                     "clustered request also finds the clusters, which are then stored.")
    report.table(
        ["Workload", "Unclustered, ms", "Clustered, ms", "Ratio", "At most 2", "First, ms"],
        ([name, *compare_clustered(settings, file, name.startswith("lanes"))]
         for name, file in settings.workloads().items()))


def time_scores(settings: Settings, file: Path) -> tuple[int, float, float]:
    """The lines, the ranking stages of their upload, and the whole first request for anomalies."""
    with Daemon(settings.program) as daemon:
        upload = daemon.upload(file)
        first = daemon.get("anomalies")
    require("anomaly" in first.stages(), f"the anomalies of {file.name} were not computed")
    ranking = sum(ms for stage, ms in upload.stages().items()
                  if stage.startswith(("rank-", "similarity")))
    return upload.json()["lines"], ranking, first.ms


def run_anomalies(settings: Settings) -> None:
    report.heading("The anomaly score's time")
    report.paragraph("The first request for `anomalies`, against the ranking within the upload.")
    sizes = [(10_000, 100), (10_000, 50), (100_000, 50), (1_000_000, 50)]
    files = {f"`{name}`, {lines:,} x {points}": settings.sample(name, lines, points)
             for name in ("lanes", "seasons") for lines, points in sizes}
    rows: list[list[str | float]] = []
    for name, file in {**files, **({} if settings.quick else settings.corpus_files())}.items():
        report.progress(name)
        runs = min(settings.runs, 3 if file.stat().st_size > 1e9 else 7)
        trials = [time_scores(settings, file) for _ in range(runs)]
        lines, ranking, anomaly = (float(median(column)) for column in zip(*trials))
        rows.append([name, f"{lines:,.0f}", ranking, anomaly, anomaly / ranking])
    report.table(["Data", "Lines", "Ranking, ms", "Anomalies, ms", "Ratio"], rows)
