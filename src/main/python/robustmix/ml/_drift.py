"""How new rows differ from a model's training rows."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from robustmix._facts import Fact, floats, texts
from robustmix.ml._summary import Clump


@dataclass(frozen=True)
class DriftFinding:
    """One difference. ``feature`` is empty, and ``cluster`` -1, unless it is about one."""

    kind: str
    feature: str
    cluster: int
    size: float
    matters: bool
    description: str


class Drift:
    """Each row counts once, whatever its weight."""

    numRows = Fact(int, "The rows that could be scored.")
    outlierShare = Fact(float)
    trainingOutlierShare = Fact(float, "NaN where the model does not know it under its params.")
    clusterShares = Fact(floats, "Of the rows that are not flagged.")
    trainingClusterShares = Fact(floats)
    clumps = Fact(lambda found: [Clump(**each) for each in found], "New or not.")
    findings = Fact(lambda found: [DriftFinding(**each) for each in found], "Causes come first.")
    warnings = Fact(texts, "The descriptions of the findings that matter.")

    def __init__(self, facts: Mapping[str, Any]) -> None:
        self._facts = facts

    def _fact(self, name: str) -> Any:
        return self._facts[name]

    def __repr__(self) -> str:
        return "\n".join(self.warnings) or f"No drift that matters in {self.numRows} rows."
