"""Checks that a picture shows the lines, and that two pictures show the same ones."""

import io
from typing import Any

import numpy as np
import pandas as pd
from PIL import Image, ImageFilter
from skimage.color import deltaE_ciede2000, rgb2lab

from client import require
from ground import Ground

# linelight blurs by a pixel, and the two programs may round a line to neighbouring pixels.
SLACK_PIXELS = 2
LEAST_SHARE = 0.98


def ink_of(png: bytes) -> Any:
    """True where a pixel is neither white nor transparent."""
    pixels = np.asarray(Image.open(io.BytesIO(png)).convert("RGBA"))
    return (pixels[..., 3] > 0) & (pixels[..., :3] < 255).any(axis=2)


def widen(ink: Any) -> Any:
    image = Image.fromarray(ink.astype(np.uint8))
    return np.asarray(image.filter(ImageFilter.MaxFilter(2 * SLACK_PIXELS + 1))) > 0


def check_drawn(what: str, png: bytes, ground: Ground, lines: pd.DataFrame) -> None:
    ink = ink_of(png)
    require(ink.shape == (ground.height, ground.width), f"{what} has the size {ink.shape}")
    columns, rows = ground.pixels(lines.x.to_numpy(), lines.y.to_numpy())
    share = widen(ink)[rows, columns].mean()
    require(share >= LEAST_SHARE, f"{what} has ink at only {share:.1%} of the points")


def check_alike(what: str, ours: bytes, theirs: bytes) -> None:
    first, second = ink_of(ours), ink_of(theirs)
    require(first.any() and second.any(), f"a picture of {what} is blank")
    share = min(widen(first)[second].mean(), widen(second)[first].mean())
    require(share >= LEAST_SHARE, f"the two pictures of {what} share only {share:.1%} of their ink")


def colour_difference(first: bytes, second: bytes, same_ink: bool = True) -> float:
    """The mean CIEDE2000 over the pixels with ink in either."""
    inked = ink_of(first) | ink_of(second)
    require(inked.any(), "two pictures are blank")
    require(not same_ink or (ink_of(first) == ink_of(second)).all(), "a picture has lost ink")
    a, b = (rgb2lab(np.asarray(Image.open(io.BytesIO(png)).convert("RGB"))[inked])
            for png in (first, second))
    return float(deltaE_ciede2000(a, b).mean())
