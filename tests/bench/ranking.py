"""The fast ranking against the all-pairs definition, as tests/ranking/measure finds them."""

import json
import subprocess
from pathlib import Path

import report
from client import require
from settings import Settings


def measure(settings: Settings, name: str, file: Path) -> list[str | float]:
    report.progress(f"ranking {name}")
    done = subprocess.run([settings.build / "tests/ranking/measure", file],
                          capture_output=True, text=True, check=False)
    require(done.returncode == 0, f"measure failed on {name}: {done.stderr}")
    found = json.loads(done.stdout)
    row = [name, f"{found['lines']:,}", found["fast_seconds"] * 1000, f"{found['subjects']:,}",
           f"{found['spearman']:.4f}"]
    if "times_faster" not in found:
        return [*row, "-", "-", "-"]
    return [*row, f"{found['top_overlap']:.1%}", found["literal_seconds"] * 1000,
            found["times_faster"]]


def run(settings: Settings) -> None:
    report.heading("The ranking against its definition")
    report.paragraph(
        "One run of each, on the same threads. Targets: a Spearman correlation of 0.99 and 85% of "
        "the top 5% of outliers; 50 times faster at 10,000 lines; and above 20,000 lines, 0.98 on "
        "a random 200.")
    files = settings.workloads()
    if not settings.only and not settings.quick:
        files["lanes-1m"] = settings.lanes(1_000_000, 50)
    report.table(["Workload", "Lines", "Fast, ms", "Lines checked", "Spearman", "Top 5% shared",
                  "All pairs, ms", "Times faster"],
                 (measure(settings, name, file) for name, file in files.items()))
