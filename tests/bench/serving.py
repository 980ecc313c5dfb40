"""Cached tiles: their rate against nginx's for a file, and their latency while renders run."""

import os
import re
import shutil
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from statistics import quantiles

import report
from client import Client, require
from crowd import Crowd
from daemon import DATASET, Daemon
from ground import Views, choose_tiles, read_lines
from settings import LANES_ZOOM, Settings

CONNECTIONS = 32
# Like the daemon, nginx uses every core and writes a log line for each request.
NGINX = """
daemon off; worker_processes auto; pid nginx.pid; events {{}}
http {{
    sendfile on; tcp_nopush on; open_file_cache max=16; keepalive_requests 100000000;
    access_log access.log; default_type image/png;
    client_body_temp_path temp; proxy_temp_path temp; fastcgi_temp_path temp;
    uwsgi_temp_path temp; scgi_temp_path temp;
    server {{ listen 127.0.0.1:{port}; root .; }}
}}
"""


def find(program: str) -> str | None:
    return shutil.which(program, path=os.environ["PATH"] + ":/usr/sbin")


@contextmanager
def nginx_serving(folder: Path) -> Iterator[int]:
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    (folder / "nginx.conf").write_text(NGINX.format(port=port))
    folder.chmod(0o755)  # under root, its workers run as nobody
    with subprocess.Popen([str(find("nginx")), "-p", folder, "-c", "nginx.conf",
                           "-e", "stderr"]) as nginx:
        try:
            while not (folder / "nginx.pid").exists():
                require(nginx.poll() is None, "nginx did not start")
                time.sleep(0.05)
            yield port
        finally:
            nginx.terminate()


def wrk(port: int, path: str, seconds: int) -> float:
    output = subprocess.check_output(
        ["wrk", "-t1", f"-c{CONNECTIONS}", f"-d{seconds}s", f"http://127.0.0.1:{port}{path}"],
        text=True)
    require(not re.search("Non-2xx|Socket errors", output), f"wrk met errors:\n{output}")
    return float(output.split("Requests/sec:")[1].split()[0])


def compare_rates(settings: Settings, daemon: Daemon, tile: str) -> None:
    if not find("wrk") or not find("nginx"):
        report.paragraph("The rate was not measured: it needs wrk and nginx.")
        return
    png = daemon.client.get(tile).body
    folder = settings.scratch
    (folder / "tile.png").write_bytes(png)
    seconds = 1 if settings.quick else 4
    with nginx_serving(folder) as port:
        with closing(Client(port)) as client:
            require(client.get("/tile.png").body == png, "nginx serves other bytes")
        ours, theirs = report.medians(
            {"linelight": lambda: wrk(daemon.port, tile, seconds),
             "nginx": lambda: wrk(port, "/tile.png", seconds)}, min(settings.runs, 5))
    report.paragraph(f"`wrk -t1 -c{CONNECTIONS} -d{seconds}s` on a tile of {len(png):,} bytes. "
                     "Both servers log every request to a file.")
    report.table(["linelight, requests/s", "nginx, requests/s", "Share", "At least 0.5"],
                 [[ours, theirs, ours / theirs, report.verdict(ours >= theirs / 2)]])


def latencies(daemon: Daemon, paths: dict[str, str], count: int) -> dict[str, list[float]]:
    times: dict[str, list[float]] = {name: [] for name in paths}
    for _ in range(count):
        for name, path in paths.items():
            time.sleep(0.003)
            times[name].append(daemon.client.get(path).ms)
    return times


def compare_latencies(settings: Settings, daemon: Daemon, views: Views, tile: str) -> None:
    paths = {"/healthz": "/healthz", "cached tile": tile}
    count, clients = 100 if settings.quick else 1000, 4 * report.cores()

    def render(client: Client, turn: int) -> None:
        views.made = turn
        client.get(f"{DATASET}/{views.new_render()}")

    idle = latencies(daemon, paths, count)
    with Crowd(daemon.port, {"renders": (clients, render)}) as crowd:
        busy = latencies(daemon, paths, count)
    renders = crowd.done("renders")
    report.paragraph(f"Latency in ms over {count:,} requests each, idle and while {clients} "
                     f"clients ask for new views of {views.width}x{views.height} "
                     f"({renders} were drawn).")
    rows: list[list[str | float]] = []
    for name in paths:
        calm, loaded = (quantiles(times[name], n=100, method="inclusive") for times in (idle, busy))
        rows.append([name, calm[49], calm[98], loaded[49], loaded[98], max(busy[name]),
                     report.verdict(loaded[98] - calm[98] <= 10)])
    report.table(["Request", "Idle, median", "Idle, 99%", "Busy, median", "Busy, 99%",
                  "Busy, worst", "99% within 10 ms"], rows)


def run(settings: Settings) -> None:
    report.heading("Serving cached tiles")
    file = settings.lanes()
    side = 1024 if settings.quick else 4096
    with Daemon(settings.program) as daemon:
        views = Views(daemon.upload(file).json(), (side, side))
        [route] = choose_tiles(read_lines(file, views), views, LANES_ZOOM, 1)
        tile = f"{DATASET}/{route}"
        daemon.client.get(tile)
        compare_rates(settings, daemon, tile)
        compare_latencies(settings, daemon, views, tile)
