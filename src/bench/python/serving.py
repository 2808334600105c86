"""A model of 16 features and 8 clusters outside Spark: in Java, in ONNX Runtime and in DuckDB."""

import argparse
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import duckdb
import numpy as np
import onnxruntime
import pandas as pd
import robustmix
from pyspark.sql import SparkSession
from robustmix.ml import AdaptiveMixture, RobustGaussianMixture, RobustMixtureModel
from sklearn.mixture import GaussianMixture

HERE = Path(__file__).parent
COLUMNS = [f"x{f}" for f in range(16)]
K = 8


def table(rows: int, dirty: float) -> pd.DataFrame:
    """Correlated clusters. A dirty row has one cell that is a hundred times too large."""
    random = np.random.default_rng(1)
    size = len(COLUMNS)
    mixing = np.eye(size) + random.normal(0, 0.2, (size, size))
    cells = random.normal(size=(rows, size)) @ mixing
    cells += random.normal(0, 4, (K, size))[random.integers(K, size=rows)]
    bad = np.flatnonzero(random.random(rows) < dirty)
    cells[bad, random.integers(size, size=len(bad))] *= 100
    return pd.DataFrame(cells, columns=COLUMNS)


def medians(rounds: int, *rivals: Callable[[], object]) -> list[float]:
    """In seconds. The rivals take turns, and the first round is thrown away."""
    times: list[list[float]] = [[] for _ in rivals]
    for _ in range(rounds + 1):
        for own, work in zip(times, rivals, strict=True):
            start = time.perf_counter()
            work()
            own.append(time.perf_counter() - start)
    return [statistics.median(own[1:]) for own in times]


def in_java(model: RobustMixtureModel, rows: pd.DataFrame, folder: Path) -> float:
    model.write().overwrite().save(str(folder / "model"))
    rows[:10_000].to_csv(folder / "rows.csv", header=False, index=False)
    program = [HERE / "TimeScorer.java", folder / "model", folder / "rows.csv"]
    command = ["java", "-cp", str(HERE.parents[2] / "target/robustmix.jar"), *map(str, program)]
    return float(subprocess.run(command, capture_output=True, check=True).stdout.split()[0])


def in_onnx(model: RobustMixtureModel, rows: pd.DataFrame) -> list[float]:
    """Microseconds for a row, and the peer's."""
    cells = rows[:500].to_numpy()
    peer = GaussianMixture(K, random_state=1).fit(rows[:20_000].to_numpy())
    session = onnxruntime.InferenceSession(model.toOnnx())
    feeds = [dict(zip(COLUMNS, row[:, None].copy(), strict=True)) for row in cells]
    seconds = medians(
        9,
        lambda: [session.run(None, feed) for feed in feeds],
        lambda: [peer.predict_proba(row[None]) for row in cells],
    )
    return [1e6 * each / len(cells) for each in seconds]


def in_duckdb(model: RobustMixtureModel, spark: SparkSession, path: str) -> list[float]:
    """Seconds from Parquet to the sum of each result, and those of transform."""
    sums = (
        "SELECT sum(prediction), sum({}), sum(distance), count_if(outlier), sum(surprise) FROM {}"
    )
    query = sums.format("probability", f"({model.toSql('duckdb', 'given')})")
    model.setSurpriseCol("surprise").transform(spark.read.parquet(path)).createOrReplaceTempView(
        "scored"
    )
    with duckdb.connect() as database:
        database.execute(f"SET threads = 2; CREATE VIEW given AS FROM '{path}'")
        return medians(
            3,
            lambda: database.sql(query).fetchall(),
            lambda: spark.sql(sums.format("hash(probability)", "scored")).collect(),
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    count = parser.parse_args().rows
    spark = robustmix.session("local[2]", {"spark.ui.showConsoleProgress": "false"})
    print(
        "| Model | Dirty rows | Java, µs | ONNX, µs | scikit-learn, µs | Ratio "
        "| DuckDB, s | transform, s | Ratio |\n" + "|---" * 9 + "|"
    )
    for estimator in (RobustGaussianMixture, AdaptiveMixture):
        for dirty in (0, 0.02):
            with tempfile.TemporaryDirectory() as folder:
                rows, path = table(count, dirty), f"{folder}/rows.parquet"
                rows.to_parquet(path, row_group_size=100_000)
                model = estimator(k=K, inputCols=COLUMNS).fit(spark.read.parquet(path))
                java, (ours, peer) = in_java(model, rows, Path(folder)), in_onnx(model, rows)
                sql, own = in_duckdb(model, spark, path)
            print(
                f"| {estimator.__name__} | {dirty:.0%} | {java:.1f} | {ours:.0f} | {peer:.0f} "
                f"| {ours / peer:.2f} | {sql:.1f} | {own:.1f} | {sql / own:.2f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
