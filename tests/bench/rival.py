"""Datashader's plain density picture, from data in memory, in the input form that suits it best."""

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median
from typing import Any

import numpy as np
import pandas as pd

from ground import Ground
from report import cores, interleave

try:
    import datashader
except ImportError:
    datashader = None

try:
    import dask.dataframe as dask_dataframe
except ImportError:
    dask_dataframe = None

LIBRARIES = ["pandas", "Dask"]

# Three stops of magma_r, linelight's default.
COLOURS = ["#feca8d", "#b73779", "#000004"]


@dataclass
class Drawing:
    png: bytes
    stages: dict[str, float]  # milliseconds

    @property
    def ms(self) -> float:
        return sum(self.stages.values())


@dataclass
class Form:
    """One way to hand the lines to Canvas.line."""
    frame: Any
    x: str | list[str]
    y: str | list[str]
    axis: int

    def draw(self, ground: Ground) -> Drawing:
        clock = [time.perf_counter()]
        canvas = datashader.Canvas(ground.width, ground.height,
                                   (ground.x0, ground.x1), (ground.y0, ground.y1))
        counts = canvas.line(self.frame, self.x, self.y, agg=datashader.count(), axis=self.axis)
        clock.append(time.perf_counter())
        # A power scale is what linelight draws, and it costs less than the default, eq_hist.
        image = datashader.transfer_functions.shade(counts, cmap=COLOURS, how="cbrt")
        clock.append(time.perf_counter())
        png = image.to_bytesio("png").getvalue()
        clock.append(time.perf_counter())
        return Drawing(png, dict(zip(["line", "shade", "png"], np.diff(clock) * 1000)))

    def drawer(self, ground: Ground) -> Callable[[], Drawing]:
        return lambda: self.draw(ground)


def describe() -> str:
    if not datashader:
        return "Python cannot import Datashader, so there is nothing to compare with."
    return (f"Datashader {datashader.__version__}, Numba {sys.modules['numba'].__version__}, "
            f"pandas {pd.__version__}.")


def forms_of(lines: pd.DataFrame) -> dict[str, Form]:
    """None at all without Datashader. pandas forms use one core, and Dask forms use every core."""
    if not datashader:
        return {}
    forms = {"pandas, a row per point": Form(lines, "x", "y", 0)}
    lengths = np.diff(np.flatnonzero(lines.x.isna()), prepend=-1)
    if (lengths == lengths[0]).all():
        x, y = ([f"{axis}{index}" for index in range(lengths[0] - 1)] for axis in "xy")
        wide = np.hstack([lines[axis].to_numpy().reshape(len(lengths), -1)[:, :-1]
                          for axis in "xy"])
        forms["pandas, a row per line"] = Form(pd.DataFrame(wide, columns=x + y), x, y, 1)
    if dask_dataframe:
        for name, form in list(forms.items()):
            frame = dask_dataframe.from_pandas(form.frame, npartitions=cores()).persist()
            forms[name.replace("pandas", "Dask")] = Form(frame, form.x, form.y, form.axis)
    return forms


def compare_forms(forms: dict[str, Form], ground: Ground, runs: int) -> dict[str, float]:
    """Each form's median time, fastest first, after a drawing that lets Numba compile."""
    tasks = {name: form.drawer(ground) for name, form in forms.items()}
    interleave(tasks, 1)
    times = {name: median(drawing.ms for drawing in drawings)
             for name, drawings in interleave(tasks, runs).items()}
    return dict(sorted(times.items(), key=lambda item: item[1]))
