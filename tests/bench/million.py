"""What a person meets at a million lines, and at ten million, against the same at 10,000."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from statistics import median

import pandas as pd

import ink
import made_up
import report
import rival
from client import Reply, require
from daemon import PAUSE_SECONDS, Daemon
from ground import Views, read_lines
from settings import LANES_SIZE, Settings

FEW, MANY, POINTS = 10_000, 1_000_000, 50
ZOOMS = (0, 2, 3, 4, 5, 6, 8, 10)
LATER_TILES = 7
# Parts of the view: the place of their lower left corner, and their size, as shares of its sides.
PARTS = ((0.25, 0.25, 0.5), (0.3, 0.4, 0.3), (0.75, 0.8, 0.2), (0.45, 0.5, 0.05))
MOST_DIFFERENCE = 1.0


@dataclass
class Subject:
    """A daemon with one dataset, and the times of its requests by kind."""
    daemon: Daemon
    file: Path
    times: dict[str, list[float]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.upload = self.daemon.upload(self.file)
        self.views = Views(self.upload.json(), LANES_SIZE)
        self.steps = count(1)
        self.daemon.get(self.views.render())

    def time(self, kind: str, route: str, stage: str) -> Reply:
        reply = self.daemon.get_after_pause(route)
        require(stage in reply.stages(), f"'{kind}' did not run {stage}: {reply.stages()}")
        self.times.setdefault(kind, []).append(reply.ms)
        return reply

    def time_view(self) -> Reply:
        return self.time("view", self.views.new_render(), "density")

    def time_mu(self) -> None:
        mu = 0.6 + 0.002 * next(self.steps)
        self.time("mu", f"{self.views.render()}&mu={mu:.3f}", "structure")


def time_tiles(many: Subject, rows: pd.DataFrame) -> list[str]:
    """Tiles at the ends and the middles of the first lines, as busy places are the likeliest to be
    there. Returns the first tile of each level."""
    points = rows.iloc[[line * POINTS + place for line in range(8) for place in (0, POINTS // 2)]]
    firsts = []
    for zoom in ZOOMS:
        first, *later = dict.fromkeys(many.views.tile_at(zoom, x, y)
                                      for x, y in zip(points.iloc[:, -2], points.iloc[:, -1]))
        many.time("first tile", first, "density")
        firsts.append(first)
        for route in later[:LATER_TILES]:
            many.time("later tile", route, "paint")
    return firsts


def time_restarts(many: Subject, tile: str, runs: int) -> float:
    """Returns the resident bytes for each point, once that tile has been drawn."""
    for _ in range(runs):
        many.daemon.restart()
        reply = many.time("restart", tile, "load")
        require("sample" not in reply.stages(), "the level's scale was not stored")
    return many.daemon.status_mb("VmRSS") * 1e6 / float(many.upload.json()["points"])


def compare_with_exact(many: Subject, tiles: list[str]) -> dict[str, float]:
    routes = {"whole": many.views.render() + "&",
              **{f"part of {size}": many.views.part(x, y, size) + "&" for x, y, size in PARTS},
              **{f"zoom {zoom}": tiles[ZOOMS.index(zoom)] + "?" for zoom in (2, 6)}}
    return {name: ink.colour_difference(many.daemon.get(route + "detail=auto").body,
                                        many.daemon.get(route + "detail=exact").body)
            for name, route in routes.items()}


def show(few: Subject, many: Subject) -> None:
    view, mu = (median(few.times[kind]) for kind in ("view", "mu"))
    report.paragraph(f"At {few.views.lines:,} lines a new view takes {report.number(view)} ms, and "
                     f"a new `mu` {report.number(mu)}.")
    goals: list[tuple[str, str, Callable[[list[float]], float], float, int]] = [
        ("A new view", "view", median, view, 8),
        ("A new view of a part, at worst", "part", max, view, 8),
        ("A new `mu`", "mu", median, mu, 6),
        ("The first tile of a level, at worst", "first tile", max, view, 16),
        ("Later tiles, at worst", "later tile", max, view, 3),
        ("Later tiles, the median", "later tile", median, view, 3),
        ("The first tile after a restart", "restart", median, view, 25),
        ("`similar`, at worst", "similar", max, view, 25)]
    report.table(["Request", "ms", "Multiple", "Goal", ""],
                 ([name, (ms := summary(many.times[kind])), ms / base, str(most),
                   report.verdict(ms <= most * base)] for name, kind, summary, base, most in goals))
    report.table(["Zoom", *map(str, ZOOMS)], [["First tile, ms", *many.times["first tile"]]])


def measure(settings: Settings, files: list[Path]) -> Subject:
    with Daemon(settings.program) as small, Daemon(settings.program) as large:
        few, many = Subject(small, files[0]), Subject(large, files[1])
        for _ in range(settings.runs):
            for subject in few, many:
                subject.time_view()
                subject.time_mu()
        for part in PARTS:
            many.time("part", many.views.part(*part), "density")
        rows = pd.read_csv(many.file, nrows=8 * POINTS)
        tiles = time_tiles(many, rows)
        for line in rows.iloc[::2 * POINTS, 0]:
            many.time("similar", f"similar?id={line}", "similarity")
        resident = time_restarts(many, tiles[ZOOMS.index(6)], min(settings.runs, 3))
        differences = compare_with_exact(many, tiles)
    show(few, many)
    report.paragraph(f"Once loaded, {report.number(resident)} bytes a point are resident: "
                     f"{report.verdict(resident <= 20)}. The upload took "
                     f"{report.number(many.upload.ms)} ms: "
                     f"{report.stage_medians([many.upload.stages()])}.")
    report.table(["From `detail=exact`", *differences, ""],
                 [["Mean CIEDE2000", *differences.values(),
                   report.verdict(max(differences.values()) <= MOST_DIFFERENCE)]])
    return many


def compare_with_others(settings: Settings, many: Subject) -> None:
    if settings.release:
        with Daemon(settings.release) as release:
            ms = release.upload(many.file).ms
        report.paragraph(f"The release's upload took {report.number(ms)} ms, so ours is "
                         f"{many.upload.ms / ms:.2f} of it: "
                         f"{report.verdict(2 * many.upload.ms <= ms)}.")
    if rival.datashader:
        times = rival.compare_forms(rival.forms_of(read_lines(many.file, many.views)),
                                    many.views.ground, 1)
        report.table(["Datashader's view", "ms", "Times ours"],
                     ([form, ms, ms / median(many.times["view"])] for form, ms in times.items()))


def run(settings: Settings) -> None:
    report.heading("A million lines")
    report.paragraph(f"Lines of {POINTS} points, with default settings and a pause of "
                     f"{PAUSE_SECONDS} s before each request.")
    workloads: dict[str, Callable[[int], Path]] = {
        "lanes": lambda lines: settings.lanes(lines, POINTS),
        "noisy": lambda lines: settings.shaped(made_up.noisy_series, lines),
        "even": lambda lines: settings.shaped(made_up.even_tracks, lines)}
    for name, file_of in workloads.items():
        if settings.only and name not in settings.only:
            continue
        report.progress(name)
        report.heading(name, 3)
        many = measure(settings, [file_of(FEW), file_of(MANY)])
        if name == "lanes":
            compare_with_others(settings, many)
        many.file.unlink()


def run_ten_million(settings: Settings) -> None:
    report.heading("Ten million lines")
    flags = "--max-upload-mb", "8192"
    with Daemon(settings.program, *flags) as first, Daemon(settings.program, *flags) as second:
        subjects = [Subject(first, settings.lanes(MANY, POINTS)),
                    Subject(second, settings.lanes(10 * MANY, 20))]
        subjects[1].file.unlink()
        for _ in range(settings.runs):
            for subject in subjects:
                require(ink.ink_of(subject.time_view().body).any(), "a picture is blank")
                subject.time_mu()
        peaks = [subject.daemon.peak_mb() for subject in subjects]
    views = [median(subject.times["view"]) for subject in subjects]
    report.table(["Lines", "Points", "Upload, ms", "Peak, MB", "A new view, ms", "A new `mu`, ms"],
                 ([f"{subject.views.lines:,}", f"{subject.upload.json()['points']:,}",
                   subject.upload.ms, peak, view, median(subject.times["mu"])]
                  for subject, peak, view in zip(subjects, peaks, views)))
    report.paragraph(f"Under 8,000 MB: {report.verdict(peaks[1] < 8000)}. A new view costs "
                     f"{views[1] / views[0]:.2f} times the million's: "
                     f"{report.verdict(views[1] <= 2 * views[0])}.")
