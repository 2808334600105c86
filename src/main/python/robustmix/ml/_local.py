"""pandas DataFrames and NumPy arrays, on their way to Spark and back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from pyspark.ml.linalg import Vector, VectorUDT
from pyspark.sql import DataFrame, functions
from pyspark.sql.types import ArrayType, DoubleType, LongType, StringType, StructType

from robustmix._questions import Floats, value
from robustmix._session import active
from robustmix.ml._columns import Column, Days, Levels, is_boolean, levels, read

if TYPE_CHECKING:
    from robustmix.ml._params import MixtureParams

POSITION = "robustmix:position"
# Results are null in incomplete rows, which NumPy's own types cannot hold.
NULLABLE = {"int": "Int32", "boolean": "boolean"}
# The ML attribute by which a column of numbers is categorical.
NOMINAL = {"ml_attr": {"type": "nominal"}}


def is_local(data: object) -> bool:
    return isinstance(data, np.ndarray) or any(
        kind.__module__.startswith("pandas") and kind.__name__ in ("DataFrame", "Series")
        for kind in type(data).__mro__
    )


def takes_categories(stage: MixtureParams) -> bool:
    return stage.hasParam("categoricalCols")


def import_pandas() -> Any:
    try:
        import pandas
    except ImportError:
        raise ImportError("Arrays and tables need pandas. Run: pip install pandas") from None
    return pandas


def _quoted(name: str) -> str:
    return "`" + name.replace("`", "``") + "`"


def _name(label: object) -> str:
    """The levels of a MultiIndex are joined, as the fields of a nested object are."""
    parts = label if isinstance(label, tuple) else (label,)
    return ".".join(str(part) for part in parts if part != "")


@dataclass(frozen=True)
class Choice:
    """The features; notes on columns that could not be; and warnings of those that could."""

    features: list[str]
    notes: list[str]
    warnings: list[str]


class LocalTable:
    """Only the columns that a stage needs go to Spark, each row with its position."""

    def __init__(self, data: Any) -> None:
        self.is_array = isinstance(data, np.ndarray)
        if self.is_array and data.ndim not in (1, 2):
            raise ValueError(f"The array has {data.ndim} axes, but must have rows and features.")
        self.original = import_pandas().DataFrame(data)
        self.frame = self.original.set_axis([_name(each) for each in self.original.columns], axis=1)
        self._columns: dict[str, Column] = {}
        repeated = self.frame.columns[self.frame.columns.duplicated()]
        if len(repeated) > 0:
            raise ValueError(f"There are several columns called {repeated[0]!r}.")

    def _column(self, name: str) -> Column:
        if name not in self.frame:
            known = ", ".join(self.frame.columns)
            raise ValueError(f"Column {name!r} does not exist. The columns are: {known}.")
        if name not in self._columns:
            self._columns[name] = read(name, self.frame[name])
        return self._columns[name]

    def _is_category(self, name: str) -> bool:
        """By its type, or because it holds text."""
        column, cells = self._column(name), self.frame[name]
        text = column.words > 0 and not column.is_numeric
        return cells.dtype.name == "category" or is_boolean(cells) or text

    def choose(
        self, but: str = "", categorical: Sequence[str] | None = None, lenient: bool = False
    ) -> Choice:
        """Every column of measurements. Java tells them from labels, as for the command line.

        A stage that takes categories also gets those that it names, or all if there are no numbers.
        """
        others = [name for name in self.frame.columns if name != but]
        if categorical is not None and not categorical and all(map(self._is_category, others)):
            categorical = others
        asked = [name for name in categorical or () if name]
        numeric: list[Column] = []
        notes: list[str] = []
        warnings: list[str] = []
        for name, kind in self.frame.dtypes.items():
            if name == but or name in asked:
                continue
            if kind.name != "category" and self._column(name).dated:
                notes.append(
                    f'Column "{name}" is not used: it holds dates. To use it, name it in inputCols.'
                )
            elif kind.name == "category" or kind.kind == "m":
                notes.append(f'Column "{name}" is not used: its type is {kind.name}.')
            elif (column := self._column(name)).is_numeric and (lenient or not column.is_text):
                numeric.append(column)
            else:
                (warnings if column.count else notes).append(column.notice)
        question = {"name": "labels", "padded": [each.name for each in numeric if each.padded]}
        sent = self._to_spark({each.name: each.numbers for each in numeric}).drop(POSITION)
        labels = value(question, data=sent) if numeric else {}
        warnings += [labels[each.name] for each in numeric if each.name in labels]
        features = [each.name for each in numeric if each.name not in labels]
        warnings += [
            f'Column "{name}" holds numbers as text, and is used as a feature. If it is a label or'
            " a target, drop it or name the features in inputCols."
            for name in features
            if self._column(name).written
        ]
        if any(name not in [*features, *asked] and self._is_category(name) for name in others):
            notes.append(
                "To cluster by categories, name them in AdaptiveMixture's categoricalCols."
            )
        features += asked
        if not features:
            reasons = " ".join([*warnings, *notes][:5])
            raise ValueError(f"There is no numeric column to use as a feature. {reasons}")
        return Choice(features, notes, warnings)

    def _unnamed(self, count: int) -> list[str]:
        """For a model that knows only how many features it has."""
        typed = [name for name, kind in self.frame.dtypes.items() if kind.kind in "biuf"]
        return typed if len(typed) == count else self.choose().features

    def has_all(self, names: Sequence[str]) -> bool:
        return bool(names) and all(name in self.frame for name in names)

    def has_vectors(self, name: str) -> bool:
        return not self.is_array and name in self.frame and self.frame[name].dtype.kind == "O"

    def _numbers(self, names: Sequence[str], lenient: bool = False) -> Floats:
        matrix = np.empty((len(self.frame), len(names)))
        for position, name in enumerate(names):
            matrix[:, position] = self._column(name).checked(lenient)
        return matrix

    def _cells(self, name: str, lenient: bool) -> Floats | Days:
        column = self._column(name)
        return Days(column.numbers) if column.dated else column.checked(lenient)

    def _keys(self, name: str) -> Any:
        """Whole numbers stay whole, and dates stay dates."""
        column, cells = self._column(name), self.frame[name]
        if cells.dtype.kind == "i" and not cells.hasnans:
            return cells.to_numpy(np.int64)
        return Days(column.numbers) if column.dated else levels(cells)

    def without(self, names: Sequence[str]) -> LocalTable:
        return LocalTable(self.frame.drop(columns=[self._column(name).name for name in names]))

    def _categorical(self, stage: MixtureParams, inputs: Sequence[str]) -> list[str]:
        """The columns that go to Spark as levels."""
        if takes_categories(stage):
            asked = [name for name in stage.getOrDefault("categoricalCols") if name]
            names = [*filter(self._is_category, inputs), *asked]
        else:
            names = [
                inputs[f] for f in getattr(stage, "categoricalFeatures", ()) if f < len(inputs)
            ]
        return [self._column(name).name for name in names]

    def _features(self, stage: MixtureParams, known: Sequence[str]) -> dict[str, Any]:
        """By the names of the Spark columns: numbers for each input column, or else lists."""
        inputs, vector = list(stage.getInputCols()), stage.getFeaturesCol()
        lenient = stage.getHandleInvalid() != "error"
        if inputs and self.is_array and len(inputs) != self.frame.shape[1]:
            raise ValueError(
                f"The array has {self.frame.shape[1]} columns, but inputCols names {len(inputs)}."
            )
        if inputs and self.is_array:
            # An array has one type for all columns, so booleans throughout are measurements.
            cells = self.frame * 1 if all(self.frame.dtypes == np.bool_) else self.frame
            return LocalTable(cells.set_axis(inputs, axis=1))._features(stage, known)
        if inputs:
            categorical = self._categorical(stage, inputs)
            return {
                name: levels(self.frame[name])
                if name in categorical
                else self._cells(name, lenient)
                for name in dict.fromkeys([*inputs, *categorical])
            }
        if self.has_vectors(vector):
            cells = (
                each.toArray() if isinstance(each, Vector) else each for each in self.frame[vector]
            )
            return {
                vector: [
                    np.asarray(each, float).tolist() if np.ndim(each) else None for each in cells
                ]
            }
        width = getattr(stage, "numFeatures", 0)
        names = list(self.frame.columns) if self.is_array else known or self._unnamed(width)
        return {vector: self._numbers(names, lenient).tolist()}

    def for_stage(
        self,
        stage: MixtureParams,
        known: Sequence[str] = (),
        weight: str = "",
        keys: Sequence[str] = (),
    ) -> DataFrame:
        """A model knows its features' names, if its training data had any."""
        columns = {name: self._keys(name) for name in keys} | self._features(stage, known)
        if weight:
            columns[weight] = self._numbers([weight])[:, 0]
        return self._to_spark(columns)

    def for_description(
        self, stage: MixtureParams, known: Sequence[str], id_column: str, weight: str
    ) -> DataFrame:
        """With the index, if it is more than a count, and the columns that may be identifiers."""
        columns = self._features(stage, known)
        if weight in self.frame:
            columns[weight] = self._numbers([weight])[:, 0]
        frame = self.frame
        if not isinstance(frame.index, import_pandas().RangeIndex):
            frame = frame.assign(**{str(frame.index.name or "index"): frame.index.map(str)})
        used = {*columns, *known}
        for name, kind in frame.dtypes.items():
            if name not in used and (name == id_column or kind.kind in "iuOUT"):
                columns[name] = (
                    frame[name].to_numpy() if kind == np.int64 else frame[name].map(str).tolist()
                )
        return self._to_spark(columns)

    def for_evaluator(self, names: Sequence[str], flags: str) -> DataFrame:
        present = [name for name in dict.fromkeys(names) if name in self.frame]
        table = self._to_spark(dict(zip(present, self._numbers(present).T, strict=True)))
        for name in present:
            cell = functions.nanvl(functions.col(_quoted(name)), functions.lit(None).cast("double"))
            table = table.withColumn(name, cell.cast("boolean") if name == flags else cell)
        return table

    def _to_spark(self, columns: dict[str, Any]) -> DataFrame:
        dated = {name: cells for name, cells in columns.items() if isinstance(cells, Days)}
        numbers = {name: days.cells for name, days in dated.items()}
        columns = {**columns, **numbers, POSITION: np.arange(len(self.frame))}
        schema, series = StructType(), {}
        for name, cells in columns.items():
            if isinstance(cells, Levels):
                schema.add(name, cells.type, metadata=NOMINAL if cells.type == DoubleType() else {})
            elif isinstance(cells, np.ndarray):
                schema.add(name, LongType() if cells.dtype.kind == "i" else DoubleType())
            else:
                texts = any(isinstance(cell, str) for cell in cells[:1])
                schema.add(name, StringType() if texts else ArrayType(DoubleType()))
            series[name] = import_pandas().Series(
                cells.cells if isinstance(cells, Levels) else cells,
                dtype=getattr(cells, "dtype", object),
            )
        table = active().createDataFrame(import_pandas().DataFrame(series), schema)
        for name, days in dated.items():
            table = table.withColumn(name, days.restored(functions.col(_quoted(name))))
        return table

    def with_results(self, sent: DataFrame, scored: DataFrame) -> Any:
        """The table's own columns, or for an array none, and then the results, by its index."""
        # Under Spark 3.5.0 this module imports pandas, which only local data needs.
        from pyspark.ml.functions import vector_to_array

        fields = scored.schema.fields[len(sent.columns) :]
        columns = [functions.col(_quoted(POSITION))]
        for field in fields:
            if field.name in self.frame:
                raise ValueError(
                    f"Column {field.name!r} already exists. Give that result another name."
                )
            cell = functions.col(_quoted(field.name))
            if isinstance(field.dataType, VectorUDT):
                cell = functions.when(cell.isNotNull(), vector_to_array(cell))
            columns.append(cell.alias(field.name))
        results: Any = scored.select(columns).toPandas()
        results = results.sort_values(POSITION)
        kept = (
            (self.original[[]] if self.is_array else self.original).iloc[results[POSITION]].copy()
        )
        for field in fields:
            cells = results[field.name]
            if isinstance(field.dataType, VectorUDT):
                cells = cells.map(np.asarray, na_action="ignore")
            elif cells.isna().any():
                cells = cells.astype(NULLABLE.get(field.dataType.simpleString(), float))
            lower = ("",) * (kept.columns.nlevels - 1)
            kept[(field.name, *lower) if lower else field.name] = cells.array
        return kept
