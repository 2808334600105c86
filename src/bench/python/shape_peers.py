"""The peers of `bin/benchmark shapes`: a line of figures for each CSV file, whose label is last.

It needs: pip install genieclust hdbscan fast_hdbscan scikit-learn
"""

import sys
import time

import fast_hdbscan
import genieclust
import hdbscan
import numpy as np
from numpy.typing import NDArray
from sklearn.metrics import adjusted_rand_score
from sklearn.neighbors import KNeighborsClassifier

Table = NDArray[np.float64]
Labels = NDArray[np.int64]


def score(rows: Table, truth: Labels, found: Labels) -> float:
    """On the regular rows, each of the noise given to the nearest clustered row."""
    noise = found < 0
    if noise.any() and not noise.all():
        found[noise] = KNeighborsClassifier(1).fit(rows[~noise], found[~noise]).predict(rows[noise])
    return float(adjusted_rand_score(truth[truth > 0], found[truth > 0]))


def accuracy(rows: Table, truth: Labels) -> list[float]:
    genie = genieclust.Genie(n_clusters=int(truth.max()), gini_threshold=0.3)
    density = hdbscan.HDBSCAN(min_cluster_size=max(10, min(len(rows), 20_000) // 200))
    some = np.random.default_rng(1).permutation(len(rows))[:20_000]
    return [
        score(rows, truth, genie.fit_predict(rows)),
        score(rows[some], truth[some], density.fit_predict(rows[some])),
    ]


def speed(rows: Table, truth: Labels) -> list[float]:
    """With few neighbours, which is their fastest setting, and after they have compiled."""
    figures = []
    for kind in (fast_hdbscan.HDBSCAN, hdbscan.HDBSCAN):
        kind(min_samples=10, min_cluster_size=100).fit(rows[:20_000])
        start = time.perf_counter()
        found = kind(min_samples=10, min_cluster_size=len(rows) // 200).fit_predict(rows)
        figures += [time.perf_counter() - start, score(rows, truth, found)]
    return figures


if __name__ == "__main__":
    for path in sys.argv[2:]:
        table = np.loadtxt(path, delimiter=",")
        job = {"accuracy": accuracy, "speed": speed}[sys.argv[1]]
        print(*job(np.ascontiguousarray(table[:, :-1]), table[:, -1].astype(np.int64)))
