#!/usr/bin/python3 -B
"""What render, export and evaluate write, as other programs read it."""

import csv
import json
import os
import random
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from PIL import Image, ImageChops, ImageStat

from harness import PROGRAM, Unavailable, check, main, run, sample, tool

SMALL = "grid=240x160"
SVG = "{http://www.w3.org/2000/svg}"


def picture(path: str) -> Any:
    return Image.open(path).convert("RGBA")


def texts_of(path: str) -> list[str]:
    return [element.text or "" for element in ElementTree.parse(path).iter(SVG + "text")]


def holds(page: Any, inner: Any) -> bool:
    """Whether the page has the inner picture's very pixels somewhere."""
    row = max(range(inner.height), key=lambda y: len(set(inner.crop((0, y, inner.width, y + 1))
                                                         .getdata())))
    at = page.tobytes().find(inner.crop((0, row, inner.width, row + 1)).tobytes()) // 4
    x, y = at % page.width, at // page.width - row
    found = page.crop((x, y, x + inner.width, y + inner.height))
    return at >= 0 and found.tobytes() == inner.tobytes()


@check
def libpng_writes_pictures_that_are_marked_srgb() -> None:
    assert "png_write_info" in tool("nm", "--dynamic", PROGRAM)
    for option in ["background=transparent", "figure=true"]:
        run("render", sample(), SMALL, option, "-o", "a.png")
        with Image.open("a.png") as image:
            assert image.info.get("srgb") == 0
            image.verify()


@check
def a_figure_holds_the_render_and_has_clear_margins() -> None:
    lanes = sample()
    for background, paper in [("ffffff", (255, 255, 255, 255)), ("transparent", (0, 0, 0, 0)),
                              ("101020", (16, 16, 32, 255))]:
        words = ["render", lanes, SMALL, f"background={background}", "-o"]
        run(*words, "plain.png")
        run(*words, "figure.png", "figure=true", "title=" + "Wide title " * 12, "ylabel=Ågy" * 9)
        page = picture("figure.png")
        assert holds(page, picture("plain.png"))
        # The title's strokes are solid, and far from the paper in lightness or opacity.
        title = page.crop((0, 0, page.width, 30)).getdata()
        assert max(abs(r - paper[0]) + abs(a - paper[3]) for r, _, _, a in title) > 200
        page.paste(paper, (6, 6, page.width - 6, page.height - 6))
        assert set(page.getdata()) == {paper}


@check
def svg_and_pdf_look_like_the_png() -> None:
    words = ["render", sample("seasons"), SMALL, "title=Seasons", "figure=true", "-o"]
    for kind in ["png", "svg", "pdf"]:
        run(*words, f"figure.{kind}")
    tool("rsvg-convert", "figure.svg", "-o", "svg.png")
    tool("pdftoppm", "-r", "96", "-png", "-singlefile", "figure.pdf", "pdf")
    expected = picture("figure.png").convert("L")
    shifted = ImageChops.offset(expected, 3, 3)
    for kind in ["svg", "pdf"]:
        shown = picture(f"{kind}.png").convert("L")
        assert shown.size == expected.size
        near, far = (ImageStat.Stat(ImageChops.difference(shown, other)).mean[0]
                     for other in (expected, shifted))
        assert near < far / 2, (kind, near, far)
        title, same = (ImageChops.invert(page.crop((0, 0, page.width, 28))).getbbox()
                       for page in (expected, shown))
        assert title and same and all(abs(a - b) <= 2 for a, b in zip(title, same)), (title, same)
    assert b"CreationDate" not in Path("figure.pdf").read_bytes()


@check
def a_large_svg_opens_and_holds_every_pixel() -> None:
    noise = random.Random(1)
    Path("a.csv").write_text("id,x,y\n" + "".join(
        f"{point // 20},{noise.random()},{noise.random()}\n" for point in range(8000)))
    words = ["render", "a.csv", "grid=100x100", "width=3400", "colormap=turbo", "-o"]
    run(*words, "plain.png")
    run(*words, "a.svg")
    assert os.path.getsize("a.svg") > 20_000_000
    tool("rsvg-convert", "a.svg", "-o", "svg.png")
    assert holds(picture("svg.png"), picture("plain.png"))


def titled(title: str, output: str = "a.png") -> bytes:
    Path("a.csv").write_text("x,y\n0,0\n1,1\n")
    run("render", "a.csv", SMALL, "figure=true", f"title={title}", "-o", output)
    return Path(output).read_bytes()


@check
def text_that_the_main_font_lacks_is_set_in_another() -> None:
    if not tool("fc-list", ":lang=zh-cn"):
        raise Unavailable("packages:test")
    # Without a font for them, all Chinese characters are the same box.
    assert titled("航线") != titled("温度")
    titled("Traffic 航线", "a.pdf")
    assert {"Traffic", "航线"} <= set(tool("pdftotext", "a.pdf", "-").split())
    assert any("DejaVu" not in font for font in tool("pdffonts", "a.pdf").splitlines()[2:])


@check
def arabic_letters_are_joined_and_run_from_the_right() -> None:
    # Beh, seen and meem, and then their initial, medial and final forms, forced from the left.
    assert titled("\u0628\u0633\u0645") == titled("\u202d\ufee2\ufeb4\ufe91\u202c")


@check
def markup_quotes_and_line_breaks_stay_text() -> None:
    title = ["</text><script>alert(1)</script>", "\"a\" & 'b' ]]> \\ (#image1"]
    Path("a.csv").write_text('id,<i>x</i>,y,kind\na,1,1,<b>&amp;\na,2,2,<b>&amp;\n'
                             'b,1,2,"two\nrows"\nb,2,1,"two\nrows"\n')
    words = ["render", "a.csv", "grid=600x200", "x=2", "y=3", "group=kind", "clusters=group",
             "title=" + "\r\n".join(title), "ylabel=μ\x01\udcff<!--", "-o"]
    run(*words, "a.svg")
    root = ElementTree.parse("a.svg").getroot()
    assert {*title, "<i>x</i>", "μ \ufffd<!--", "<b>&amp; (1 line)", "two rows (1 line)"} <= set(
        texts_of("a.svg")), texts_of("a.svg")
    assert root.findtext(SVG + "title") == "\n".join(title)
    assert not any(element.tag in (SVG + "script", SVG + "b", SVG + "i") for element in root.iter())
    run(*words, "a.pdf")
    assert all(line in tool("pdftotext", "a.pdf", "-") for line in title)
    assert title[0] in tool("pdfinfo", "a.pdf")


@check
def axes_are_labelled_for_the_kind_of_data() -> None:
    for rows, option, expected in [
        ("id,lon,lat\na,170,-10\na,-170,10\n", "mu=1",
         {"175°E", "180°", "175°W", "0°", "4°S"}),
        ("id,when,price\na,2024-03-01T00:00Z,1\na,2024-03-02T00:00Z,1000\n", "y_scale=log",
         {"1 Mar 2024", "12:00", "when (UTC)", "price", "10", "100", "Lines per pixel"}),
    ]:
        Path("a.csv").write_text(rows)
        run("render", "a.csv", "-o", "a.svg", "grid=500x500", option)
        assert expected <= set(texts_of("a.svg")), texts_of("a.svg")


def query(path: str, sql: str) -> list[Any]:
    with closing(sqlite3.connect(path)) as database:
        return database.execute(sql).fetchall()


@check
def a_line_across_the_antimeridian_is_exported_on_both_sides() -> None:
    Path("a.csv").write_text("id,lon,lat\na,179,10\na,-179,10\n")
    for background in ["transparent", "ffffff"]:
        run("export", "a.csv", "-o", "a.mbtiles", "zooms=2", f"background={background}")
        tiles = query("a.mbtiles", "SELECT zoom_level, tile_column, 3 - tile_row FROM tiles")
        assert sorted(tiles) == [(2, 0, 1), (2, 3, 1)]
    metadata = dict(query("a.mbtiles", "SELECT name, value FROM metadata"))
    west, south, east, north = map(float, metadata["bounds"].split(","))
    assert (west, east) == (-180, 180) and south < 10 < north
    assert (metadata["minzoom"], metadata["maxzoom"], metadata["format"]) == ("2", "2", "png")


def peak_kilobytes(*words: str) -> int:
    # The address sanitizer would hold on to freed memory.
    sanitizer = os.environ.get("ASAN_OPTIONS", "") + ":quarantine_size_mb=0"
    process = subprocess.Popen([PROGRAM, *words], env={**os.environ, "ASAN_OPTIONS": sanitizer})
    _, process.returncode, usage = os.wait4(process.pid, 0)
    assert process.returncode == 0
    return usage.ru_maxrss


@check
def two_short_lines_far_apart_make_few_tiles_in_flat_memory() -> None:
    Path("a.csv").write_text("id,lon,lat\na,-120,40\na,-119.99,40.01\nb,130,-30\nb,130.01,-30\n")
    words = ["export", "a.csv", "-q", "--threads", "2", "-o", "a.mbtiles"]
    shallow = peak_kilobytes(*words, "zooms=0-6")
    assert peak_kilobytes(*words, "zooms=0-12") < shallow + 30000
    counts = query("a.mbtiles", "SELECT count(*) FROM tiles GROUP BY zoom_level")
    assert len(counts) == 13 and max(counts) <= (6,), counts


@check
def gdal_finds_exported_lines_at_their_place() -> None:
    Path("a.csv").write_text("id,lon,lat\na,8,47\na,9,47\nb,8,46\nb,8,46.5\n")
    run("export", "a.csv", "-o", "a.mbtiles", "zooms=0-8", "kernel=5")
    for place, inked in [("8.5 47", True), ("8 46.2", True), ("8.5 46.5", False)]:
        alpha = tool("gdallocationinfo", "-valonly", "-b", "4", "-wgs84", "a.mbtiles",
                     *place.split())
        assert (int(alpha) > 0) == inked, place
    corners = json.loads(tool("gdalinfo", "-json", "a.mbtiles"))["wgs84Extent"]["coordinates"][0]
    assert all(7.5 < x < 9.5 and 45.5 < y < 47.5 for x, y in corners)


def rows_of(path: str) -> list[dict[str, str]]:
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


@check
def an_evaluation_has_each_ablation_and_the_distortion_curve() -> None:
    lanes = sample()
    run("evaluate", lanes, "-o", "out", SMALL, "eta=2")
    overview = picture("out/ablation.png")
    variants = {"full": "", "plain": "shading=none", "no-structure": "sigma=0",
                "fixed-light": "light=315,60", "image-imin": "imin=image", "rgb": "shading=rgb",
                "rgb-scaled": "shading=rgb-scaled", "equalised": "shading=none scale=eq_hist",
                "lambertian": "shading=rgb sigma=0 light=315,60"}
    for name, words in variants.items():
        run("render", lanes, "-o", "expected.png", SMALL, "eta=2", "mu=1", *words.split())
        assert picture(f"out/{name}.png") == picture("expected.png"), name
        assert holds(overview, picture("expected.png")), name

    curve = rows_of("out/distortion.csv")
    assert [int(row["phi"]) for row in curve] == list(range(0, -41, -1))
    values = [float(row["delta_e"]) for row in curve]
    assert values[0] == 0 and values == sorted(values) and values[-1] > 1
    table = {row["picture"]: row["delta_e"] for row in rows_of("out/ablation.csv")}
    assert table["full.png"] == curve[20]["delta_e"]
    assert {row["lambertian_delta_e"] for row in curve} == {table["lambertian.png"]}
    assert {"Full method", "Lambertian baseline", "−40"} <= set(texts_of("out/distortion.svg"))
    assert "Lambertian baseline" in tool("pdftotext", "out/distortion.pdf", "-")
    colours = set(picture("out/distortion.png").crop((100, 60, 700, 440)).getdata())
    assert {(0x1f, 0x5f, 0xb4, 255), (0xd9, 0x5f, 0x02, 255)} <= colours


main()
