"""A fleet of hosts behind one server on loopback, each with a node exporter's CPU counters."""

import random
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any

HOSTS = [f"web-{number:02}:9100" for number in range(24)]


class Host:
    """Its counters move on at each scrape, so a late scrape does not change their ratio."""

    def __init__(self, name: str) -> None:
        self.random = random.Random(name)
        self.load = 0.3 + 0.004 * HOSTS.index(name)
        self.busy = self.idle = 0.0
        self.is_up = True

    def scrape(self) -> str:
        load = self.load + self.random.uniform(-0.02, 0.02)
        self.busy += load
        self.idle += 1 - load
        return (f'node_cpu_seconds_total{{cpu="0",mode="user"}} {self.busy}\n'
                f'node_cpu_seconds_total{{cpu="0",mode="idle"}} {self.idle}\n')


class Exporter(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    wbufsize = -1  # one packet for the headers and the body
    server: "Fleet"

    def handle(self) -> None:
        with suppress(ConnectionError):  # Prometheus gave up on a scrape, or was killed
            super().handle()

    def do_GET(self) -> None:
        host = self.server.hosts[self.path[1:]]
        body = host.scrape().encode() if host.is_up else b""
        self.send_response(200 if body else 503)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_: Any) -> None:
        pass


class Fleet(ThreadingHTTPServer):
    request_queue_size = 2 * len(HOSTS)

    def __init__(self) -> None:
        super().__init__(("127.0.0.1", 0), Exporter)
        self.hosts = {name: Host(name) for name in HOSTS}
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def scrape_config(self) -> str:
        """An entry for the end of Prometheus's scrape_configs."""
        return "  - job_name: node\n    static_configs:\n" + "".join(
            f"      - targets: ['127.0.0.1:{self.server_port}']\n"
            f"        labels: {{instance: '{name}', __metrics_path__: '/{name}'}}\n"
            for name in HOSTS)
