"""The estimators."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from pyspark.ml.param import Param, TypeConverters

from robustmix.ml import _keywords
from robustmix.ml._accessors import accessors
from robustmix.ml._base import MixtureEstimator, TrimmingEstimator
from robustmix.ml._params import SizeParams
from robustmix.ml._stage import declare

if TYPE_CHECKING:
    from typing_extensions import Unpack

TRIMMING_DEFAULTS = {"numStarts": 200, "outlierRule": "trimming"}


class _Growing(MixtureEstimator, SizeParams):
    """An estimator that searches all rows for clusters."""

    maxK: Param[int] = declare(
        "maxK", "choose k from 1 up to this; 0 to use k or kCandidates (from 0 to 256)", 0
    )

    getMaxK, setMaxK = accessors(maxK)


class RobustGaussianMixture(_Growing, public=True):
    """A Gaussian mixture fitted with S-estimators (RMBC). It flags what is not Gaussian."""

    refine: Param[bool] = declare(
        "refine",
        "search by likelihood, borrow between covariances and reweight; false gives the "
        "published procedure",
        True,
    )

    def __init__(self, **params: Unpack[_keywords.Robust]) -> None:
        super().__init__()
        self._open(params)

    getRefine, setRefine = accessors(refine)


class AdaptiveMixture(_Growing, public=True):
    """Clusters as they come, skewed and heavy-tailed, with nothing to tune."""

    family: Param[str] = declare(
        "family", "the law of the clusters (one of auto, gaussian, student)", "auto"
    )
    degreesOfFreedom: Param[float] = declare(
        "degreesOfFreedom",
        "degrees of freedom of Student clusters (above 2, or 0 to estimate them)",
        0.0,
    )
    covariance: Param[str] = declare(
        "covariance",
        "form of the covariances (one of auto, full, shared, proportional, diagonal, "
        "sharedDiagonal, spherical, sharedSpherical, lowRank)",
        "auto",
    )
    rank: Param[int] = declare(
        "rank", "directions of correlation in a lowRank covariance; 0 to choose (from 0 to 128)", 0
    )
    transformation: Param[str] = declare(
        "transformation", "whether skewed columns are transformed (one of auto, none)", "auto"
    )
    noise: Param[bool] = declare(
        "noise", "leave the rows that belong to no cluster to a noise component", True
    )

    clusterShape: Param[str] = declare(
        "clusterShape",
        "whether a cluster may be a connected union of elliptical pieces (one of elliptical, any)",
        "elliptical",
    )
    categoricalCols: Param[Sequence[str]] = declare(
        "categoricalCols",
        "features to take as categories, whatever their type; text, booleans and nominal slots "
        "are anyway",
        [],
        TypeConverters.toListString,
    )

    def __init__(self, **params: Unpack[_keywords.Adaptive]) -> None:
        super().__init__()
        self._open(params, flagBrokenRelations=True)

    getFamily, setFamily = accessors(family)
    getDegreesOfFreedom, setDegreesOfFreedom = accessors(degreesOfFreedom)
    getCovariance, setCovariance = accessors(covariance)
    getRank, setRank = accessors(rank)
    getTransformation, setTransformation = accessors(transformation)
    getNoise, setNoise = accessors(noise)
    getClusterShape, setClusterShape = accessors(clusterShape)
    getCategoricalCols, setCategoricalCols = accessors(categoricalCols)


class MedianMixture(MixtureEstimator, public=True):
    """Gaussian, Student or Laplace clusters, fitted with geometric medians (RGMM)."""

    family: Param[str] = declare(
        "family", "the law of the clusters (one of gaussian, student, laplace)", "gaussian"
    )
    degreesOfFreedom: Param[float] = declare(
        "degreesOfFreedom", "degrees of freedom of Student clusters (above 2)", 3.0
    )
    solver: Param[str] = declare(
        "solver", "solver for the medians (one of weiszfeld, asg)", "weiszfeld"
    )
    varianceSolver: Param[str] = declare(
        "varianceSolver",
        "solver that rebuilds the covariances (one of fixedPoint, gradient, robbinsMonro)",
        "fixedPoint",
    )
    initMode: Param[str] = declare(
        "initMode",
        "kind of starts; auto tries all and keeps the best (one of auto, genie, random)",
        "auto",
    )

    def __init__(self, **params: Unpack[_keywords.Median]) -> None:
        super().__init__()
        self._open(params)

    getFamily, setFamily = accessors(family)
    getDegreesOfFreedom, setDegreesOfFreedom = accessors(degreesOfFreedom)
    getSolver, setSolver = accessors(solver)
    getVarianceSolver, setVarianceSolver = accessors(varianceSolver)
    getInitMode, setInitMode = accessors(initMode)


class TrimmedGaussianMixture(TrimmingEstimator, public=True):
    """Trimmed EM (EMT): a Gaussian mixture of all rows but the least likely share."""

    covariance: Param[str] = declare(
        "covariance",
        "form of the covariances; full is one for each cluster, under ratio (one of "
        "shared, sharedDiagonal, sharedSpherical, full)",
        "shared",
    )

    def __init__(self, **params: Unpack[_keywords.Trimmed]) -> None:
        super().__init__()
        self._open(params, **TRIMMING_DEFAULTS)

    getCovariance, setCovariance = accessors(covariance)


class TClust(TrimmingEstimator, public=True):
    """TCLUST: hard Gaussian clusters of comparable shapes, with a share of rows trimmed."""

    restriction: Param[str] = declare(
        "restriction",
        "what ratio bounds, or shared for one covariance (one of eigenvalue, determinant, shared)",
        "eigenvalue",
    )
    equalWeights: Param[bool] = declare(
        "equalWeights", "give every cluster the weight 1 / k", False
    )

    def __init__(self, **params: Unpack[_keywords.TClust]) -> None:
        super().__init__()
        self._open(params, **TRIMMING_DEFAULTS)

    getRestriction, setRestriction = accessors(restriction)
    getEqualWeights, setEqualWeights = accessors(equalWeights)
