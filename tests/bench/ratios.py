"""linelight over HTTP against Datashader in this process, request by request."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from statistics import mean, median
from typing import Any

import ink
import report
import rival
from client import Reply, require
from daemon import Daemon
from ground import Ground, Views, choose_tiles, fitting_zoom, read_lines
from settings import LANES_SIZE, LANES_ZOOM, Settings

RANKINGS = "linelight_rankings_computed_total"
DENSITY, STRUCTURE, PAINT = "density", "structure", "paint"


@dataclass
class Kind:
    """A kind of request, with the stages that must run for it to be what its name says."""
    target: float
    stages: set[str]


KINDS = {
    "new view": Kind(6, {DENSITY, STRUCTURE, PAINT}),
    "new mu": Kind(12, {STRUCTURE, PAINT}),
    "new sigma": Kind(25, {PAINT}),
    "new eta": Kind(25, {PAINT}),
    "new phi": Kind(25, {PAINT}),
    "tile": Kind(30, {DENSITY, STRUCTURE, PAINT}),
    "ranking": Kind(0.8, {PAINT}),
}


def picture_requests(views: Views, cold: Daemon, warm: Daemon) -> dict[str, Callable[[], Reply]]:
    """Each call asks for something that its daemon has never drawn. Values stay near the defaults,
    so that the work is that of the default style."""
    def slider(name: str, start: float, step: float) -> Callable[[], Reply]:
        steps = count(1)
        return lambda: warm.get(f"{views.render()}&{name}={start + step * next(steps):.4f}")

    # A smaller move of mu or sigma may select the same lines.
    step = max(0.002, 1.5 / views.lines)
    return {
        "new view": lambda: cold.get(views.new_render()),
        "new mu": slider("mu", 0.6, step),
        "new sigma": slider("sigma", 0.5, step),
        "new eta": slider("eta", 3, 0.02),
        "new phi": slider("phi", -20, -0.1),
        "ranking": lambda: warm.get(f"{views.render()}&rank_bbox={views.new_bbox()}"),
    }


def check_uncached(kind: str, replies: list[Reply]) -> None:
    for reply in replies:
        skipped = KINDS[kind].stages - set(reply.stages())
        require(not skipped, f"a request for '{kind}' did not run {skipped}: {reply.stages()}")
    if kind != "tile":
        require(len({reply.headers["etag"] for reply in replies}) == len(replies),
                f"two requests for '{kind}' were the same to the daemon")


def median_ms(results: list[Any]) -> float:
    return median(result.ms for result in results)


class Comparison:
    """The times of one workload, by kind of request."""

    def __init__(self, settings: Settings, name: str, file: Path) -> None:
        self.settings, self.name = settings, name
        self.is_lanes = name.startswith("lanes")
        self.ours: dict[str, float] = {}
        self.theirs: dict[str, float] = {}
        self.stages: dict[str, str] = {}
        self.notes: list[str] = []
        self.tiles: list[list[str | float]] = []
        with Daemon(settings.program, "--cache-mb", "0") as cold, Daemon(settings.program) as warm:
            self.description = cold.upload(file).json()
            warm.upload(file)
            self.views = Views(self.description, LANES_SIZE if self.is_lanes else None)
            self.lines = read_lines(file, self.views)
            self.forms = rival.forms_of(self.lines)
            self.time_pictures(cold, warm)
            self.time_tiles(cold)

    def best_form(self, what: str, ground: Ground) -> rival.Form | None:
        if not self.forms:
            return None
        times = rival.compare_forms(self.forms, ground, min(self.settings.runs, 5))
        listed = "; ".join(f"{name}: {report.number(ms)}" for name, ms in times.items())
        self.notes.append(f"Datashader's {what} by input form, in ms, the first being used: "
                          f"{listed}.")
        return self.forms[next(iter(times))]

    def check_pictures(self, what: str, ground: Ground, ours: Reply, theirs: list[Any]) -> None:
        what = f"{self.name}, {what}"
        ink.check_drawn(f"linelight's {what}", ours.body, ground, self.lines)
        if theirs:
            ink.check_drawn(f"Datashader's {what}", theirs[-1].png, ground, self.lines)
            ink.check_alike(what, ours.body, theirs[-1].png)

    def time_pictures(self, cold: Daemon, warm: Daemon) -> None:
        ground = self.views.ground
        form = self.best_form("picture", ground)
        tasks: dict[str, Callable[[], Any]] = {**picture_requests(self.views, cold, warm)}
        warm.get(self.views.render())
        report.interleave(tasks, 1)
        if form:
            tasks["Datashader"] = form.drawer(ground)
        rankings = warm.metric(RANKINGS)
        results = report.interleave(tasks, self.settings.runs)
        require(warm.metric(RANKINGS) - rankings == self.settings.runs,
                "not every rank_bbox was ranked once")
        drawings = results.pop("Datashader", [])
        for kind, replies in results.items():
            check_uncached(kind, replies)
            self.check_pictures(kind, ground, replies[-1], drawings)
            self.ours[kind] = median_ms(replies)
            self.stages[kind] = report.stage_medians([reply.stages() for reply in replies])
        if drawings:
            self.theirs = dict.fromkeys(results, median_ms(drawings))
            self.notes.append("Its picture's stages, in ms: "
                              f"{report.stage_medians([drawing.stages for drawing in drawings])}.")

    def time_tiles(self, cold: Daemon) -> None:
        zoom = LANES_ZOOM if self.is_lanes else fitting_zoom(self.views)
        tiles = choose_tiles(self.lines, self.views, zoom, 2 if self.settings.quick else 8)
        first = next(iter(tiles))
        self.notes.append("The first tile of the zoom level, which also finds the level's colour "
                          f"scale, took {report.number(cold.get(first).ms)} ms.")
        form = self.best_form("tile", tiles[first])
        ours, theirs, stages = [], [], []
        for route, ground in tiles.items():
            tasks: dict[str, Callable[[], Any]] = {"linelight": lambda: cold.get(route)}
            if form:
                tasks["Datashader"] = form.drawer(ground)
            results = report.interleave(tasks, self.settings.runs)
            replies, drawings = results["linelight"], results.get("Datashader", [])
            check_uncached("tile", replies)
            self.check_pictures(route, ground, replies[-1], drawings)
            stages += [reply.stages() for reply in replies]
            ours.append(median_ms(replies))
            self.tiles.append([route, ours[-1], "-", "-"])
            if drawings:
                theirs.append(median_ms(drawings))
                self.tiles[-1][2:] = theirs[-1], theirs[-1] / ours[-1]
        self.ours["tile"] = mean(ours)
        self.stages["tile"] = report.stage_medians(stages)
        if theirs:
            self.theirs["tile"] = mean(theirs)

    def ratio(self, kind: str) -> float | str:
        return self.theirs[kind] / self.ours[kind] if self.theirs else "-"

    def target(self, kind: str) -> str:
        target = KINDS[kind].target
        if not self.theirs:
            return f"{target:g}"
        return f"{target:g}, {report.verdict(self.theirs[kind] >= target * self.ours[kind])}"

    def show(self) -> None:
        report.heading(f"{self.name}: {self.description['lines']:,} lines, "
                       f"{self.description['points']:,} points, "
                       f"{self.views.width}x{self.views.height}", 3)
        report.table(
            ["Request", "linelight, ms", "Datashader, ms", "Times faster", "Target", "Stages, ms"],
            ([kind, self.ours[kind], self.theirs.get(kind, "-"), self.ratio(kind),
              self.target(kind), self.stages[kind]] for kind in KINDS))
        report.table(["Tile", "linelight, ms", "Datashader, ms", "Times faster"], self.tiles)
        report.paragraph("\n".join(self.notes))


def run(settings: Settings) -> None:
    report.heading("Against Datashader")
    report.paragraph(
        "linelight's times include HTTP and the PNG. A new view and a tile come from a daemon with "
        "`--cache-mb 0`. The ranking is a picture with a new `rank_bbox`. Datashader runs "
        "`Canvas.line` with `count()`, `shade` and PNG encoding on data in memory. The tile row is "
        "the mean over the tiles listed.")
    summary: list[list[str | float]] = []
    for name, file in settings.workloads().items():
        report.progress(name)
        comparison = Comparison(settings, name, file)
        comparison.show()
        summary.append([name, *map(comparison.ratio, KINDS)])
    if rival.datashader:
        report.heading("Times faster than Datashader", 3)
        targets = [f"{kind.target:g}" for kind in KINDS.values()]
        report.table(["Workload", *KINDS], [["Target", *targets], *summary])
