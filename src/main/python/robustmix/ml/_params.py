"""The params that the estimators share with their model."""

from __future__ import annotations

from collections.abc import Sequence

from pyspark.ml.param import Param, Params, TypeConverters

from robustmix.ml._accessors import accessors, getter, setter
from robustmix.ml._stage import declare


class MixtureParams(Params):
    """An output column with an empty name is left out."""

    featuresCol: Param[str] = declare(
        "featuresCol", "features column: a vector, or an array of float or double", "features"
    )
    inputCols: Param[Sequence[str]] = declare(
        "inputCols",
        "numeric columns to use in place of featuresCol; empty for none",
        None,
        TypeConverters.toListString,
    )
    imputedCol: Param[str] = declare(
        "imputedCol",
        "optional output column: the features, with the conditional means in missing cells",
        "",
    )
    contributionsCol: Param[str] = declare(
        "contributionsCol",
        "optional output column: each feature's part in the squared distance",
        "",
    )
    predictionCol: Param[str] = declare(
        "predictionCol", "output column: the likeliest cluster, also for outliers", "prediction"
    )
    probabilityCol: Param[str] = declare(
        "probabilityCol", "output column: the probability of each cluster", "probability"
    )
    outlierCol: Param[str] = declare(
        "outlierCol", "output column: whether the row is an outlier", "outlier"
    )
    distanceCol: Param[str] = declare(
        "distanceCol", "output column: the least Mahalanobis distance from any cluster", "distance"
    )
    logDensityCol: Param[str] = declare(
        "logDensityCol", "optional output column: the log of the mixture's density", ""
    )
    bayesFactorCol: Param[str] = declare(
        "bayesFactorCol",
        "optional output column: the log Bayes factor, near 0 where the decision is doubtful",
        "",
    )
    outlierLevel: Param[float] = declare(
        "outlierLevel", "the share of a cluster inside its ellipsoid (above 0 and below 1)", 0.999
    )
    outlierRule: Param[str] = declare(
        "outlierRule",
        "whether an outlier is a row outside every ellipsoid, or one that the fit would "
        "trim (one of ellipsoid, trimming)",
        "ellipsoid",
    )
    outlierScoreCol: Param[str] = declare(
        "outlierScoreCol",
        "optional output column: a score for ranking anomalies; larger is stranger",
        "",
    )
    surpriseCol: Param[str] = declare(
        "surpriseCol",
        "optional output column: -log10 of the share of regular rows expected to be as strange",
        "",
    )
    outlierShare: Param[float] = declare(
        "outlierShare",
        "share of the training rows to flag by their outlier score; 0 to use outlierRule (at "
        "least 0 and below 1)",
        0.0,
    )
    flagBrokenRelations: Param[bool] = declare(
        "flagBrokenRelations",
        "flag the rows that break a column that was constant in training, or an exact linear "
        "relation",
        False,
    )
    handleInvalid: Param[str] = declare(
        "handleInvalid",
        "what to do with rows that hold null, NaN or infinite values; keep gives them "
        "null results, and marginalize uses the cells that they have (one of error, skip, keep, "
        "marginalize)",
        "error",
    )
    missingValues: Param[Sequence[float]] = declare(
        "missingValues",
        "numbers that mean no value, such as -999; such a cell is taken as a null",
        None,
        TypeConverters.toListFloat,
    )

    def getMissingValues(self) -> Sequence[float]:
        return self.getOrDefault(self.missingValues) if self.isDefined(self.missingValues) else []

    def getInputCols(self) -> Sequence[str]:
        return self.getOrDefault(self.inputCols) if self.isDefined(self.inputCols) else []

    setInputCols = setter(inputCols)
    setMissingValues = setter(missingValues)
    getImputedCol, setImputedCol = accessors(imputedCol)
    getContributionsCol, setContributionsCol = accessors(contributionsCol)
    getOutlierScoreCol, setOutlierScoreCol = accessors(outlierScoreCol)
    getSurpriseCol, setSurpriseCol = accessors(surpriseCol)
    getOutlierShare, setOutlierShare = accessors(outlierShare)
    getFlagBrokenRelations, setFlagBrokenRelations = accessors(flagBrokenRelations)
    getFeaturesCol, setFeaturesCol = accessors(featuresCol)
    getPredictionCol, setPredictionCol = accessors(predictionCol)
    getProbabilityCol, setProbabilityCol = accessors(probabilityCol)
    getOutlierCol, setOutlierCol = accessors(outlierCol)
    getDistanceCol, setDistanceCol = accessors(distanceCol)
    getLogDensityCol, setLogDensityCol = accessors(logDensityCol)
    getBayesFactorCol, setBayesFactorCol = accessors(bayesFactorCol)
    getOutlierLevel, setOutlierLevel = accessors(outlierLevel)
    getOutlierRule, setOutlierRule = accessors(outlierRule)
    getHandleInvalid, setHandleInvalid = accessors(handleInvalid)


class FitParams(Params):
    """The params of a fit that its model also carries."""

    weightCol: Param[str] = declare(
        "weightCol", "weight column, of the kind that weightType says; empty for none", ""
    )
    weightType: Param[str] = declare(
        "weightType",
        "whether a weight counts copies of its row, or says whom the row stands for and adds no "
        "evidence (one of copies, sampling)",
        "copies",
    )
    k: Param[int] = declare("k", "number of clusters (from 1 to 256)", 2)
    maxIter: Param[int] = declare(
        "maxIter", "maximum number of iterations on all rows (at least 0)", 200
    )
    tol: Param[float] = declare(
        "tol",
        "iterations stop when the weights change, and the clusters diverge, by less than "
        "this; 0 runs exactly maxIter (at least 0)",
        1e-06,
    )
    seed: Param[int] = declare("seed", "random seed", 1)
    aggregationDepth: Param[int] = declare(
        "aggregationDepth",
        "depth of the tree that merges the statistics of many partitions (at least 2)",
        2,
    )

    getWeightCol = getter(weightCol)
    getWeightType = getter(weightType)
    getK = getter(k)
    getMaxIter = getter(maxIter)
    getTol = getter(tol)
    getSeed = getter(seed)
    getAggregationDepth = getter(aggregationDepth)


class SizeParams(Params):
    """For the estimators that find small clusters, and for updates."""

    minClusterSize: Param[float] = declare(
        "minClusterSize",
        "rows, or below 1 their share, from which a tight group is a cluster and not a clump of "
        "outliers; 0 follows the sizes of the other clusters (at least 0)",
        0.0,
    )

    getMinClusterSize, setMinClusterSize = accessors(minClusterSize)
