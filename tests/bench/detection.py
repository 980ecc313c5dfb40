"""How well each score finds the labelled or planted anomalies in a folder of sets.

A set is NAME.csv or NAME.csv.gz, with the id first and x and y last. Beside it is NAME.labels.csv
(id, anomalous) or NAME.faults.csv (id, fault, from, to).
"""

import io
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import report
from client import require
from daemon import Daemon
from ground import Views, read_lines
from settings import Settings

try:
    from sklearn.ensemble import IsolationForest
    from sklearn.neighbors import LocalOutlierFactor, NearestNeighbors
except ImportError:
    NearestNeighbors = None

FEATURES, NEIGHBOURS, LOF_NEIGHBOURS = 64, 5, 20
BRIEF_FAULTS = {"spike", "pegged", "stuck", "detour", "loop", "zigzag", "crawling"}


def read_table(source: Any) -> pd.DataFrame:
    return pd.read_csv(source, index_col=0, dtype={0: str}, keep_default_na=False,
                       na_values={"from": "", "to": ""})


def features_of(x: Any, y: Any, is_series: bool) -> Any:
    """Values at even steps of x, or for a track points at even steps along it."""
    along = x if is_series else np.cumsum(np.hypot(np.diff(x, prepend=x[0]),
                                                   np.diff(y, prepend=y[0])))
    axes = [y] if is_series else [x, y]
    places = np.linspace(along[0], along[-1], FEATURES // len(axes))
    return np.concatenate([np.interp(places, along, axis) for axis in axes])


def peer_scores(file: Path, description: dict[str, Any]) -> pd.DataFrame:
    lines = read_lines(file, Views(description, None))
    ids = pd.read_csv(file, usecols=[0], dtype=str, keep_default_na=False)
    ends = np.flatnonzero(lines.x.isna())
    require(len(ends) == description["lines"], f"{file.name} has lines that break")
    x, y = lines.x.to_numpy(), lines.y.to_numpy()
    vectors = np.array([features_of(x[start:end], y[start:end], description["kind"] == "series")
                        for start, end in zip([0, *(ends[:-1] + 1)], ends)])
    distances, _ = NearestNeighbors(n_neighbors=NEIGHBOURS).fit(vectors).kneighbors()
    return pd.DataFrame({
        "Fifth nearest": distances[:, -1],
        "LOF": -LocalOutlierFactor(LOF_NEIGHBOURS).fit(vectors).negative_outlier_factor_,
        "Isolation forest": -IsolationForest(random_state=1).fit(vectors).score_samples(vectors),
    }, index=ids.iloc[:, 0].unique())


@dataclass
class Scored:
    scores: pd.DataFrame  # a column for each score, by id
    anomalies: pd.DataFrame  # anomalies.csv


def score(daemon: Daemon, file: Path) -> Scored:
    description = daemon.upload(file).json()
    anomalies = read_table(io.BytesIO(daemon.get("anomalies.csv").body))
    ranking = read_table(io.BytesIO(daemon.get("ranking.csv").body))
    scores = pd.DataFrame({"Anomaly": anomalies.anomaly, "Outlierness": ranking.outlierness})
    if NearestNeighbors:
        scores = scores.join(peer_scores(file, description))
    require(scores.notna().all(axis=None), f"{file.name}: the scores are not of the same lines")
    return Scored(scores, anomalies)


def roc_auc(scores: pd.Series, odd: pd.Series) -> float:
    """The chance that an anomaly scores above a normal line, with ties counted half."""
    count = odd.sum()
    return float((scores.rank()[odd].sum() - count * (count + 1) / 2) / count / (~odd).sum())


def show_labelled(sets: dict[str, tuple[Scored, pd.Series]]) -> None:
    aucs = pd.DataFrame({name: scored.scores.apply(roc_auc, odd=odd)
                         for name, (scored, odd) in sets.items()}).T
    sizes = [f"{len(odd):,} / {odd.sum()}" for _, odd in sets.values()]
    aucs.loc["Mean"] = aucs.mean()
    report.paragraph("ROC AUC:")
    report.table(["Set", "Lines / anomalous", *aucs.columns],
                 ([name, size, *(f"{auc:.3f}" for auc in row)]
                  for (name, row), size in zip(aucs.iterrows(), [*sizes, ""])))


def count_located(daemon: Daemon, anomalies: pd.DataFrame, brief: pd.DataFrame) -> int:
    """A stretch must overlap the planted one, and be no longer than twice it and a tenth of the
    line."""
    durations = [daemon.get(f"line?id={line}").json()["properties"]["duration"]
                 for line in brief.index]
    found = anomalies.loc[brief.index]
    longest = 2 * (brief["to"] - brief["from"]) + np.array(durations) / 10
    return int(((found["from"] <= brief["to"]) & (found["to"] >= brief["from"])
                & (found["to"] - found["from"] <= longest)).sum())


def planted_row(daemon: Daemon, file: Path, faults: pd.DataFrame) -> dict[str, str]:
    scored = score(daemon, file)
    row = {"Lines / faults": f"{len(scored.scores):,} / {len(faults)}"}
    for name, scores in scored.scores.items():
        row[name] = str(scores.nlargest(2 * len(faults)).index.isin(faults.index).sum())
    flagged = scored.anomalies.flagged
    brief = faults[faults.fault.isin(BRIEF_FAULTS)]
    row["Faults flagged"] = str(flagged[faults.index].sum())
    row["Others flagged"] = str(flagged.drop(faults.index).sum())
    located = count_located(daemon, scored.anomalies, brief)
    row["Brief faults located"] = f"{located} of {len(brief)}"
    # The same fleet with no faults.
    clean = Path(daemon.folder.name, "clean.csv")
    read_table(file).drop(faults.index).to_csv(clean)
    daemon.upload(clean)
    row["Flagged without the faults"] = str(daemon.get("anomalies?limit=1").json()["flagged"])
    return row


def run(settings: Settings) -> None:
    report.heading("Finding anomalies")
    labelled: dict[str, tuple[Scored, pd.Series]] = {}
    planted: dict[str, dict[str, str]] = {}
    with Daemon(settings.program) as daemon:
        for file in sorted([*settings.labelled.glob("*.csv"), *settings.labelled.glob("*.csv.gz")]):
            name = file.name.removesuffix(".gz").removesuffix(".csv")
            labels, faults = (file.with_name(f"{name}.{kind}.csv") for kind in ["labels", "faults"])
            if labels.exists():
                scored = score(daemon, file)
                odd = read_table(labels).anomalous.reindex(scored.scores.index, fill_value=0) != 0
                require(odd.any() and not odd.all(), f"{labels.name} marks no line, or all")
                labelled[name] = scored, odd
            elif faults.exists():
                planted[name] = planted_row(daemon, file, read_table(faults))
    if not labelled and not planted:
        report.paragraph("There are no labelled sets. Name a folder of them with `--labelled`.")
    if labelled:
        show_labelled(labelled)
    if planted:
        report.paragraph("Of k planted faults, those in each score's top 2k:")
        report.table(["Set", *next(iter(planted.values()))],
                     ([name, *row.values()] for name, row in planted.items()))
    report.paragraph(f"scikit-learn's detectors see {FEATURES} numbers from each line."
                     if NearestNeighbors else "Python cannot import scikit-learn.")
