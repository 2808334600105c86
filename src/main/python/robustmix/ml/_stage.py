"""How a Python stage keeps in step with its Java twin, beside it or on a Connect server."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from pyspark.ml.param import Param, Params, TypeConverters
from pyspark.ml.util import JavaMLReadable, JavaMLReader, JavaMLWritable, MLReader
from pyspark.ml.wrapper import JavaParams
from pyspark.sql import DataFrame

from robustmix._questions import explained
from robustmix._session import is_connect, jvm

if TYPE_CHECKING:
    from typing_extensions import Self

PACKAGE = "robustmix.ml"
# Java reads this as an empty inputCols.
NO_NAMES = [""]
# The same for each list that has no default.
NOTHING: dict[str, object] = {"missingValues": [float("nan")]}
CONVERTERS: dict[type, Callable[[Any], Any]] = {
    str: TypeConverters.toString,
    int: TypeConverters.toInt,
    float: TypeConverters.toFloat,
    bool: TypeConverters.toBoolean,
}


def declare(
    name: str, doc: str, default: Any, converter: Callable[[Any], Any] | None = None
) -> Param[Any]:
    """The default is Java's, which a Connect client cannot ask for. A test holds them together."""
    param: Any = Param(Params._dummy(), name, doc, converter or CONVERTERS[type(default)])
    param.declared_default = default
    return param  # type: ignore[no-any-return]


def own_class(kind: type) -> type:
    """Ours, where a user has subclassed it."""
    return next(each for each in kind.__mro__ if each.__module__ == PACKAGE)


def fit_interruptibly(estimator: Any, dataset: DataFrame) -> Any:
    """In a classic session, from a Java estimator to its model."""
    fitting = jvm().spark.Interruptible()
    try:
        return fitting.fit(estimator, dataset._jdf)
    except BaseException:
        # Ctrl-C arrives as one of several exceptions, and ends only Python's wait.
        with suppress(Exception):
            fitting.stop()
        raise


class _Reader(JavaMLReader[Any]):
    @classmethod
    def _load_java_obj(cls, clazz: type) -> Any:
        return getattr(jvm().ml, own_class(clazz).__name__)


class Stage(JavaParams, JavaMLWritable, JavaMLReadable[Any]):
    """In a classic session Java checks each value as it is set; over Connect, when it is used."""

    _cleared: frozenset[Param[Any]] = frozenset()

    def __init_subclass__(cls, public: bool = False) -> None:
        super().__init_subclass__()
        if public:  # PySpark names the Java class after the Python one.
            cls.__module__ = PACKAGE

    def _open(self, params: Mapping[str, object], **defaults: object) -> None:
        name = own_class(type(self)).__name__
        twin: Any = f"{PACKAGE}.{name}" if is_connect() else getattr(jvm().ml, name)(self.uid)
        self._java_obj = twin
        declared = {param.name: getattr(param, "declared_default", None) for param in self.params}
        known = {key: value for key, value in declared.items() if value is not None}
        self._setDefault(**{**known, **defaults})
        self.setParams(**params)

    def setParams(self, **params: Any) -> Self:
        """Sets params by name."""
        for name in params:
            if not self.hasParam(name):
                known = ", ".join(param.name for param in self.params)
                raise TypeError(f"{type(self).__name__} has no param {name!r}. It has: {known}.")
        return self._set(**{name: value for name, value in params.items() if value is not None})

    def _set(self, **params: Any) -> Self:
        if self._java_obj is not None and not is_connect():
            for name, value in params.items():
                param = self.getParam(name)
                self._make_java_param_pair(param, param.typeConverter(value))
        super()._set(**params)
        if is_connect():  # It cannot tell the type of an empty list, which is what unset means.
            for param in [key for key, each in self._paramMap.items() if each in ([], NO_NAMES)]:
                self.clear(param)
        return self

    def clear(self, param: Param[Any]) -> None:
        """PySpark's own does nothing over Connect."""
        if is_connect():
            Params.clear(self, param)
            self._cleared |= {self._resolveParam(param)}
        else:
            super().clear(param)

    def _outspoken(self) -> Self:
        """A Connect server keeps a model's params until it is sent others: here, the defaults."""
        cleared = [param for param in self._cleared if not self.isSet(param)]
        if not cleared:
            return self
        copy = self.copy()
        for each in cleared:
            copy._paramMap[each] = self._defaultParamMap.get(each, NOTHING.get(each.name, NO_NAMES))
        return copy

    @classmethod
    def read(cls) -> MLReader[Self]:  # type: ignore[override]
        if not is_connect():
            return _Reader(cls)
        from pyspark.ml.connect.readwrite import RemoteMLReader

        return RemoteMLReader(own_class(cls))

    @classmethod
    def load(cls, path: str) -> Self:
        with explained():
            return cls.read().load(path)

    def _make_java_param_pair(self, param: Param[Any], value: Any) -> Any:
        java_value = value._to_java() if isinstance(value, JavaParams) else value
        return super()._make_java_param_pair(param, java_value)

    def _transfer_params_from_java(self) -> None:
        """PySpark's own cannot convert arrays that are defaults, nor models."""
        java: Any = self._java_obj
        for param in self.params:
            twin = java.getParam(param.name)
            if java.hasDefault(twin):
                self._setDefault(**{param.name: _python_value(java.getDefault(twin).get())})
            if java.isSet(twin):
                self._set(**{param.name: _python_value(java.getOrDefault(twin))})

    def _transfer_param_map_from_java(self, javaParamMap: Any) -> dict[Param[Any], Any]:
        """The same for a tuning grid, which Spark 3.5 and 4.0 load through Java."""
        found = super()._transfer_param_map_from_java(javaParamMap)
        return {param: _python_value(value) for param, value in found.items()}


def _python_value(value: Any) -> Any:
    from py4j.java_collections import JavaArray
    from py4j.java_gateway import JavaObject

    if isinstance(value, JavaArray):
        return list(value)
    return JavaParams._from_java(value) if isinstance(value, JavaObject) else value
