"""These run in a classic session, and from test_connect.py over Spark Connect."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pyspark.errors import IllegalArgumentException
from pyspark.ml import Pipeline
from pyspark.ml.linalg import Vectors
from pyspark.ml.tuning import CrossValidator, CrossValidatorModel
from robustmix.ml import (
    AdaptiveMixture,
    MedianMixture,
    RobustClusteringEvaluator,
    RobustGaussianMixture,
    RobustMixtureModel,
    Scenario,
    TClust,
    TrimmedGaussianMixture,
    _keywords,
)

ESTIMATORS = {
    AdaptiveMixture: _keywords.Adaptive,
    RobustGaussianMixture: _keywords.Robust,
    MedianMixture: _keywords.Median,
    TrimmedGaussianMixture: _keywords.Trimmed,
    TClust: _keywords.TClust,
}
STAGES = {**ESTIMATORS, RobustClusteringEvaluator: _keywords.Evaluator}


CONNECT = "SPARK_REMOTE" in os.environ


@pytest.mark.skipif(CONNECT, reason="only a classic session can ask Java")
@pytest.mark.parametrize("kind", STAGES)
def test_params_and_defaults_are_javas(spark, kind):
    stage = kind()
    java = getattr(spark._jvm.robustmix.ml, kind.__name__)()
    assert {p.name: p.doc for p in stage.params} == {p.name(): p.doc() for p in java.params()}
    assert {p.name for p in stage.params} == set(STAGES[kind].__annotations__)
    for param in stage.params:
        twin = java.getParam(param.name)
        assert stage.hasDefault(param) == java.hasDefault(twin)
        if stage.hasDefault(param):
            suffix = param.name[0].upper() + param.name[1:]
            value, expected = getattr(stage, f"get{suffix}")(), getattr(java, f"get{suffix}")()
            assert value == (list(expected) if isinstance(value, list) else expected)
            assert getattr(stage, f"set{suffix}")(value).isSet(param)


@pytest.mark.parametrize("kind", ESTIMATORS)
def test_fits_and_gives_numpy_values(spark, kind):
    scenario = Scenario.named("SideNoise3").withContamination(0.03).withSeed(np.int64(2))
    data = scenario.generate(spark)
    model = kind(k=np.int64(3), seed=2**40, predictionCol="cluster").fit(data)
    np.testing.assert_allclose(model.means[model.means[:, 0].argsort()], scenario.means, atol=0.3)
    assert model.weights.sum() == pytest.approx(1)
    assert model.covariances.shape == (3, 2, 2)
    scored = model.transform(data)
    assert model.summary.numOutliers == scored.filter("outlier").count()
    assert model.summary.clusterSizes[0] == scored.filter("cluster = 0").count()
    assert model.summary.objectiveHistory.shape == (model.summary.numIter,)
    assert model.predict(np.array([15, 19])) == 0
    assert model.predictProbability(Vectors.sparse(2, {0: 7}))[model.predict([7, 1])] > 0.99
    assert model.isOutlier([100, 100])
    assert RobustClusteringEvaluator(metricName="sensitivity", predictionCol="cluster").evaluate(
        scored
    ) == pytest.approx(1, abs=0.1)


def test_every_property_can_be_read(data):
    model = TClust(kCandidates=range(2, 5), trim=0.1, trimCandidates=[0.1], numStarts=8).fit(data)
    for subject in (model, model.summary):
        names = [name for name, value in vars(type(subject)).items() if isinstance(value, property)]
        assert len(names) > 10
        assert all(getattr(subject, name) is not None for name in names)
    assert [row.k for row in model.summary.candidates.collect()] == [2, 3, 4]


def test_a_given_model_starts_a_fit_and_is_saved_with_it(data, root, tmp_path):
    truth = Scenario.named("SideNoise3")
    given = RobustMixtureModel.of(truth.weights, truth.means, truth.covariances)
    np.testing.assert_array_equal(given.covariances, truth.covariances[::-1])
    assert not given.isOutlier([-2, 0])
    assert given.copy({given.outlierLevel: 0.5}).isOutlier([-2, 0])
    estimator = MedianMixture(initialModel=given, maxIter=0, predictionCol="cluster")
    started = estimator.fit(data)
    np.testing.assert_array_equal(started.means, given.means)
    assert "cluster" in started.summary.predictions.columns
    if CONNECT:
        with pytest.raises(NotImplementedError, match="saved with its initialModel"):
            estimator.save(str(tmp_path / "estimator"))
        with pytest.raises(NotImplementedError, match="loaded with its initialModel"):
            TClust.load(str(root / "src/test/resources/saved/format-1/estimator"))
        estimator.clear(estimator.initialModel)
    estimator.save(str(tmp_path / "estimator"))
    loaded = MedianMixture.load(str(tmp_path / "estimator"))
    assert (loaded.getMaxIter(), loaded.isSet("initialModel")) == (0, not CONNECT)
    if not CONNECT:
        np.testing.assert_array_equal(loaded.fit(data).means, given.means)


def test_mistakes_are_named_at_once(data):
    with pytest.raises(TypeError, match="no param 'trim'"):
        RobustGaussianMixture(trim=0.1)
    with pytest.raises(IllegalArgumentException, match=r"trim is 1\.5"):
        estimator = TClust().setTrim(1.5)
        assert CONNECT, "only a server checks a value as late as the fit"
        estimator.fit(data)
    with pytest.raises(IllegalArgumentException, match="does not exist"):
        TClust(featuresCol="absent").fit(data)


def test_a_model_draws_rows_and_reports_on_them(spark):
    model = AdaptiveMixture(k=2, rank=1, kCandidates=[]).fit(Scenario.topics(6, 2).generate(spark))
    assert [each.shape for each in model.loadings] == [(6, 1), (6, 1)]
    rows = model.sample(spark, 2000, seed=4)
    drawn = np.array([row.features.toArray() for row in rows.filter("cluster = 1").collect()])
    np.testing.assert_allclose(drawn.mean(axis=0), model.means[1], atol=0.05)
    assert "2,000 rows" in model.report(rows).html


@pytest.mark.skipif(not CONNECT, reason="only a server puts models aside")
def test_a_model_that_the_server_put_aside_comes_back_with_its_history(spark, data):
    model = RobustGaussianMixture(k=3).fit(data)
    before = model.report().html
    spark.client._delete_ml_cache([model._java_obj.ref_id], evict_only=True)
    assert "Convergence" in before
    assert model.report().html == before


def test_a_model_saved_by_java_loads(spark, root):
    model = RobustMixtureModel.load(
        str(root / "src/test/resources/saved/format-1/laplace-ellipsoid")
    )
    assert (model.family, model.getOutlierLevel(), model.hasSummary) == ("laplace", 0.99, False)


def test_the_model_has_the_params_of_its_fit(data):
    model = RobustGaussianMixture(k=7, kCandidates=[2, 3], seed=5, maxIter=40).fit(data)
    assert (model.getOrDefault("k"), model.getSeed(), model.getMaxIter()) == (3, 5, 40)
    assert model.copy({model.k: 7}).getOrDefault("k") == 3


@pytest.mark.parametrize("in_pipeline", [False, True])
def test_a_tuned_model_with_a_model_and_a_list_in_its_grid_is_saved(data, tmp_path, in_pipeline):
    estimator = RobustGaussianMixture(k=3, logDensityCol="logDensity")
    start = estimator.fit(data)
    CrossValidator(
        estimator=Pipeline(stages=[estimator]) if in_pipeline else estimator,
        estimatorParamMaps=[{estimator.initialModel: start}, {estimator.kCandidates: [2, 3]}],
        evaluator=RobustClusteringEvaluator(),
        numFolds=2,
    ).fit(data).save(str(tmp_path / "tuned"))
    grid = CrossValidatorModel.load(str(tmp_path / "tuned")).getEstimatorParamMaps()
    (model,), (candidates,) = (each.values() for each in grid)
    np.testing.assert_array_equal(model.means, start.means)
    assert list(candidates) == [2, 3]


def test_amounts_are_transformed_and_a_share_is_flagged(spark):
    data = Scenario.named("LogNormal").generate(spark)
    model = AdaptiveMixture(k=4, outlierShare=0.02, outlierScoreCol="score").fit(data)
    assert "features[0] on a log scale" in model.summary.choices
    assert model.transformedCovariances.shape == (4, 10, 10)
    rows = model.transform(data).collect()
    assert sum(row.outlier for row in rows) == 40
    assert all(row.outlier == (row.score > model.outlierThreshold) for row in rows)
    first = rows[0].features
    assert model.outlierScore(first) == rows[0].score
    np.testing.assert_allclose(model.fromTransformed(model.toTransformed(first)), first.toArray())


def test_a_cleared_param_has_its_default_again_also_once_saved(spark, tmp_path):
    scenario = Scenario.named("SideNoise3")
    columns = spark.createDataFrame(
        [(x % 2 * 9.0 + x / 50, x * 7 % 11.0) for x in range(50)], "x double, y double"
    )
    model = RobustGaussianMixture(
        inputCols=["x", "y"], predictionCol="cluster", outlierLevel=0.5
    ).fit(columns)
    narrow = model.outlierRadii
    model.clear(model.predictionCol)
    model.clear(model.outlierLevel)
    model.setInputCols([])
    model.save(str(tmp_path / "model"))
    for each in (model, model.copy(), RobustMixtureModel.load(str(tmp_path / "model"))):
        assert each.getInputCols() == []
        assert each.transform(scenario.generate(spark)).columns[-4] == "prediction"
        assert all(each.outlierRadii > 2 * narrow)
    assert "cluster" in model.summary.predictions.columns
    assert "group" in model.setPredictionCol("group").transform(scenario.generate(spark)).columns


def test_eight_clusters_of_512_features_go_to_java_and_back(spark):
    covariances = np.array([np.diag(np.arange(1.0, 513) + j) + 0.25 for j in range(8)])
    model = RobustMixtureModel.of(np.arange(8, 0, -1), 100 * np.eye(8, 512), covariances)
    np.testing.assert_array_equal(model.covariances, covariances)


def test_a_small_tight_group_is_a_clump_until_the_line_is_lowered(spark):
    rows = np.random.default_rng(1).normal(size=(3000, 2)) + np.array([50, 0])
    rows[:20, 1] += 15
    (clump,) = RobustGaussianMixture(maxK=3).fit(rows).summary.clumps
    assert clump.centre.round().tolist() == [50, 15]
    assert clump.rows == 20
    assert RobustGaussianMixture(maxK=3, minClusterSize=15).fit(rows).getK() == 2


def test_pandas_text_categories_and_booleans_are_categories_on_request(spark):
    table = pd.read_csv(Path(__file__).parents[3] / "examples/subscribers.csv")
    table = table.assign(plan=table.plan.astype("category"), paperless=table.paperless == "yes")
    table.loc[0, "region"] = None
    estimator = AdaptiveMixture(
        k=3, categoricalCols=["plan", "region"], handleInvalid="marginalize"
    )
    with pytest.warns(UserWarning) as notices:
        model = estimator.fit(table)
    assert "categoricalCols" in " ".join(str(each.message) for each in notices)
    assert model.featureNames == ["paperless", "months", "spend", "plan", "region"]
    assert (model.categoricalFeatures, model.means.shape) == ([0, 3, 4], (3, 2))
    shares = {(row.cluster, row.level): row.share for row in model.categoriesDF.collect()}
    assert shares[2, "business"] == pytest.approx(0.9, abs=0.05)
    assert shares[0, "true"] == pytest.approx(0.85, abs=0.05)
    scored = model.transform(table.assign(region="Mars"))
    assert (scored.prediction[table.spend > 120] == 2).all()
    assert not (scored.outlier & ~model.transform(table).outlier).any()


def test_a_stream_with_text_is_scored_by_a_model_without_numbers(spark, tmp_path):
    rows = [("a", "x", "p")] * 30 + [("b", "y", "q")] * 20
    data = spark.createDataFrame(rows, "one STRING, two STRING, three STRING")
    model = AdaptiveMixture(inputCols=data.columns).fit(data)
    assert model.means.shape == (2, 0)
    data.write.parquet(str(tmp_path / "in"))
    stream = spark.readStream.schema(data.schema).parquet(str(tmp_path / "in"))
    writer = model.transform(stream).writeStream.format("memory").queryName("answers")
    writer.trigger(availableNow=True).start().awaitTermination()
    found = spark.table("answers").select("one", "prediction").distinct().collect()
    assert sorted(map(tuple, found)) == [("a", 0), ("b", 1)]


def test_a_model_takes_in_new_rows_and_says_how_they_differ(spark, root, tmp_path):
    def month(name):
        return pd.read_csv(root / f"src/test/resources/cases/{name}.csv").drop(columns="truth")

    january = AdaptiveMixture(k=3, clusterOrder="spend", predictionCol="c").fit(month("jan"))
    assert list(january.means[:, 1]) == sorted(january.means[:, 1])
    unit = january.drift(month("feb-cents")).findings[0]
    assert (unit.kind, unit.feature, unit.size) == ("unit", "spend", pytest.approx(100, rel=0.1))
    assert not january.drift(spark.createDataFrame(month("jan"))).warnings
    updated = january.setForgetting(0.5).update(spark.createDataFrame(month("feb-new")))
    assert (january.getK(), updated.getK(), updated.getForgetting()) == (3, 4, 0.5)
    np.testing.assert_allclose(updated.means[:3], january.means, rtol=0.05)
    assert updated.summary.predictions.filter("c = 3").count() == updated.summary.clusterSizes[3]
    updated.save(str(tmp_path / "model"))
    again = RobustMixtureModel.load(str(tmp_path / "model")).update(month("feb"))
    np.testing.assert_allclose(again.means, updated.update(month("feb")).means)
    with pytest.raises(IllegalArgumentException, match="tclust method keeps no statistics"):
        TClust(numStarts=1).fit(month("jan")).update(month("feb"))


def test_a_model_with_categories_starts_a_fit(root):
    rows = pd.read_csv(root / "examples/subscribers.csv")
    estimator = AdaptiveMixture(k=3, inputCols=["plan", "spend"], clusterOrder="spend")
    first = estimator.fit(rows)
    second = estimator.setInitialModel(first).setClusterOrder("initial").fit(rows[::2])
    np.testing.assert_allclose(second.means, first.means, rtol=0.1)


def test_clusters_of_any_shape_show_their_pieces(spark):
    rings = Scenario.named("Rings-p3").generate(spark)
    model = AdaptiveMixture(k=2, clusterShape="any").fit(rings)
    assert (model.means.shape, model.piecesDF.count()) == ((2, 3), model.numPieces)
    assert model.piecesDF.select("cluster").distinct().count() == 2 < model.numPieces
    agreement = RobustClusteringEvaluator(metricName="adjustedRand")
    assert agreement.evaluate(model.update(rings).transform(rings)) > 0.99


def test_a_declared_code_is_a_null_until_it_is_cleared(spark):
    cells = np.random.default_rng(1).normal(size=(300, 2))
    frame = pd.DataFrame(cells, columns=["x", "y"])
    frame.loc[::10, "y"] = -999
    model = AdaptiveMixture(k=1, handleInvalid="marginalize", missingValues=[-999]).fit(frame)
    assert (model.getMissingValues(), model.summary.numMarginalized) == ([-999], 30)
    assert model.transform(frame).outlier.sum() < 3
    model.clear(model.missingValues)
    assert model.transform(frame).outlier[::10].all()


def test_pandas_dates_are_features_once_they_are_named(spark):
    random = np.random.default_rng(1)
    days = (19_000 + 400 * (np.arange(300) % 2) + 5 * random.normal(size=300)).round()
    frame = pd.DataFrame({"seen": pd.to_datetime(days, unit="D"), "x": random.normal(size=300)})
    with pytest.warns(UserWarning, match='"seen" is not used: it holds dates'):
        assert AdaptiveMixture(k=1).fit(frame).featureNames == ["x"]
    model = AdaptiveMixture(inputCols=["seen", "x"], clusterOrder="seen").fit(frame)
    assert model.means[:, 0] == pytest.approx([19_000, 19_400], abs=2)
    assert "seen as a date" in model.summary.choices
    zoned = frame.seen.dt.tz_localize("UTC").dt.tz_convert("Asia/Tokyo")
    for seen in (frame.seen, frame.seen.dt.date, zoned):
        assert model.transform(frame.assign(seen=seen)).prediction.tolist() == [0, 1] * 150
    assert model.predict({"seen": frame.seen[1], "x": 0}) == 1


def test_exports_reach_the_client(spark, tmp_path):
    model = RobustMixtureModel.of([1], [[0, 0]], [np.eye(2)]).setDistanceCol("far")
    spark.sql("SELECT array(3D, 4D) AS features").createOrReplaceTempView("points")
    assert spark.sql(model.toSql("spark", "points")).first().far == 5
    model.saveOnnx(tmp_path / "model.onnx")
    assert [each.name for each in tmp_path.iterdir()] == ["model.onnx"]
    assert (tmp_path / "model.onnx").read_bytes() == model.toOnnx()
    assert b"robustmix" in model.toOnnx()
