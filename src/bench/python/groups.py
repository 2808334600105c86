"""PerGroup beside applyInPandas with scikit-learn's mixture and BIC, with k chosen up to 4."""

import argparse
import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd
import robustmix
from pyspark.sql import DataFrame, SparkSession
from robustmix.ml import AdaptiveMixture, PerGroup, RobustGaussianMixture
from sklearn.metrics import adjusted_rand_score
from sklearn.mixture import GaussianMixture

COLUMNS = ["x1", "x2", "x3"]
SCHEMA = "machine long, truth int, x1 double, x2 double, x3 double"
ROWS = 300
MAX_K = 4


def machine(number: int) -> pd.DataFrame:
    """One to four correlated modes, about seven deviations apart, and 2% of faults (truth -1)."""
    random = np.random.default_rng(number)
    k = random.integers(1, MAX_K + 1)
    truth = random.integers(k, size=ROWS)
    mixing = np.eye(3) + random.normal(0, 0.3, (k, 3, 3))
    cells = np.einsum("nf,nfg->ng", random.normal(size=(ROWS, 3)), mixing[truth])
    cells += random.normal(0, 3, (k, 3))[truth]
    faults = random.random(ROWS) < 0.02
    cells[faults] = random.uniform(-25, 25, (faults.sum(), 3))
    table = pd.DataFrame(cells + random.normal(0, 10, 3), columns=COLUMNS)
    return table.assign(machine=number, truth=np.where(faults, -1, truth))


def fleet(spark: SparkSession, groups: int, path: str) -> DataFrame:
    def rows(batches: Any) -> Iterator[pd.DataFrame]:
        return (pd.concat(map(machine, batch["id"])) for batch in batches)

    spark.range(0, groups, 1, max(2, groups // 2000)).mapInPandas(rows, SCHEMA).write.parquet(path)
    return spark.read.parquet(path)


def peer(rows: pd.DataFrame) -> pd.DataFrame:
    cells = rows[COLUMNS].to_numpy()
    fits = (GaussianMixture(k, random_state=1).fit(cells) for k in range(1, MAX_K + 1))
    return rows.assign(prediction=min(fits, key=lambda fit: fit.bic(cells)).predict(cells))


def accuracy(scored: DataFrame) -> float:
    """The mean over the machines of the adjusted Rand index of their regular rows."""

    def index(rows: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame({"ari": [adjusted_rand_score(rows["truth"], rows["prediction"])]})

    each = scored.filter("truth >= 0").groupBy("machine").applyInPandas(index, "ari double")
    return float(each.selectExpr("avg(ari)").collect()[0][0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--groups", type=int, nargs="+", default=[10_000])
    parser.add_argument("--only", nargs="+", default=["peer", "robust", "adaptive"])
    arguments = parser.parse_args()
    os.environ.update(OMP_NUM_THREADS="1", PYSPARK_PYTHON=sys.executable)
    settings = {
        "spark.driver.memory": "1g",
        "spark.sql.shuffle.partitions": "8",
        "spark.ui.showConsoleProgress": "false",
    }
    spark = robustmix.session("local[2]", settings)

    def ours(kind: Any) -> Callable[[DataFrame], DataFrame]:
        grouping = PerGroup(kind(inputCols=COLUMNS, maxK=MAX_K), "machine")
        return lambda rows: grouping.fit(rows).transform(rows)

    rivals = {
        "peer": lambda rows: rows.groupBy("machine").applyInPandas(
            peer, f"{SCHEMA}, prediction int"
        ),
        "robust": ours(RobustGaussianMixture),
        "adaptive": ours(AdaptiveMixture),
    }
    print("| Groups | Method | Fit and predict, s | Adjusted Rand index |\n|---|---|---|---|")
    for groups in arguments.groups:
        with tempfile.TemporaryDirectory() as folder:
            rows = fleet(spark, groups, f"{folder}/rows")
            for name in arguments.only:
                start = time.perf_counter()
                rivals[name](rows).select("machine", "truth", "prediction").write.parquet(
                    f"{folder}/{name}"
                )
                seconds = time.perf_counter() - start
                index = accuracy(spark.read.parquet(f"{folder}/{name}"))
                print(f"| {groups} | {name} | {seconds:.0f} | {index:.3f} |", flush=True)


if __name__ == "__main__":
    main()
