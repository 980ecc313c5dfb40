"""The lines in projected coordinates, and the pieces of ground that both programs draw."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

TILE = 256
# At zoom 4 the tiles of a chart, or of the whole world, span this many pixels.
TILED_SPAN = 4096


def mercator(latitude: Any) -> Any:
    """Scaled so that the tile grid spans -180 to 180 on both axes."""
    return np.degrees(np.arcsinh(np.tan(np.radians(latitude))))


@dataclass
class Ground:
    """A projected box on pixels. Longitudes are unwrapped, so x1 may lie past 180."""
    x0: float
    y0: float
    x1: float
    y1: float
    width: int
    height: int

    def pixels(self, x: Any, y: Any) -> tuple[Any, Any]:
        """The column and row of each point that lies inside."""
        column = (x - self.x0) / (self.x1 - self.x0) * self.width
        row = (self.y1 - y) / (self.y1 - self.y0) * self.height
        inside = (column >= 0) & (column < self.width) & (row >= 0) & (row < self.height)
        return column[inside].astype(int), row[inside].astype(int)


class Views:
    """The dataset's own view, and as many others as are needed that differ from it by a hair."""

    def __init__(self, description: dict[str, Any], size: tuple[int, int] | None) -> None:
        self.box, self.lines = description["view"], description["lines"]
        self.geographic = description["kind"] == "geographic"
        self.width, self.height = map(int, size or description["grid"])
        x0, y0, x1, y1 = self.box
        if self.geographic:
            x1, y0, y1 = x1 + (360 if x1 < x0 else 0), mercator(y0), mercator(y1)
        self.ground = Ground(x0, y0, x1, y1, self.width, self.height)
        self.made = 0

    def new_bbox(self) -> str:
        self.made += 1
        x0, y0, x1, y1 = self.box
        return f"{x0:.9f},{y0 + (y1 - y0) * self.made * 1e-6:.9f},{x1:.9f},{y1:.9f}"

    def render(self, bbox: str | None = None) -> str:
        bbox = bbox or ",".join(f"{edge:.9f}" for edge in self.box)
        return f"render.png?bbox={bbox}&width={self.width}&height={self.height}"

    def new_render(self) -> str:
        return self.render(self.new_bbox())

    def part(self, x: float, y: float, size: float) -> str:
        """From its lower left corner and its size, as shares of the view's sides."""
        x0, y0, x1, y1 = self.box
        return self.render(",".join(f"{x0 + (x1 - x0) * (x + side):.9f},"
                                    f"{y0 + (y1 - y0) * (y + side):.9f}" for side in (0, size)))

    def tiled_ground(self) -> Ground:
        """What the one tile of zoom 0 shows."""
        return Ground(-180, -180, 180, 180, TILE, TILE) if self.geographic else self.ground

    def tile_at(self, zoom: int, x: float, y: float) -> str:
        """The route of the tile nearest to a point in data units."""
        home, side = self.tiled_ground(), 2**zoom
        shares = ((x - home.x0) / (home.x1 - home.x0),
                  (home.y1 - (mercator(y) if self.geographic else y)) / (home.y1 - home.y0))
        column, row = (min(max(int(share * side), 0), side - 1) for share in shares)
        return f"tiles/{zoom}/{column}/{row}.png"


def read_lines(file: Path, views: Views) -> pd.DataFrame:
    """Columns x and y, with a row of NaN after each line. The file has the id first and x and y
    last, with each line's points in order. The lines keep the file's order."""
    table = pd.read_csv(file, dtype={0: "category"}, keep_default_na=False)
    line = pd.factorize(table.iloc[:, 0])[0]
    x, y = table.iloc[:, -2], table.iloc[:, -1].to_numpy(float)
    if not pd.api.types.is_numeric_dtype(x):
        x = (pd.to_datetime(x, utc=True) - pd.Timestamp(0, tz="UTC")).dt.total_seconds()
    order = np.argsort(line, kind="stable")
    line, x, y = line[order], x.to_numpy(float)[order], y[order]
    ends = np.diff(line) != 0
    if views.geographic:
        west = (views.ground.x0 + views.ground.x1) / 2 - 180
        x, y = (x - west) % 360 + west, mercator(y)
        ends |= np.abs(np.diff(x)) > 180
    breaks = np.append(np.flatnonzero(ends) + 1, len(x))
    return pd.DataFrame({"x": np.insert(x, breaks, np.nan), "y": np.insert(y, breaks, np.nan)})


def fitting_zoom(views: Views) -> int:
    """The zoom at which the data spans about TILED_SPAN pixels."""
    home = views.ground
    share = max(home.x1 - home.x0, home.y1 - home.y0) / 360 if views.geographic else 1
    return round(math.log2(TILED_SPAN / TILE / share))


def choose_tiles(lines: pd.DataFrame, views: Views, zoom: int, count: int) -> dict[str, Ground]:
    """Tiles by route, from dense to sparse: with the tiles sorted by their number of points, those
    that hold `count` evenly spaced points."""
    home = views.tiled_ground()
    side = 2**zoom
    width, height = (home.x1 - home.x0) / side, (home.y1 - home.y0) / side
    cells = pd.DataFrame({"column": (lines.x - home.x0) // width,
                          "row": (home.y1 - lines.y) // height}).dropna().astype(int)
    inside = cells.row.between(0, side - 1) & (cells.column.between(0, side - 1) | views.geographic)
    points = cells[inside].value_counts().cumsum()
    chosen = np.searchsorted(points, (np.arange(count) + 0.5) / count * points.iloc[-1])
    return {f"tiles/{zoom}/{column % side}/{row}.png":
            Ground(home.x0 + column * width, home.y1 - (row + 1) * height,
                   home.x0 + (column + 1) * width, home.y1 - row * height, TILE, TILE)
            for column, row in points.index[chosen]}
