"""Times the daemon over HTTP, and prints Markdown. docs/development.md explains its use."""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import detection
import filters
import live
import million
import options
import ranking
import ratios
import reading
import report
import rival
import scaling
import serving
import stalls
from client import Unsound
from settings import Settings

SECTIONS = {
    "ratios": ratios.run,
    "million": million.run,
    "ten-million": million.run_ten_million,
    "long": options.run_long_series,
    "column": options.run_column,
    "colors": options.run_colors,
    "clusters": scaling.run_clusters,
    "scaling": scaling.run_lines,
    "short": scaling.run_short_lines,
    "large": scaling.run_large,
    "csv": reading.run,
    "serving": serving.run,
    "stalls": stalls.run,
    "ranking": ranking.run,
    "anomalies": detection.run,
    "anomaly-time": scaling.run_anomalies,
    "filters": filters.run,
    "live": live.run,
    "live-soak": live.run_soak,
}


def parse_arguments() -> argparse.Namespace:
    source = Path(__file__).resolve().parents[2]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION",
                        help=f"any of {', '.join(SECTIONS)}; all by default")
    parser.add_argument("--quick", action="store_true",
                        help="tiny sizes, to see that the benchmark works")
    parser.add_argument("--runs", type=int, help="timed runs for each median (11; 2 if quick)")
    parser.add_argument("--only", action="append", default=[], metavar="WORKLOAD",
                        help="lanes, lanes-100k or a corpus file's name, or for the million "
                             "lanes, noisy or even; may be repeated")
    parser.add_argument("--build", type=Path, default=source / "build", help="the build folder")
    parser.add_argument("--release", type=Path, help="an earlier program, to upload beside")
    parser.add_argument("--corpus", type=Path, default=source.parent / "shared/data/corpus",
                        help="a folder of tidy CSV files, with the id first and x and y last")
    parser.add_argument("--labelled", type=Path, default=source.parent / "shared/data/labelled",
                        help="a folder of such files, each with NAME.labels.csv or NAME.faults.csv")
    arguments = parser.parse_args()
    for name in arguments.sections:
        if name not in SECTIONS:
            parser.error(f"there is no section '{name}', but {', '.join(SECTIONS)}")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    status = 0
    with tempfile.TemporaryDirectory(prefix="linelight-bench-") as scratch:
        settings = Settings(arguments.build.resolve(), arguments.corpus, arguments.labelled,
                            Path(scratch), arguments.quick,
                            arguments.runs or (2 if arguments.quick else 11), arguments.only,
                            arguments.release and arguments.release.resolve())
        version = subprocess.check_output([settings.program, "--version"], text=True)
        report.heading(f"Benchmark of {version.splitlines()[0]}", 1)
        report.paragraph(f"{report.hardware()}. Medians of up to {settings.runs} interleaved runs. "
                         + rival.describe())
        if settings.quick:
            report.paragraph("**A quick run: the sizes are tiny, and the figures mean nothing.**")
        for name in arguments.sections or SECTIONS:
            try:
                SECTIONS[name](settings)
            except Unsound as fault:
                report.paragraph(f"**The section `{name}` stopped: {fault}**")
                status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
