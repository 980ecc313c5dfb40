#!/usr/bin/python3
"""Runs the recipes of docs/prometheus.md on a real Prometheus, with every duration a hundredth.

The checks are the steps of one story, so the first that fails ends it.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import traceback
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from fleet import HOSTS, Fleet
from servers import Daemon, Prometheus, wait_for

PAGE = Path(os.environ["LINELIGHT_SOURCE"], "docs/prometheus.md").read_text()
SPEED = 100
SETTLED_POINTS = 32  # of each line: among the first few, chance alone can flag one
RECORDED = "instance:node_cpu_busy:ratio"
VANISHING, FAULTY = HOSTS[15], HOSTS[7]

# A rule's samples keep one step, so its line would break at an outage even with no stale marker.
# Each target is scraped at moments of its own, and there only a marker breaks a line so soon.
RAW_WRITE = """remote_write:
  - url: http://127.0.0.1:8080/v1/datasets/raw/remote-write?id=instance
    authorization: {credentials_file: linelight-write-token}
    write_relabel_configs: [{source_labels: [mode], regex: idle, action: keep}]
    queue_config: {batch_send_deadline: 30s}
"""


def hasten(text: str) -> str:
    seconds = {"s": 1, "m": 60, "h": 3600}
    text = re.sub(r"\b(\d+)([smh])\b",
                  lambda found: f"{int(found[1]) * seconds[found[2]] * 1000 // SPEED}ms", text)
    return text.replace(" * 60\n", f" * {60 / SPEED}\n")


def promtool(*words: str, **options: Any) -> None:
    result = subprocess.run(["promtool", *words], capture_output=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr


def id_of(host: str) -> str:
    return f'{RECORDED}{{instance="{host}",job="node"}}'


class Story:
    def __init__(self, cleanup: ExitStack) -> None:
        self.cleanup = cleanup
        self.folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory()))
        self.fleet = cleanup.enter_context(Fleet())
        self.daemon = Daemon(self.folder)
        self.prometheus = Prometheus(self.folder)

    def parts(self, host: str, dataset: str = "cpu") -> list[list[list[float]]]:
        line = id_of(host) if dataset == "cpu" else host
        geometry = self.daemon.ask("/line", dataset, id=line, fresh="true")["geometry"]
        parts = geometry["coordinates"]
        # GeoJSON has a lone point twice.
        return [part[:1] if part == [part[0]] * 2 else part
                for part in ([parts] if geometry["type"] == "LineString" else parts)]

    def wait_until_past(self, moment: float, host: str, dataset: str = "cpu") -> None:
        wait_for(f"a later point of {host}", lambda: self.parts(host, dataset)[-1][-1][0] > moment)

    def promtool_accepts_the_recipes(self) -> None:
        self.daemon.start()
        self.cleanup.callback(self.daemon.kill)
        files: dict[str, str] = {}
        for name, text in re.findall(r"```yaml\n# (\S+)\n(.*?)```", PAGE, re.S):
            text = text.replace("remote_write:\n", RAW_WRITE)
            text = text.replace("127.0.0.1:8080", self.daemon.address)
            files[name] = files.get(name, "") + text.replace("/etc/prometheus", str(self.folder))
        files["prometheus.yml"] += self.fleet.scrape_config()
        for is_hastened in False, True:
            for name, text in files.items():
                (self.folder / name).write_text(hasten(text) if is_hastened else text)
            promtool("check", "config", "prometheus.yml", cwd=self.folder)

    def the_fleet_arrives_and_nothing_else(self) -> None:
        self.prometheus.start()
        self.cleanup.callback(self.prometheus.kill)
        wait_for("every host", lambda: self.daemon.ask("")["lines"] >= len(HOSTS))
        lines = self.daemon.ask("/ranking", fresh="true")["lines"]
        assert {line["id"]: line["attributes"] for line in lines} == {
            id_of(host): {"__name__": RECORDED, "instance": host, "job": "node"} for host in HOSTS}

    def no_sample_is_lost_or_doubled_when_the_daemon_is_killed(self) -> None:
        retries = "prometheus_remote_storage_samples_retried_total"
        before = self.prometheus.count(retries)
        self.daemon.kill()
        wait_for("a retry", lambda: self.prometheus.count(retries) > before)
        time.sleep(1)
        self.daemon.start()
        end = time.time() + 1
        for host in HOSTS:
            self.wait_until_past(end, host)
            series, = self.prometheus.query(id_of(host) + "[1h]")
            sent = [[at, float(value)] for at, value in series["values"] if at <= end]
            stored = [point for part in self.parts(host) for point in part if point[0] <= end]
            assert stored == sent, (host, stored, sent)

    def a_sound_fleet_fires_no_alert(self) -> None:
        wait_for("enough points to judge by", lambda: self.daemon.ask("")["points"] >=
                 SETTLED_POINTS * len(HOSTS))
        wait_for("scores for longer than the alert waits", lambda: self.prometheus.query(
            f"count_over_time((linelight_anomaly_lines == {len(HOSTS)})[3s:300ms]) >= 9"))
        fired = self.prometheus.query('ALERTS{alertname="OddHost",alertstate="firing"}')
        assert not fired, fired

    def a_planted_fault_fires_the_alert_which_names_the_host_and_the_reason(self) -> None:
        self.fleet.hosts[FAULTY].load = 0.9
        alerts = wait_for("the alert", lambda: self.prometheus.firing("OddHost"))
        assert [alert["labels"]["line_instance"] for alert in alerts] == [FAULTY], alerts
        seen = self.prometheus.query(
            f"linelight_anomaly_info{{id='{id_of(FAULTY)}',reason!='normal'}}[1h]")
        assert alerts[0]["annotations"]["summary"] in [
            f"{FAULTY} is unlike the other hosts: {one['metric']['reason']}" for one in seen
        ], alerts

    def promtool_accepts_the_metrics_and_the_page_names_them(self) -> None:
        text = self.daemon.get("/v1/datasets/cpu/metrics", clusters="2", group_by="instance")
        promtool("check", "metrics", input=text)
        assert set(re.findall(r"^# TYPE (\w+)", text.decode(), re.M)) == set(
            re.findall(r"`(linelight_\w+)`", PAGE))

    def a_stale_marker_breaks_the_line_of_a_host_that_vanishes(self) -> None:
        self.fleet.hosts[VANISHING].is_up = False
        left = time.time()
        wait_for("the series to go stale", lambda: not self.prometheus.query(id_of(VANISHING)))
        back = time.time()
        self.fleet.hosts[VANISHING].is_up = True
        # The rule outlasts the host by its window. A scrape from just before `back` may succeed.
        for dataset, gone in ("cpu", back), ("raw", (left + back) / 2):
            self.wait_until_past(gone, VANISHING, dataset)
            unbroken = [host for host in HOSTS if any(
                part[0][0] < gone < part[-1][0] for part in self.parts(host, dataset))]
            assert unbroken and VANISHING not in unbroken, (gone, self.parts(VANISHING, dataset))
            assert self.parts(VANISHING, dataset)[0][0][0] < gone

    def a_fleet_that_falls_silent_fires_the_other_alert(self) -> None:
        wait_for("fresh points", lambda: not self.prometheus.firing("NoNewPoints"))
        for host in self.fleet.hosts.values():
            host.is_up = False
        alert, = wait_for("the alert", lambda: self.prometheus.firing("NoNewPoints"))
        assert alert["annotations"]["summary"] == "The dataset cpu has stopped growing", alert
        assert self.prometheus.count("prometheus_remote_storage_samples_failed_total") == 0


STEPS = [
    Story.promtool_accepts_the_recipes,
    Story.the_fleet_arrives_and_nothing_else,
    Story.no_sample_is_lost_or_doubled_when_the_daemon_is_killed,
    Story.a_sound_fleet_fires_no_alert,
    Story.a_planted_fault_fires_the_alert_which_names_the_host_and_the_reason,
    Story.promtool_accepts_the_metrics_and_the_page_names_them,
    Story.a_stale_marker_breaks_the_line_of_a_host_that_vanishes,
    Story.a_fleet_that_falls_silent_fires_the_other_alert,
]


def main() -> int:
    for program in "prometheus", "promtool":
        if not shutil.which(program):
            print(f"ok the recipes work # SKIP lacks program:{program}")
            return 0
    with ExitStack() as cleanup:
        story = Story(cleanup)
        for step in STEPS:
            try:
                step(story)
            except Exception:
                traceback.print_exc()
                for log in story.folder.glob("*.log"):
                    print(log.name, *log.read_text().splitlines()[-20:], sep="\n# ")
                print("not ok", step.__name__)
                return 1
            print("ok", step.__name__, flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
