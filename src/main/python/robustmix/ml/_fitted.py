"""What a mixture's model and a model for each group have in common."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeVar
from uuid import uuid4

from pyspark.ml.param import Param
from pyspark.ml.util import JavaMLWriter
from pyspark.ml.wrapper import JavaEstimator, JavaModel
from pyspark.sql import DataFrame

from robustmix._facts import Fact, texts
from robustmix._questions import explained, value
from robustmix._session import is_connect, jvm
from robustmix.ml._accessors import accessors, setter
from robustmix.ml._params import FitParams, MixtureParams, SizeParams
from robustmix.ml._stage import PACKAGE, Stage, declare, fit_interruptibly


class Fitted(Stage, JavaModel, MixtureParams, SizeParams):
    """A model that Python puts questions to."""

    # The Java class that makes such models from questions.
    _maker = "RemoteModels"

    numFeatures = Fact(int)
    featureNames = Fact(texts, "Empty if the features column gave none.")
    categoricalFeatures: Fact[list[int]] = Fact(list, "Their positions among all features.")

    forgetting: Param[float] = declare(
        "forgetting", "share of the earlier rows that an update forgets (from 0 to 1)", 0.0
    )

    getForgetting, setForgetting = accessors(forgetting)
    setWeightCol = setter(FitParams.weightCol)

    def __init__(self, java_model: Any = None) -> None:
        super().__init__(java_model)
        self._known: dict[str, Any] | None = None
        self._answers: tuple[object, dict[str, Any]] = (None, {})
        self._sent: object = None
        if java_model is not None and is_connect():
            self._setDefault(**self._facts["defaults"])
        elif java_model is not None:
            self._transfer_params_from_java()

    def getInputCols(self) -> Sequence[str]:
        """With the ``categoricalCols`` that joined them, also after a copy with other params."""
        given, names = list(super().getInputCols()), self.featureNames
        rest = range(len(given), len(names))
        joined = given == names[: len(given)] and set(rest) <= set(self.categoricalFeatures)
        return names if given and joined else given

    def _current_java(self) -> Any:
        """Sending the params takes far longer than scoring a row, so only changes are sent."""
        state = (id(self._java_obj), dict(self._paramMap))
        if state != self._sent:
            self._transfer_params_to_java()
            self._sent = state
        return self._java_obj

    def _ask(self, name: str) -> Any:
        """Over Connect each question is a round trip, so answers are kept until a param changes."""
        if self._answers[0] != self._paramMap:
            self._answers = (dict(self._paramMap), {})
        known = self._answers[1]
        if name not in known:
            known[name] = value({"name": name}, self)
        return known[name]

    def _fact(self, name: str) -> Any:
        return self._facts[name] if name in self._facts else self._ask(name)

    @property
    def _facts(self) -> dict[str, Any]:
        if self._known is None:
            self._known = self._ask("facts")
        return self._known

    def write(self) -> JavaMLWriter:
        return Stage.write(self._outspoken())

    def _lent(self) -> str:
        """A ticket by which the next request finds this model, with its present params."""
        return str(value({"name": "lend", "ticket": uuid4().hex}, self))


M = TypeVar("M", bound=Fitted)


class DescribedModels(JavaEstimator[M]):
    """Gets the model that a question describes, where no params could."""

    def __init__(self, kind: type[M], uid: str) -> None:
        super().__init__()
        self._resetUid(uid)
        self._kind = kind
        name = kind._maker
        twin: Any = (
            f"{PACKAGE}.python.{name}" if is_connect() else getattr(jvm().ml.python, name)(uid)
        )
        self._java_obj = twin

    def make(self, question: DataFrame) -> M:
        with explained():
            return self.fit(question)

    def _fit_java(self, dataset: DataFrame) -> Any:
        return fit_interruptibly(self._java_obj, dataset)

    def _create_model(self, java_model: Any) -> M:
        return self._kind(java_model)
