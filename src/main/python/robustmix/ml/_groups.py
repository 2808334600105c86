"""One model for each group of rows."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from pyspark.ml.param import Param, Params, TypeConverters
from pyspark.ml.util import DefaultParamsReader, DefaultParamsWriter, MLReader, MLWriter
from pyspark.ml.wrapper import JavaEstimator, JavaModel
from pyspark.sql import DataFrame

from robustmix._facts import Fact
from robustmix._questions import carrying, table
from robustmix._session import active, is_connect
from robustmix.ml._accessors import accessors, getter
from robustmix.ml._base import MixtureEstimator
from robustmix.ml._columns import field
from robustmix.ml._fitted import DescribedModels, Fitted
from robustmix.ml._local import LocalTable, is_local
from robustmix.ml._model import RobustMixtureModel
from robustmix.ml._params import FitParams
from robustmix.ml._stage import Stage, declare

if TYPE_CHECKING:
    from pyspark.ml._typing import ParamMap
    from typing_extensions import Self


class GroupParams(Params):
    groupCols: Param[Sequence[str]] = declare(
        "groupCols",
        "columns whose values make a group; null is a value like any other",
        None,
        TypeConverters.toListString,
    )
    fallbackCol: Param[str] = declare(
        "fallbackCol",
        "output column: whether the row was scored by the model of all rows",
        "fallback",
    )
    minGroupSize: Param[int] = declare(
        "minGroupSize", "rows from which a group gets a model of its own (at least 1)", 20
    )
    maxTaskRows: Param[int] = declare(
        "maxTaskRows",
        "rows up to which a group is fitted within one task; 0 goes by the number of features"
        " (at least 0)",
        0,
    )

    getGroupCols, setGroupCols = accessors(groupCols)
    getFallbackCol, setFallbackCol = accessors(fallbackCol)
    getMinGroupSize, setMinGroupSize = accessors(minGroupSize)
    getMaxTaskRows, setMaxTaskRows = accessors(maxTaskRows)

    def _keys(self) -> list[str]:
        return list(self.getGroupCols()) if self.isDefined(self.groupCols) else []


class PerGroupModel(Fitted, GroupParams, public=True):
    """A model for each group, in a table that the executors keep, and one to fall back on."""

    _maker = "RemoteGroups"

    numGroups = Fact(int, "Those that it has seen, with or without a model of their own.")

    weightCol = FitParams.weightCol
    getWeightCol = getter(weightCol)

    @property
    def groupsDF(self) -> DataFrame:
        """Each group's key, ``rows``, ``k``, ``outliers``, ``fallback`` and ``warnings``."""
        return table({"name": "groupsDF"}, self)

    def model(self, *key: object) -> RobustMixtureModel:
        """The model that scores a group, by a value for each of ``groupCols``."""
        values = key[0] if len(key) == 1 and isinstance(key[0], tuple | list) else key
        return self._single({"name": "model", "key": [field(each) for each in values]})

    @property
    def fallbackModel(self) -> RobustMixtureModel:
        """The model of all rows."""
        return self._single({"name": "fallbackModel"})

    def _single(self, question: dict[str, Any]) -> RobustMixtureModel:
        maker = DescribedModels(RobustMixtureModel, RobustMixtureModel._randomUID())
        return self._copyValues(maker.make(carrying({**question, "ticket": self._lent()})))

    def _sent_for(self, dataset: Any, weight: str = "") -> Any:
        if not is_local(dataset):
            return dataset
        return LocalTable(dataset).for_stage(self, self.featureNames, weight, self._keys())

    def _transform(self, dataset: Any) -> Any:
        sent = self._sent_for(dataset)
        scored = JavaModel._transform(self._outspoken(), sent)
        return LocalTable(dataset).with_results(sent, scored) if is_local(dataset) else scored

    def update(self, dataset: Any) -> PerGroupModel:
        """A new model from this one and new rows alone. New groups are fitted."""
        rows = self._sent_for(dataset, self.getWeightCol())
        question = carrying({"name": "update", "ticket": self._lent()}, rows)
        return self._copyValues(DescribedModels(PerGroupModel, self.uid).make(question))

    def drift(self, dataset: Any) -> DataFrame:
        """For each group, how its new rows differ from its training rows, with ``warnings``."""
        return table({"name": "drift"}, self, self._sent_for(dataset))


class PerGroup(Stage, JavaEstimator[PerGroupModel], GroupParams, public=True):
    """Fits an estimator to each group, so that each machine or store is judged against itself."""

    estimator: Param[MixtureEstimator] = declare(
        "estimator",
        "what is fitted to each group, with all its params",
        None,
        TypeConverters.identity,
    )

    getEstimator, setEstimator = accessors(estimator)

    def __init__(
        self,
        estimator: MixtureEstimator | None = None,
        groupCols: str | Sequence[str] | None = None,
        *,
        fallbackCol: str | None = None,
        minGroupSize: int | None = None,
        maxTaskRows: int | None = None,
    ) -> None:
        super().__init__()
        self._open(
            {
                "estimator": estimator,
                "groupCols": [groupCols] if isinstance(groupCols, str) else groupCols,
                "fallbackCol": fallbackCol,
                "minGroupSize": minGroupSize,
                "maxTaskRows": maxTaskRows,
            }
        )

    def copy(self, extra: ParamMap | None = None) -> Self:
        """The extra params may be its estimator's too, as in a tuning grid."""
        copy = super().copy(extra)
        if not copy.isSet(copy.estimator):
            return copy
        return copy.setEstimator(copy.getEstimator().copy(extra))

    def _plain_params(self) -> dict[str, Any]:
        return {
            param.name: each for param, each in self._paramMap.items() if param != self.estimator
        }

    def _fit(self, dataset: Any) -> PerGroupModel:
        """A pandas DataFrame's features are its other measurements, unless the params name some."""
        if not (self.isSet(self.estimator) and isinstance(self.getEstimator(), MixtureEstimator)):
            raise ValueError(
                "PerGroup needs one of robustmix's estimators, such as AdaptiveMixture."
            )
        each, rows = self.getEstimator(), dataset
        if is_local(dataset):
            local = LocalTable(dataset)
            each, _ = each._with_features_of(local.without(self._keys()))
            rows = local.for_stage(each, weight=each.getWeightCol(), keys=self._keys())
        question = carrying({**each._described(), "groupParams": self._plain_params()}, rows)
        model = DescribedModels(PerGroupModel, self.uid).make(question)
        return self._copyValues(each._copyValues(model))

    def _create_model(self, java_model: Any) -> PerGroupModel:
        return PerGroupModel(java_model)

    def write(self) -> MLWriter:  # type: ignore[override]
        return _RemoteWriter(self) if is_connect() else super().write()

    @classmethod
    def read(cls) -> MLReader[Any]:  # type: ignore[override]
        return _RemoteReader() if is_connect() else super().read()


class _RemoteWriter(MLWriter):
    """Connect carries no stage as a param, so the client saves the parts as Java would."""

    # The first that had PerGroup.
    FORMAT_VERSION = 13

    def __init__(self, stage: PerGroup) -> None:
        super().__init__()
        self.stage = stage

    def _handleOverwrite(self, path: str) -> None:
        from pyspark.ml.connect.readwrite import RemoteMLWriter

        RemoteMLWriter.handleOverwrite(path, True)

    def saveImpl(self, path: str) -> None:
        ours = {"formatVersion": self.FORMAT_VERSION, "modelParams": ["estimator"]}
        self.stage.getEstimator().save(os.path.join(path, "estimator"))
        DefaultParamsWriter.saveMetadata(
            self.stage, path, active(), ours, self.stage._plain_params()
        )


class _RemoteReader(MLReader[PerGroup]):
    def load(self, path: str) -> PerGroup:
        metadata = DefaultParamsReader.loadMetadata(path, active(), "robustmix.ml.PerGroup")
        each: Any = DefaultParamsReader.loadParamsInstance(
            os.path.join(path, "estimator"), active()
        )
        return PerGroup(each, **metadata["paramMap"])._resetUid(metadata["uid"])
