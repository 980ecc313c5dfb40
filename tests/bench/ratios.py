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
from daemon import PAUSE_SECONDS, Daemon
from ground import Ground, Views, choose_tiles, fitting_zoom, read_lines
from settings import LANES_SIZE, LANES_ZOOM, Settings

TILE_RUNS = 5
RANKINGS = "linelight_rankings_computed_total"
DENSITY, STRUCTURE, PAINT = "density", "structure", "paint"


@dataclass
class Kind:
    """A kind of request, with the stages that must run for it to be what its name says."""
    target: float
    stages: set[str]


KINDS = {
    "new view": Kind(15, {DENSITY, STRUCTURE, PAINT}),
    "new mu": Kind(20, {STRUCTURE, PAINT}),
    "new sigma": Kind(25, {PAINT}),
    "new eta": Kind(25, {PAINT}),
    "new phi": Kind(25, {PAINT}),
    "tile": Kind(40, {DENSITY, STRUCTURE, PAINT}),
    "ranking": Kind(2, {PAINT}),
}


def picture_requests(views: Views, daemon: Daemon) -> dict[str, Callable[[], Reply]]:
    """Each call asks for something that its daemon has never drawn. Values stay near the defaults,
    so that the work is that of the default style."""
    def slider(name: str, start: float, step: float) -> Callable[[], Reply]:
        steps = count(1)
        return lambda: daemon.get_after_pause(
            f"{views.render()}&{name}={start + step * next(steps):.4f}")

    # A smaller move of mu or sigma may select the same lines.
    step = max(0.002, 1.5 / views.lines)
    return {
        "new view": lambda: daemon.get_after_pause(views.new_render()),
        "new mu": slider("mu", 0.6, step),
        "new sigma": slider("sigma", 0.5, step),
        "new eta": slider("eta", 3, 0.02),
        "new phi": slider("phi", -20, -0.1),
        "ranking": lambda: daemon.get_after_pause(f"{views.render()}&rank_bbox={views.new_bbox()}"),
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
        self.theirs: dict[str, dict[str, float]] = {}  # by kind, then by library
        self.stages: dict[str, str] = {}
        self.notes: list[str] = []
        self.tiles: list[list[str | float]] = []
        with Daemon(settings.program) as daemon:
            self.description = daemon.upload(file).json()
            self.views = Views(self.description, LANES_SIZE if self.is_lanes else None)
            self.lines = read_lines(file, self.views)
            self.forms = rival.forms_of(self.lines)
            self.time_pictures(daemon)
            self.time_tiles(daemon)

    def best_forms(self, what: str, ground: Ground) -> dict[str, rival.Form]:
        """Each library's fastest form."""
        if not self.forms:
            return {}
        times = rival.compare_forms(self.forms, ground, min(self.settings.runs, 3))
        listed = "; ".join(f"{name}: {report.number(ms)}" for name, ms in times.items())
        self.notes.append(f"Datashader's {what} by input form, in ms: {listed}.")
        return {name.split(",")[0]: self.forms[name] for name in reversed(times)}

    def check_pictures(self, what: str, ground: Ground, ours: Reply,
                       theirs: dict[str, list[Any]]) -> None:
        what = f"{self.name}, {what}"
        ink.check_drawn(f"linelight's {what}", ours.body, ground, self.lines)
        for drawings in theirs.values():
            ink.check_drawn(f"Datashader's {what}", drawings[-1].png, ground, self.lines)
            ink.check_alike(what, ours.body, drawings[-1].png)

    def time_pictures(self, daemon: Daemon) -> None:
        ground = self.views.ground
        forms = self.best_forms("picture", ground)
        tasks: dict[str, Callable[[], Any]] = {**picture_requests(self.views, daemon)}
        daemon.get(self.views.render())
        report.interleave(tasks, 1)
        tasks.update({library: form.drawer(ground) for library, form in forms.items()})
        rankings = daemon.metric(RANKINGS)
        results = report.interleave(tasks, self.settings.runs)
        require(daemon.metric(RANKINGS) - rankings == self.settings.runs,
                "not every rank_bbox was ranked once")
        drawings = {library: results.pop(library) for library in forms}
        for kind, replies in results.items():
            check_uncached(kind, replies)
            self.check_pictures(kind, ground, replies[-1], drawings)
            self.ours[kind] = median_ms(replies)
            self.theirs[kind] = {library: median_ms(runs) for library, runs in drawings.items()}
            self.stages[kind] = report.stage_medians([reply.stages() for reply in replies])
        for library, runs in drawings.items():
            self.notes.append(f"Its picture's stages with {library}, in ms: "
                              f"{report.stage_medians([drawing.stages for drawing in runs])}.")

    def time_tiles(self, daemon: Daemon) -> None:
        """A restart empties the cache of tiles, and leaves the level's scale stored."""
        zoom = LANES_ZOOM if self.is_lanes else fitting_zoom(self.views)
        tiles = choose_tiles(self.lines, self.views, zoom, 2 if self.settings.quick else 8)
        first = next(iter(tiles))
        self.notes.append("The first tile of the zoom level, which also finds the level's colour "
                          f"scale, took {report.number(daemon.get_after_pause(first).ms)} ms.")
        forms = self.best_forms("tile", tiles[first])
        results: dict[str, dict[str, list[Any]]] = {route: {} for route in tiles}
        for _ in range(min(self.settings.runs, TILE_RUNS)):
            daemon.restart()
            daemon.get("tiles/0/0/0.png")
            for route, ground in tiles.items():
                results[route].setdefault("linelight", []).append(daemon.get_after_pause(route))
                for library, form in forms.items():
                    results[route].setdefault(library, []).append(form.draw(ground))
        medians, stages = [], []
        for route, ground in tiles.items():
            medians.append({name: median_ms(runs) for name, runs in results[route].items()})
            replies = results[route].pop("linelight")
            check_uncached("tile", replies)
            self.check_pictures(route, ground, replies[-1], results[route])
            stages += [reply.stages() for reply in replies]
            self.tiles.append([route, *(medians[-1].get(name, "-")
                                        for name in ["linelight", *rival.LIBRARIES])])
        self.ours["tile"] = mean(times["linelight"] for times in medians)
        self.theirs["tile"] = {name: mean(times[name] for times in medians) for name in forms}
        self.stages["tile"] = report.stage_medians(stages)

    def ratio(self, kind: str, library: str) -> str:
        if library not in self.theirs[kind]:
            return "-"
        ratio = self.theirs[kind][library] / self.ours[kind]
        return report.number(ratio) + ("" if ratio >= KINDS[kind].target else " (short)")

    def show(self) -> None:
        report.heading(f"{self.name}: {self.description['lines']:,} lines, "
                       f"{self.description['points']:,} points, "
                       f"{self.views.width}x{self.views.height}", 3)
        rivals = [f"With {library}, ms" for library in rival.LIBRARIES]
        report.table(
            ["Request", "linelight, ms", *rivals, "Times faster", "Target", "Stages, ms"],
            ([kind, self.ours[kind],
              *(self.theirs[kind].get(library, "-") for library in rival.LIBRARIES),
              self.ratios(kind), f"{KINDS[kind].target:g}", self.stages[kind]] for kind in KINDS))
        report.table(["Tile", "linelight, ms", *rivals], self.tiles)
        report.paragraph("\n".join(self.notes))

    def ratios(self, kind: str) -> str:
        return " / ".join(self.ratio(kind, library) for library in rival.LIBRARIES)


def run(settings: Settings) -> None:
    report.heading("Against Datashader")
    report.paragraph(
        f"linelight has default settings and a pause of {PAUSE_SECONDS} s before each request, and "
        "its times include HTTP and the PNG. The ranking is a picture with a new `rank_bbox`. "
        "Datashader runs "
        "`Canvas.line` with `count()`, `shade` and PNG encoding on data in memory: with pandas, on "
        "one core, and with Dask, on all. Ratios are given in that order. The tile row is the mean "
        "over the tiles listed.")
    summary: list[list[str | float]] = []
    for name, file in settings.workloads().items():
        report.progress(name)
        comparison = Comparison(settings, name, file)
        comparison.show()
        summary.append([name, *map(comparison.ratios, KINDS)])
    if rival.datashader:
        report.heading("Times faster than Datashader", 3)
        targets = [f"{kind.target:g}" for kind in KINDS.values()]
        report.table(["Workload", *KINDS], [["Target", *targets], *summary])
