"""A small dataset's uncached tiles, while other clients force slow work on large ones."""

import time
from pathlib import Path
from statistics import median, quantiles

import report
from client import Client, require
from crowd import Act, Crowd
from daemon import Daemon
from ground import Views, choose_tiles, read_lines
from settings import LANES_ZOOM, Settings

SMALL_LINES, LARGE_LINES, LARGE_POINTS = 1_000, 100_000, 50
# The first stays in memory. The other two do not fit there together.
LARGE = ["/v1/datasets/warm", "/v1/datasets/cold-0", "/v1/datasets/cold-1"]
TILE = "tiles/4/7/6.png"
# So many clients ask for each ranking and each phi, as a map does for its tiles.
MAP_CLIENTS = 6
COUNTERS = ["linelight_rankings_computed_total", "linelight_dataset_loads_total"]


def upload_all(settings: Settings, database: Path) -> tuple[Views, list[str], int]:
    """Gives a large dataset's views, the small one's tiles, and a --datasets-mb that holds the
    small one and two of the large."""
    with Daemon(settings.program, "--db", str(database)) as daemon:
        for radius, path in enumerate(LARGE, 4):  # the same lines would be loaded only once
            reply = daemon.client.request("PUT", f"{path}?radius={radius}",
                                          settings.lanes(LARGE_LINES, LARGE_POINTS))
        megabytes = daemon.metric("linelight_datasets_loaded_bytes") / len(LARGE) / 2**20
        file = settings.lanes(SMALL_LINES)
        views = Views(daemon.upload(file).json(), None)
        tiles = choose_tiles(read_lines(file, views), views, LANES_ZOOM, 8)
        small = daemon.metric("linelight_datasets_loaded_bytes") / 2**20 - len(LARGE) * megabytes
        return Views(reply.json(), None), list(tiles), int(2.6 * megabytes + small)


def slow_work(settings: Settings, views: Views) -> dict[str, tuple[int, Act]]:
    def rank(client: Client, turn: int) -> None:
        views.made = turn // MAP_CLIENTS
        client.get(f"{LARGE[0]}/{TILE}?rank_bbox={views.new_bbox()}")

    def find_phi(client: Client, turn: int) -> None:
        client.get(f"{LARGE[0]}/{TILE}?phi=auto&max_delta_e={3 + turn // MAP_CLIENTS / 1000}")

    def load_and_cluster(client: Client, turn: int) -> None:
        stages = client.get(f"{LARGE[1 + turn % 2]}/{TILE}?clusters=5").stages()
        require("clusters" in stages or settings.quick, "a load was not cold")

    return {"rankings": (MAP_CLIENTS, rank), "phi": (MAP_CLIENTS, find_phi),
            "clusterings": (1, load_and_cluster)}


def time_tiles(daemon: Daemon, tiles: list[str], rounds: int) -> dict[str, list[float]]:
    times: dict[str, list[float]] = {tile: [] for tile in tiles}
    for _ in range(rounds):
        for tile in tiles:
            time.sleep(0.005)
            reply = daemon.get(tile)
            require("density" in reply.stages(), f"{tile} was not drawn")
            times[tile].append(reply.ms)
    return times


def run(settings: Settings) -> None:
    report.heading("Tiles beside slow work")
    database = settings.scratch / "stalls.db"
    views, tiles, datasets_mb = upload_all(settings, database)
    rounds = 10 if settings.quick else 500
    with Daemon(settings.program, "--db", str(database), "--cache-mb", "0",
                "--datasets-mb", str(datasets_mb)) as daemon:
        daemon.client.get(f"{LARGE[0]}/{TILE}")
        idle = time_tiles(daemon, tiles, rounds // 10)
        before = [daemon.metric(name) for name in COUNTERS]
        with Crowd(daemon.port, slow_work(settings, views)) as crowd:
            busy = time_tiles(daemon, tiles, rounds)
        rankings, loads = (daemon.metric(name) - old for name, old in zip(COUNTERS, before))
    require(rankings and loads, "no ranking or no load was forced")
    report.paragraph(
        f"{rounds * len(tiles):,} uncached tiles of {SMALL_LINES:,} lines, each against its own "
        f"median on the idle daemon. Meanwhile, on {views.lines:,} lines, other clients forced "
        f"{rankings:.0f} rankings, {crowd.done('phi') // MAP_CLIENTS} searches for `phi`, "
        f"{loads:.0f} loads and {crowd.done('clusterings')} clusterings.")
    ratios = [ms / median(idle[tile]) for tile in tiles for ms in busy[tile]]
    cuts = quantiles(ratios, n=100, method="inclusive")
    report.table(["Idle, median ms", "Busy over idle, median", "99%", "Worst", "99% at most 5"],
                 [[median(ms for tile in tiles for ms in idle[tile]), cuts[49], cuts[98],
                   max(ratios), report.verdict(cuts[98] <= 5)]])
