"""The estimators, their model and the evaluator: thin wrappers of the Java classes.

PySpark loads a saved pipeline by importing each Java class's name, so they are all found here.
"""

from robustmix.ml._description import Description, Rules
from robustmix.ml._drift import Drift, DriftFinding
from robustmix.ml._estimators import (
    AdaptiveMixture,
    MedianMixture,
    RobustGaussianMixture,
    TClust,
    TrimmedGaussianMixture,
)
from robustmix.ml._evaluator import RobustClusteringEvaluator
from robustmix.ml._groups import PerGroup, PerGroupModel
from robustmix.ml._model import RobustMixtureModel
from robustmix.ml._report import Report
from robustmix.ml._summary import Clump, RobustMixtureSummary
from robustmix.simulate import Scenario

__all__ = [
    "AdaptiveMixture",
    "Clump",
    "Description",
    "Drift",
    "DriftFinding",
    "MedianMixture",
    "PerGroup",
    "PerGroupModel",
    "Report",
    "RobustClusteringEvaluator",
    "RobustGaussianMixture",
    "RobustMixtureModel",
    "RobustMixtureSummary",
    "Rules",
    "Scenario",
    "TClust",
    "TrimmedGaussianMixture",
]
