"""What the estimators have in common."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from pyspark.ml.param import Param, TypeConverters
from pyspark.ml.wrapper import JavaEstimator
from pyspark.sql import DataFrame

from robustmix._session import jvm
from robustmix.ml._model import RobustMixtureModel
from robustmix.ml._params import FitParams, MixtureParams
from robustmix.ml._stage import Stage, declare

if TYPE_CHECKING:
    from typing_extensions import Self


class MixtureEstimator(Stage, JavaEstimator[RobustMixtureModel], MixtureParams, FitParams):
    """Params are keyword arguments or setters; ``explainParams()`` lists them."""

    kCandidates: Param[Sequence[int]] = declare(
        "kCandidates",
        "values of k to choose among; empty to use k (each from 1 to 256)",
        TypeConverters.toListInt,
    )
    criterion: Param[str] = declare(
        "criterion", "what chooses among kCandidates (one of bic, icl)", TypeConverters.toString
    )
    numStarts: Param[int] = declare(
        "numStarts",
        "number of starts tried on the sample; unless set, fewer for many features or "
        "clusters (at least 1)",
        TypeConverters.toInt,
    )
    sampleSize: Param[int] = declare(
        "sampleSize",
        "rows brought to the driver to search for a start; data no larger is fitted there"
        " (from 1 to 1000000)",
        TypeConverters.toInt,
    )
    initialModel: Param[RobustMixtureModel] = declare(
        "initialModel", "a model to start from, in place of the search", TypeConverters.identity
    )

    def setWeightCol(self, value: str) -> Self:
        return self._set(weightCol=value)

    def setK(self, value: int) -> Self:
        return self._set(k=value)

    def getKCandidates(self) -> Sequence[int]:
        return self.getOrDefault(self.kCandidates)

    def setKCandidates(self, value: Sequence[int]) -> Self:
        return self._set(kCandidates=value)

    def getCriterion(self) -> str:
        return self.getOrDefault(self.criterion)

    def setCriterion(self, value: str) -> Self:
        return self._set(criterion=value)

    def setMaxIter(self, value: int) -> Self:
        return self._set(maxIter=value)

    def setTol(self, value: float) -> Self:
        return self._set(tol=value)

    def setSeed(self, value: int) -> Self:
        return self._set(seed=value)

    def getNumStarts(self) -> int:
        return self.getOrDefault(self.numStarts)

    def setNumStarts(self, value: int) -> Self:
        return self._set(numStarts=value)

    def getSampleSize(self) -> int:
        return self.getOrDefault(self.sampleSize)

    def setSampleSize(self, value: int) -> Self:
        return self._set(sampleSize=value)

    def setAggregationDepth(self, value: int) -> Self:
        return self._set(aggregationDepth=value)

    def getInitialModel(self) -> RobustMixtureModel:
        return self.getOrDefault(self.initialModel)

    def setInitialModel(self, value: RobustMixtureModel) -> Self:
        return self._set(initialModel=value)

    def _fit(self, dataset: DataFrame) -> RobustMixtureModel:
        return super()._fit(dataset)._with_own_k()

    def _fit_java(self, dataset: DataFrame) -> Any:
        self._transfer_params_to_java()
        fitting = jvm().spark.Interruptible()
        try:
            return fitting.fit(self._java_obj, dataset._jdf)
        except BaseException:
            # Ctrl-C arrives as one of several exceptions, and ends only Python's wait.
            with suppress(Exception):
                fitting.stop()
            raise

    def _create_model(self, java_model: Any) -> RobustMixtureModel:
        return RobustMixtureModel(java_model)


class TrimmingEstimator(MixtureEstimator):
    """An estimator that leaves out a given share of the rows."""

    trim: Param[float] = declare(
        "trim", "share of the rows to leave out (at least 0 and below 1)", TypeConverters.toFloat
    )
    ratio: Param[float] = declare(
        "ratio",
        "bound on the clusters' greatest eigenvalue, or determinant, over their least (at least 1)",
        TypeConverters.toFloat,
    )
    trimCandidates: Param[Sequence[float]] = declare(
        "trimCandidates",
        "trims for the summary's table of the objective against k and trim; they do not "
        "change the model",
        TypeConverters.toListFloat,
    )

    def getTrim(self) -> float:
        return self.getOrDefault(self.trim)

    def setTrim(self, value: float) -> Self:
        return self._set(trim=value)

    def getRatio(self) -> float:
        return self.getOrDefault(self.ratio)

    def setRatio(self, value: float) -> Self:
        return self._set(ratio=value)

    def getTrimCandidates(self) -> Sequence[float]:
        return self.getOrDefault(self.trimCandidates)

    def setTrimCandidates(self, value: Sequence[float]) -> Self:
        return self._set(trimCandidates=value)
