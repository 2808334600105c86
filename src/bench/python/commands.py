"""Whole commands beside pandas with scikit-learn."""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

import pandas as pd
from sklearn.metrics import adjusted_rand_score
from sklearn.mixture import GaussianMixture

HOME = Path(__file__).parents[3]
K = 4


def timed(command: Sequence[object]) -> tuple[float, str]:
    start = time.perf_counter()
    done = subprocess.run([str(part) for part in command], capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(done.stderr)
    return time.perf_counter() - start, done.stdout


def agreement(table: pd.DataFrame) -> str:
    regular = table[table.label > 0]
    return f"ARI {adjusted_rand_score(regular.label, regular.prediction):.3f}"


def result(summary: str, output: Path) -> str:
    """Of predictions that were written with their labels, also how right they are."""
    found = json.loads(summary)
    words = f"k = {found['k']}, {100 * found['outliers'] / found['rows']:.1f}% flagged"
    parts = sorted(output.glob("predictions/part-*"))
    if not parts:
        return words
    table = pd.concat(pd.read_csv(part, usecols=["label", "prediction"]) for part in parts)
    return f"{words}, {agreement(table)}"


def peer(source: Path, output: Path) -> None:
    """The third command's job: read, fit, score and write. It flags nothing."""
    start = time.perf_counter()
    table = pd.read_csv(source)
    features = table.drop(columns="label").to_numpy()
    read = time.perf_counter()
    model = GaussianMixture(K, random_state=1).fit(features)
    fitted = time.perf_counter()
    shares = pd.DataFrame(model.predict_proba(features)).add_prefix("probability_")
    table = table.assign(prediction=shares.to_numpy().argmax(axis=1)).join(shares)
    table.to_csv(output, index=False)
    whole = time.perf_counter() - start
    fit = fitted - read
    print(f"\npandas and scikit-learn: {whole:.1f} s, the fit {fit:.1f} s; {agreement(table)}")


def main(rows: int, work: Path) -> None:
    os.environ["XDG_CACHE_HOME"] = str(work / "cache")
    ours = HOME / "bin/robustmix"
    parquet, text, output = work / "amounts.parquet", work / "amounts.csv", work / "output"
    timed([ours, "simulate", "LogNormalOverlapping", "--rows", rows, "--output", parquet])
    pd.read_parquet(parquet).to_csv(text, index=False, float_format="%.6f")
    write = ["--output", output, "--overwrite"]
    small = [HOME / "examples/machines.csv", *write]
    first = timed([ours, "fit", *small])[0]
    print(f"The first command of all, which records the class archive: {first:.1f} s\n")
    print("| Command | Seconds | Result |\n|---|---|---|")
    commands: list[tuple[str, Sequence[object], int]] = [
        ("600 rows, `--output`", small, 5),
        ("CSV, `--k 4`", [text, "--exclude", "label", "--k", K], 1),
        ("Parquet, k chosen", [parquet, "--exclude", "label"], 1),
        ("CSV, `--k 4 --output`", [text, "--exclude", "label", "--k", K, *write], 1),
    ]
    for name, arguments, rounds in commands:
        runs = [timed([ours, "fit", *arguments, "--json"]) for _ in range(rounds)]
        seconds = statistics.median(taken for taken, _ in runs)
        print(f"| {name} | {seconds:.1f} | {result(runs[-1][1], output)} |", flush=True)
    peer(text, work / "peer.csv")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=2_000_000)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        main(options.rows, Path(folder))
