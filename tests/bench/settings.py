"""What every section shares: the sizes, and the files to upload."""

import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import made_up

LANES_SIZE = (1059, 864)
LANES_ZOOM = 4


@dataclass
class Settings:
    build: Path
    corpus: Path
    labelled: Path
    scratch: Path
    quick: bool
    runs: int
    only: list[str]  # the workloads to keep; all if empty
    release: Path | None  # an earlier program, to upload beside

    @property
    def program(self) -> Path:
        return self.build / "linelight"

    def lanes(self, lines: int = 10_000, points: int = 100) -> Path:
        return self.sample("lanes", lines, points)

    def sample(self, name: str, lines: int, points: int) -> Path:
        """As CSV. A quick run has a hundredth of the lines."""
        lines //= 100 if self.quick else 1
        file = self.scratch / f"{name}-{lines}x{points}.csv"
        if not file.exists():
            with file.open("wb") as output:
                subprocess.run(
                    [self.program, "sample", name, f"lines={lines}", f"points={points}"],
                    stdout=output, check=True)
        return file

    def shaped(self, shape: made_up.Shape, lines: int) -> Path:
        lines //= 100 if self.quick else 1
        file = self.scratch / f"{shape.__name__}-{lines}.csv"
        if not file.exists():
            made_up.write(file, shape, lines)
        return file

    def sticks(self, lines: int, shuffled: bool) -> Path:
        """Lines of two points a few pixels apart, all over the plane, as CSV."""
        lines //= 100 if self.quick else 1
        file = self.scratch / f"sticks-{lines}{'-shuffled' if shuffled else ''}.csv"
        random = np.random.default_rng(1)
        starts = random.random((lines, 1, 2)) * 1000
        points = np.hstack([starts, starts + random.normal(0, 3, starts.shape)]).reshape(-1, 2)
        rows = np.column_stack([np.arange(2 * lines) // 2, points])
        np.savetxt(file, random.permutation(rows) if shuffled else rows, "%d,%.2f,%.2f",
                   header="id,x,y", comments="")
        return file

    def corpus_files(self) -> dict[str, Path]:
        return {file.name.split(".")[0]: file for file in sorted(self.corpus.glob("*.csv*"))}

    def workloads(self) -> dict[str, Path]:
        """Tidy CSV files by name. A quick run takes a corpus file only when it is named."""
        samples = {"lanes": 10_000, "lanes-100k": 100_000}
        files = self.corpus_files()
        names = self.only or [*samples, *([] if self.quick else files)]
        for name in names:
            if name not in samples and name not in files:
                raise SystemExit(f"There is no workload '{name}', but {[*samples, *files]}")
        return {name: self.lanes(samples[name]) if name in samples else files[name]
                for name in names}
