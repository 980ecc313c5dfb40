"""A picture under a new filter, against a new view and against pandas with Datashader."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import count
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import pandas as pd

import ink
import report
import rival
from client import Reply, require
from daemon import PAUSE_SECONDS, Daemon
from ground import Views, mercator, read_lines
from settings import LANES_SIZE, Settings

LINES, POINTS, DAY = 100_000, 50, 86_400
STEP = 2e-5  # from one filter to the next: about two lines
STRAIT = (-8, 34, -4, 38)


@dataclass
class Question:
    """Both are given a small number that makes the filter a new one."""
    query: Callable[[float], str]
    rows: Callable[[pd.DataFrame, float], Any]  # a mask, which keeps the NaN after a kept line
    most: float | None  # times a new view


def by_load(share: float, most: float | None, within: str = "dataset") -> Question:
    return Question(lambda shift: f"where=load%3C{share + shift}&rank_within={within}",
                    lambda frame, shift: frame.load < share + shift, most)


def through_strait(frame: pd.DataFrame, shift: float) -> Any:
    west, south, east, north = STRAIT
    inside = frame.x.between(west + shift, east) & frame.y.between(mercator(south), mercator(north))
    return frame.line.isin(frame.line[inside].unique())


QUESTIONS = {
    "`where`, 99%": by_load(0.99, 1.2),
    "`where`, half": by_load(0.5, 1.2),
    "`where`, 1%": by_load(0.01, 0.2),
    "`from`": Question(lambda shift: f"from={DAY * (0.5 + shift)}&rank_within=dataset",
                       lambda frame, shift: ~(frame.time < DAY * (0.5 + shift)), 1.2),
    "`through`": Question(lambda shift: "through={},{},{},{}&rank_within=dataset".format(
        STRAIT[0] + shift, *STRAIT[1:]), through_strait, 1.2),
    "`where`, half, ranked afresh": by_load(0.5, None, "filter"),
    "`where`, 1%, ranked afresh": by_load(0.01, None, "filter"),
}


def write_file(settings: Settings) -> tuple[Path, pd.DataFrame]:
    """`lanes`, with a random load for each line, and times that start at random within a day."""
    table = pd.read_csv(settings.lanes(LINES, POINTS), dtype={"id": "category"})
    line = pd.factorize(table.id)[0]
    load, start = np.random.default_rng(1).random((2, line.max() + 1))
    table.insert(1, "load", load.round(6)[line])
    table.insert(2, "time", (DAY * start[line]).astype(int) + 600 * table.groupby(line).cumcount())
    file = settings.scratch / "loads.csv"
    table.to_csv(file, index=False)
    return file, table.assign(line=line).sort_values("line", kind="stable")


def frame_of(file: Path, table: pd.DataFrame, views: Views) -> pd.DataFrame:
    frame = read_lines(file, views)
    for column in "line", "load", "time":
        frame.loc[frame.x.notna(), column] = table[column].to_numpy()
    frame[["line", "load"]] = frame[["line", "load"]].ffill()
    return frame


def draw_with_rival(frame: pd.DataFrame, question: Question, views: Views) -> rival.Drawing:
    started = time.perf_counter()
    kept = frame.loc[question.rows(frame, STEP), ["x", "y"]]
    ms = (time.perf_counter() - started) * 1000
    drawing = rival.Form(kept, "x", "y", 0).draw(views.ground)
    drawing.stages["filter"] = ms
    return drawing


def run(settings: Settings) -> None:
    report.heading("Filters")
    file, table = write_file(settings)
    turns = {name: count(1) for name in QUESTIONS}
    with Daemon(settings.program) as daemon:
        views = Views(daemon.upload(file, "keep=load&time=time").json(), LANES_SIZE)

        def ask(name: str) -> Reply:
            time.sleep(PAUSE_SECONDS)
            reply = daemon.get(f"{views.render()}&{QUESTIONS[name].query(next(turns[name]) * STEP)}"
                               if name in QUESTIONS else views.new_render())
            require("density" in reply.stages(), "a picture was not drawn")
            return reply

        tasks = {name: partial(ask, name) for name in ["A new view", *QUESTIONS]}
        replies = report.interleave(tasks, settings.runs)
    view = median(reply.ms for reply in replies["A new view"])
    rows: list[list[str | float]] = [["A new view", view, "", "", "", "", ""]]
    frame = frame_of(file, table, views)
    for name, question in QUESTIONS.items():
        ms = median(reply.ms for reply in replies[name])
        theirs: str | float = "-"
        if rival.datashader:
            drawings = [draw_with_rival(frame, question, views) for _ in range(4)][1:]
            ink.check_alike(name, replies[name][0].body, drawings[-1].png)
            theirs = median(drawing.ms for drawing in drawings)
        most = question.most
        goal = f"{most}, {report.verdict(ms <= most * view)}" if most else ""
        rows.append([name, ms, ms / view, goal, theirs,
                     theirs if isinstance(theirs, str) else theirs / ms,
                     report.stage_medians([reply.stages() for reply in replies[name]])])
    report.paragraph(f"{views.lines:,} lines of {POINTS} points, with default settings and a pause "
                     f"of {PAUSE_SECONDS} s before each request. Every filter is a new one, under "
                     "`rank_within=dataset` unless it is ranked afresh.")
    report.table(["Picture", "ms", "Over a new view", "At most", "pandas and Datashader, ms",
                  "Times faster", "Stages, ms"], rows)
