"""The keyword arguments of each stage, for type checkers."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypedDict

from robustmix.ml._model import RobustMixtureModel


class Common(TypedDict, total=False):
    featuresCol: str
    inputCols: Sequence[str]
    imputedCol: str
    contributionsCol: str
    predictionCol: str
    probabilityCol: str
    outlierCol: str
    distanceCol: str
    logDensityCol: str
    bayesFactorCol: str
    outlierLevel: float
    outlierRule: str
    flagBrokenRelations: bool
    outlierScoreCol: str
    surpriseCol: str
    outlierShare: float
    handleInvalid: str
    missingValues: Sequence[float]
    weightCol: str
    weightType: str
    k: int
    kCandidates: Sequence[int]
    criterion: str
    maxIter: int
    tol: float
    seed: int
    numStarts: int
    sampleSize: int
    aggregationDepth: int
    initialModel: RobustMixtureModel
    clusterOrder: str


class Growing(Common, total=False):
    maxK: int
    minClusterSize: float


class Robust(Growing, total=False):
    refine: bool


class Adaptive(Growing, total=False):
    family: str
    degreesOfFreedom: float
    covariance: str
    rank: int
    transformation: str
    noise: bool
    clusterShape: str
    categoricalCols: Sequence[str]


class Median(Common, total=False):
    family: str
    degreesOfFreedom: float
    solver: str
    varianceSolver: str
    initMode: str


class Trimming(Common, total=False):
    trim: float
    ratio: float
    trimCandidates: Sequence[float]


class Trimmed(Trimming, total=False):
    covariance: str


class TClust(Trimming, total=False):
    restriction: str
    equalWeights: bool


class Evaluator(TypedDict, total=False):
    metricName: str
    labelCol: str
    outlierLabel: float
    predictionCol: str
    outlierCol: str
    logDensityCol: str
    weightCol: str
    trim: float
