"""What the estimators have in common."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from pyspark.ml.param import Param, TypeConverters
from pyspark.ml.util import JavaMLWriter
from pyspark.ml.wrapper import JavaEstimator
from pyspark.sql import DataFrame

from robustmix._questions import carrying, explained
from robustmix._session import is_connect
from robustmix.ml._accessors import accessors, setter
from robustmix.ml._fitted import DescribedModels
from robustmix.ml._local import Choice, LocalTable, is_local, takes_categories
from robustmix.ml._model import RobustMixtureModel
from robustmix.ml._params import FitParams, MixtureParams
from robustmix.ml._stage import Stage, declare, fit_interruptibly, own_class

if TYPE_CHECKING:
    from typing_extensions import Self


class MixtureEstimator(Stage, JavaEstimator[RobustMixtureModel], MixtureParams, FitParams):
    """Params are keyword arguments or setters; ``explainParams()`` lists them."""

    kCandidates: Param[Sequence[int]] = declare(
        "kCandidates",
        "values of k to choose among; empty to use k (each from 1 to 256)",
        [],
        TypeConverters.toListInt,
    )
    criterion: Param[str] = declare(
        "criterion", "what chooses among kCandidates (one of bic, icl)", "bic"
    )
    numStarts: Param[int] = declare(
        "numStarts",
        "number of starts tried on the sample; unless set, fewer for many features or "
        "clusters (at least 1)",
        12,
    )
    sampleSize: Param[int] = declare(
        "sampleSize",
        "rows brought to the driver to search for a start; data no larger is fitted there"
        " (from 1 to 1000000)",
        10_000,
    )
    initialModel: Param[RobustMixtureModel] = declare(
        "initialModel",
        "a model to start from, in place of the search",
        None,
        TypeConverters.identity,
    )

    clusterOrder: Param[str] = declare(
        "clusterOrder",
        "how the clusters are numbered: by size, as in the initial model, or by the rising means "
        "of a feature (size, initial, or a feature's name)",
        "size",
    )

    getClusterOrder, setClusterOrder = accessors(clusterOrder)
    setWeightCol = setter(FitParams.weightCol)
    setWeightType = setter(FitParams.weightType)
    setK = setter(FitParams.k)
    getKCandidates, setKCandidates = accessors(kCandidates)
    getCriterion, setCriterion = accessors(criterion)
    setMaxIter = setter(FitParams.maxIter)
    setTol = setter(FitParams.tol)
    setSeed = setter(FitParams.seed)
    getNumStarts, setNumStarts = accessors(numStarts)
    getSampleSize, setSampleSize = accessors(sampleSize)
    setAggregationDepth = setter(FitParams.aggregationDepth)
    getInitialModel, setInitialModel = accessors(initialModel)

    def _fit(self, dataset: Any) -> RobustMixtureModel:
        """A pandas DataFrame's features are its measurements, unless the params name others."""
        if not is_local(dataset):
            return self._fit_spark(dataset)._as_fitted()._fitted_to(dataset)
        local = LocalTable(dataset)
        stage, doubts = self._with_features_of(local)
        sent = local.for_stage(stage, weight=self.getWeightCol())
        return stage._fit_spark(sent)._as_fitted()._fitted_to(dataset, doubts)

    def _with_features_of(self, local: LocalTable) -> tuple[Self, list[str]]:
        """Itself, if it knows its features; and any doubts of those that were chosen."""
        if local.is_array or self.getInputCols() or local.has_vectors(self.getFeaturesCol()):
            return self, []
        choice = self._choose(local)
        for notice in [*choice.notes, *choice.warnings]:
            warnings.warn(notice, stacklevel=4)
        return self.copy().setInputCols(choice.features), choice.warnings

    def _choose(self, local: LocalTable) -> Choice:
        known = self.getInitialModel().featureNames if self.isSet(self.initialModel) else []
        if local.has_all(known):
            return Choice(list(known), [], [])
        asked = self.getOrDefault("categoricalCols") if takes_categories(self) else None
        return local.choose(self.getWeightCol(), asked, self.getHandleInvalid() != "error")

    def _fit_spark(self, dataset: DataFrame) -> RobustMixtureModel:
        if not (is_connect() and self.isSet(self.initialModel)):
            with explained():
                return super()._fit(dataset)
        question = carrying(self._described(), dataset)
        return self._copyValues(DescribedModels(RobustMixtureModel, self.uid).make(question))

    def _described(self) -> dict[str, Any]:
        """As a question, for Connect carries no stage as the param of another."""
        params = {param.name: each for param, each in self._paramMap.items()}
        start = params.pop("initialModel", None)
        question = {"name": "fit", "class": own_class(type(self)).__name__, "uid": self.uid}
        return {**question, "params": params, **({"ticket": start._lent()} if start else {})}

    def write(self) -> JavaMLWriter:
        if is_connect() and self.isSet(self.initialModel):
            raise NotImplementedError(
                "Over Spark Connect an estimator cannot be saved with its initialModel. Save that"
                " model by itself, and clear the param."
            )
        return super().write()

    @classmethod
    def load(cls, path: str) -> Self:
        try:
            return super().load(path)
        except Exception as failure:
            if is_connect() and "RobustMixtureModel:" in str(failure):
                raise NotImplementedError(
                    "Over Spark Connect an estimator cannot be loaded with its initialModel. Load"
                    f" that model from {path}/initialModel, and set it on a new estimator."
                ) from failure
            raise

    def _fit_java(self, dataset: DataFrame) -> Any:
        self._transfer_params_to_java()
        return fit_interruptibly(self._java_obj, dataset)

    def _create_model(self, java_model: Any) -> RobustMixtureModel:
        return RobustMixtureModel(java_model)


class TrimmingEstimator(MixtureEstimator):
    """An estimator that leaves out a given share of the rows."""

    trim: Param[float] = declare(
        "trim", "share of the rows to leave out (at least 0 and below 1)", 0.05
    )
    ratio: Param[float] = declare(
        "ratio",
        "bound on the clusters' greatest eigenvalue, or determinant, over their least (at least 1)",
        12.0,
    )
    trimCandidates: Param[Sequence[float]] = declare(
        "trimCandidates",
        "trims for the summary's table of the objective against k and trim; they do not "
        "change the model",
        [],
        TypeConverters.toListFloat,
    )

    getTrim, setTrim = accessors(trim)
    getRatio, setRatio = accessors(ratio)
    getTrimCandidates, setTrimCandidates = accessors(trimCandidates)
