"""Lines of 50 points on which sampling gains little, as CSV. They are written without a loop over
the rows, which would take minutes for a million lines."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

POINTS, AT_ONCE = 50, 20_000
Shape = Callable[[np.random.Generator, int], tuple[Any, Any]]


def noisy_series(random: np.random.Generator, lines: int) -> tuple[Any, Any]:
    """One wave, at many levels, under noise as large as the spread of the levels."""
    x = np.broadcast_to(np.arange(POINTS), (lines, POINTS))
    return x, (100 + 15 * np.sin(x / 6) + random.normal(0, 5, (lines, 1))
               + random.normal(0, 5, x.shape))


def even_tracks(random: np.random.Generator, lines: int) -> tuple[Any, Any]:
    """Winding tracks from anywhere in a square, each about a quarter of its side long."""
    heading = random.uniform(0, 2 * np.pi, (lines, 1)) + np.cumsum(
        random.normal(0, 0.15, (lines, POINTS)), axis=1)
    x, y = (random.uniform(250, 750, (lines, 1)) + np.cumsum(2.5 * way(heading), axis=1)
            for way in (np.cos, np.sin))
    return x, y


def write(file: Path, shape: Shape, lines: int) -> None:
    template = np.frombuffer(b"L00000000,000.000,000.000\n", np.uint8)
    columns = np.flatnonzero(template == ord("0"))
    random = np.random.default_rng(1)
    with file.open("wb") as output:
        output.write(b"id,x,y\n")
        for first in range(0, lines, AT_ONCE):
            count = min(AT_ONCE, lines - first)
            x, y = (np.rint(axis.ravel() * 1000) for axis in shape(random, count))
            ids = np.repeat(np.arange(first, first + count), POINTS)
            rows = np.tile(template, (len(ids), 1))
            for values, places in (ids, columns[:8]), (x, columns[8:14]), (y, columns[14:]):
                left = values.astype(np.uint32)
                for place in places[::-1]:
                    left, digit = np.divmod(left, 10)
                    rows[:, place] += digit.astype(np.uint8)
            output.write(rows.tobytes())
