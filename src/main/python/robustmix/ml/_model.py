"""The model that all the estimators return."""

from __future__ import annotations

import base64
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any
from uuid import uuid4

import numpy as np
from numpy.typing import ArrayLike
from pyspark.ml.linalg import Vector
from pyspark.ml.wrapper import JavaModel
from pyspark.sql import DataFrame, Row, SparkSession

from robustmix._facts import Fact, floats, texts
from robustmix._questions import Floats, carrying, table, value
from robustmix.ml._columns import field
from robustmix.ml._description import Description
from robustmix.ml._drift import Drift
from robustmix.ml._fitted import DescribedModels, Fitted
from robustmix.ml._local import LocalTable, is_local
from robustmix.ml._params import FitParams
from robustmix.ml._report import Report
from robustmix.ml._summary import RobustMixtureSummary

if TYPE_CHECKING:
    from pyspark.ml._typing import P, ParamMap
    from typing_extensions import Self

# A vector of features, or a row by the names of its fields, with levels as a table has them.
OneRow = Vector | ArrayLike | Mapping[str, Any]


class RobustMixtureModel(Fitted, FitParams, public=True):
    """A fitted mixture. Clusters are numbered from 0, by the fit's ``clusterOrder``."""

    numPieces = Fact(int, "Above k if clusters are unions.")
    independentFeatures: Fact[list[int]] = Fact(list, "All but constant and collinear ones.")
    method = Fact(str)
    family = Fact(str)
    degreesOfFreedom = Fact(float)
    weights = Fact(floats, "Of shape (k).")
    means = Fact(floats, "Of shape (k, p), for the p numeric features.")
    covariances = Fact(
        floats, "Of shape (k, p, p). For wide rows, prefer ``variances`` and ``loadings``."
    )
    shape = Fact(str, 'How the covariances are kept: "full", "diagonal" or "lowRank".')
    variances = Fact(floats, "The diagonals of the covariances, of shape (k, p).")
    transformations = Fact(
        texts, "For each feature, its transformation in words; empty if it has none."
    )
    powers = Fact(floats, "Each feature's Box-Cox power: 0 for a logarithm, and 1 for none.")
    transformedMeans = Fact(floats, "On the scale of ``toTransformed``.")
    transformedCovariances = Fact(floats)
    outlierThreshold = Fact(
        float, "The outlier score above which ``outlierShare`` flags a row; infinite if that is 0."
    )
    outlierRadii = Fact(floats, "The Mahalanobis distance of each cluster's ellipsoid.")
    trimmingThreshold = Fact(float)

    def __init__(self, java_model: Any = None) -> None:
        super().__init__(java_model)
        self._training: Any = None
        self._notices: Sequence[str] = ()
        self._predictions: Callable[[], Any] | None = None

    @staticmethod
    def of(
        weights: ArrayLike,
        means: ArrayLike,
        covariances: ArrayLike,
        family: str = "gaussian",
        degreesOfFreedom: float = 3.0,
    ) -> RobustMixtureModel:
        """A model from arrays of the shapes (k), (k, p) and (k, p, p)."""
        shares, centres, shapes = (np.asarray(a, float) for a in (weights, means, covariances))
        if (shares.ndim, centres.ndim, shapes.ndim) != (1, 2, 3):
            raise ValueError("weights, means and covariances need 1, 2 and 3 axes.")
        question = {
            "name": "of",
            "weights": shares,
            "means": list(centres),
            "covariances": list(shapes),
            "family": family,
            "degreesOfFreedom": float(degreesOfFreedom),
        }
        return DescribedModels(RobustMixtureModel, RobustMixtureModel._randomUID()).make(
            carrying(question)
        )

    def _copyValues(self, to: P, extra: ParamMap | None = None) -> P:
        copy = super()._copyValues(to, extra)
        return copy._with_own_k() if isinstance(copy, RobustMixtureModel) else copy

    def _with_own_k(self) -> Self:
        """Undoes any k that came with an estimator's params."""
        self._setDefault(k=self.getK())
        return self._set(k=self.getK()) if self.isSet(self.k) else self

    def _as_fitted(self) -> Self:
        """PySpark has put the estimator's params over those that the fit gave the model."""
        columns = self._facts["inputCols"]
        return self._with_own_k()._set(inputCols=columns) if columns else self._with_own_k()

    def _fitted_to(self, dataset: Any, notices: Sequence[str] = ()) -> Self:
        """The summary's predictions stay those of the fit, whatever is set later."""
        fitted = self.copy()
        self._training = dataset
        self._notices = notices
        self._predictions = lambda: fitted.transform(dataset)
        return self

    def _at(self, name: str, row: Any) -> Any:
        fields = self._fields(row) if name != "fromTransformed" else None
        if fields is not None:
            named = {str(key): field(cell) for key, cell in fields.items()}
            return value({"name": name, "fields": named}, self)
        cells = row.toArray() if isinstance(row, Vector) else np.asarray(row, float)
        if cells.ndim != 1:
            raise ValueError(f"This takes one row, but got the shape {cells.shape}. Use transform.")
        return value({"name": name, "row": cells}, self)

    def _fields(self, row: Any) -> Mapping[Any, Any] | None:
        """A Spark row or a pandas series goes by position unless it has the features' names."""
        if isinstance(row, Mapping):
            return row
        if isinstance(row, Row) and hasattr(row, "__fields__"):
            fields = row.asDict()
        elif type(row).__name__ == "Series":
            fields = row.to_dict()
        else:
            return None
        names = self.getInputCols() or self.featureNames
        return fields if names and set(names) <= set(map(str, fields)) else None

    def _transform(self, dataset: Any) -> Any:
        if not is_local(dataset):
            return JavaModel._transform(self._outspoken(), dataset)
        local = LocalTable(dataset)
        sent = local.for_stage(self, self.featureNames)
        return local.with_results(sent, self._transform(sent))

    def getK(self) -> int:
        return int(self._facts["k"])

    @property
    def loadings(self) -> list[Floats]:
        """For each cluster the (p, rank) matrix W; W @ W.T is its covariance off the diagonal."""
        return [each.copy() for each in self._ask("loadings")]

    def toVector(self, row: OneRow) -> Floats:
        """A row by the names of its fields as a vector, in which levels are their codes."""
        return np.array(self._at("toVector", row))

    def toTransformed(self, features: OneRow) -> Floats:
        """A row's independent features on the scale on which the clusters are elliptical."""
        return np.array(self._at("toTransformed", features))

    def fromTransformed(self, transformed: Vector | ArrayLike) -> Floats:
        return np.array(self._at("fromTransformed", transformed))

    def outlierScore(self, features: OneRow) -> float:
        """For ranking anomalies: larger is stranger."""
        return float(self._at("outlierScore", features))

    def surprise(self, features: OneRow) -> float:
        """-log10 of the share of regular rows expected to be as strange."""
        return float(self._at("surprise", features))

    @property
    def componentsDF(self) -> DataFrame:
        return table({"name": "componentsDF"}, self)

    @property
    def piecesDF(self) -> DataFrame:
        """Each elliptical ``piece``, with its ``cluster``, weight, mean and covariance."""
        return table({"name": "piecesDF"}, self)

    @property
    def categoriesDF(self) -> DataFrame:
        """Each cluster's ``share`` of each ``level`` of each categorical ``feature``."""
        return table({"name": "categoriesDF"}, self)

    @property
    def hasSummary(self) -> bool:
        return bool(self._facts["summary"])

    @property
    def summary(self) -> RobustMixtureSummary:
        if not self.hasSummary:
            raise RuntimeError("No training summary: the model was loaded or made from values.")
        predictions = self._predictions or (lambda: table({"name": "predictions"}, self))
        facts = self._facts["summary"]
        warnings = [*self._notices, *facts["warnings"]]
        return RobustMixtureSummary({**facts, "warnings": warnings}, predictions)

    def predict(self, features: OneRow) -> int:
        """The likeliest cluster, also for an outlier."""
        return int(self._at("predict", features))

    def predictProbability(self, features: OneRow) -> Floats:
        return np.array(self._at("predictProbability", features))

    def isOutlier(self, features: OneRow) -> bool:
        return bool(self._at("isOutlier", features))

    def distance(self, features: OneRow) -> float:
        """The least Mahalanobis distance from any cluster."""
        return float(self._at("distance", features))

    def logDensity(self, features: OneRow) -> float:
        return float(self._at("logDensity", features))

    def sample(self, spark: SparkSession, rows: int, seed: int = 1) -> DataFrame:
        """New rows from the clusters: the features, and the ``cluster`` of each."""
        return table({"name": "sample", "rows": int(rows), "seed": int(seed)}, self, spark.range(0))

    def toSql(self, dialect: str, table: str) -> str:
        """One SELECT of a table's columns and the results, for spark, duckdb or postgresql."""
        return str(value({"name": "toSql", "dialect": dialect, "table": table}, self))

    def toOnnx(self) -> bytes:
        """An ONNX model with an input for each column, which needs only ``onnxruntime``."""
        return base64.b64decode(value({"name": "toOnnx"}, self))

    def saveOnnx(self, path: str | os.PathLike[str]) -> None:
        """Writes ``toOnnx()`` to a file where Python runs, in place of any earlier one."""
        if "://" in os.fspath(path):
            raise ValueError(f"{path} is no local path. Store the bytes of toOnnx() there.")
        content, target = self.toOnnx(), Path(path).resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        staged = target.with_name(f"{target.name}.robustmix-partial-{uuid4().hex}")
        try:
            staged.write_bytes(content)
            staged.replace(target)
        finally:
            staged.unlink(missing_ok=True)

    def _sent_for(self, dataset: Any, weight: str = "") -> Any:
        if not is_local(dataset):
            return dataset
        return LocalTable(dataset).for_stage(self, self.featureNames, weight)

    def update(self, dataset: Any) -> RobustMixtureModel:
        """A new model from this one and new rows alone. Clusters keep their numbers."""
        rows = self._sent_for(dataset, self.getWeightCol())
        question = carrying({"name": "update", "ticket": self._lent()}, rows)
        updated = self._copyValues(DescribedModels(RobustMixtureModel, self.uid).make(question))
        return updated._with_own_k()._fitted_to(dataset)

    def drift(self, dataset: Any) -> Drift:
        """How new rows differ from the training rows, which takes one pass."""
        return Drift(value({"name": "drift"}, self, self._sent_for(dataset)))

    def describe(self, dataset: Any = None, idCol: str = "") -> Description:
        """What the clusters are in some rows, by default the training rows, and how stable.

        The anomalies are named by ``idCol``, or else by a column that looks like one.
        """
        return Description(self._about("describe", dataset, idCol))

    def report(self, dataset: Any = None, idCol: str = "") -> Report:
        """The HTML page of ``describe``."""
        return Report(self._about("report", dataset, idCol))

    def _about(self, name: str, dataset: Any, id_column: str) -> Any:
        data = self._training if dataset is None else dataset
        data = self.summary.predictions if data is None else data
        if is_local(data):
            data = LocalTable(data).for_description(
                self, self.featureNames, id_column, self.getWeightCol()
            )
        return value({"name": name, "idCol": id_column}, self, data)
