"""What a model's clusters are in some rows."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import nan
from typing import TYPE_CHECKING, Any

from robustmix._facts import Fact, counts, floats, texts
from robustmix._questions import Floats
from robustmix.ml._local import import_pandas
from robustmix.ml._report import Report

if TYPE_CHECKING:
    from pandas import DataFrame

LEAVES = {"cluster": int, "rule": object, "share": float, "precision": float}
PROFILES = {
    "cluster": int,
    "feature": object,
    **dict.fromkeys(["mean", "q1", "median", "q3"], float),
    "levels": object,
    "missing": float,
}
IMPORTANCE = {"feature": object, "importance": float}
ANOMALIES = {
    "rows": int,
    "row": "Int64",
    "id": object,
    "cluster": int,
    "surprise": float,
    **dict.fromkeys(["feature", "reason", "advice"], object),
}


def _table(rows: Sequence[Mapping[str, Any]], types: Mapping[str, Any]) -> DataFrame:
    pandas = import_pandas()
    return pandas.DataFrame(
        {
            name: pandas.Series([row[name] for row in rows], dtype=kind)
            for name, kind in types.items()
        }
    )


def _number(value: float | None) -> float:
    return nan if value is None else value


class Rules:
    """A small decision tree that imitates the clusters. It prints as a line for each leaf."""

    sql = Fact(str, "One ``CASE`` expression for Spark, which gives each row a cluster.")
    agreement = Fact(_number, "The share of rows given their ``prediction``, by cross-validation.")

    def __init__(self, facts: Mapping[str, Any], text: str) -> None:
        self._facts = facts
        self._text = text

    def _fact(self, name: str) -> Any:
        return self._facts[name]

    @property
    def leaves(self) -> DataFrame:
        """Each ``rule`` with its ``cluster``, its ``share`` of the rows and its ``precision``."""
        return _table(self._facts["leaves"], LEAVES)

    def toSql(self, dialect: str) -> str:
        """The expression for "spark" or "duckdb"."""
        key = {"spark": "sql", "duckdb": "duckdbSql"}.get(dialect.lower())
        if key is None:
            raise ValueError(f"The dialect is {dialect!r}, but must be spark or duckdb.")
        return str(self._facts[key])

    def __repr__(self) -> str:
        return self._text


class Description:
    """Its tables are pandas DataFrames. A notebook shows its report inline."""

    numRows = Fact(int, "The rows that could be scored.")
    clusterSizes = Fact(counts, "With the outliers, whatever the rows' weights.")
    clusterOutliers = Fact(counts)
    portraits = Fact(texts, "For each cluster, what sets it apart, in words.")
    profiles = Fact(lambda rows: _table(rows, PROFILES), "Of each cluster's regular rows.")
    importance = Fact(lambda rows: _table(rows, IMPORTANCE), "The most important feature first.")
    agreement = Fact(_number, "The adjusted Rand index to expect between fits of two halves.")
    verdict = Fact(lambda words: str(words or ""), "How far to trust the clusters, in words.")
    anomalies = Fact(lambda rows: _table(rows, ANOMALIES), "With each clump as one entry.")
    warnings = Fact(texts)

    def __init__(self, facts: Mapping[str, Any]) -> None:
        self._facts = facts

    def _fact(self, name: str) -> Any:
        return self._facts[name]

    @property
    def rules(self) -> Rules:
        return Rules(self._facts["rules"], self._facts["ruleText"])

    @property
    def stability(self) -> Floats:
        """For each cluster, from 0 to 1. NaN, with a warning, if halves cannot be fitted."""
        return floats(self._facts["stability"] or [nan] * len(self.clusterSizes))

    def report(self) -> Report:
        return Report(self._facts["html"])

    def _repr_html_(self) -> str:
        return self.report().html

    def __repr__(self) -> str:
        return str(self._facts["text"])
