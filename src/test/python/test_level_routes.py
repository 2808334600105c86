"""A table has the same levels and predictions by every route. As a program it prints them."""

import json
import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import robustmix
from pyspark.ml.evaluation import Evaluator
from pyspark.ml.feature import StringIndexer
from pyspark.ml.tuning import CrossValidator
from robustmix.ml import AdaptiveMixture, RobustGaussianMixture, RobustMixtureModel

SEEDS = [1, 2]
KINDS = {
    "flag": ("boolean", [False, True]),
    "store": ("long", [7, 3, 20_000_000, -1]),
    "rate": ("float", [0.1, 0.3, 2.0]),
    "plan": ("string", ["basic", "1.10", "1.1", "é, ü"]),
}
NAMES = ["x", "y", *KINDS]
SCHEMA = ", ".join(["x double", "y double", *(f"{name} {t}" for name, (t, _) in KINDS.items())])


def rows(seed):
    """The numbers overlap, so the levels decide for many rows. Some cells are missing."""
    random = np.random.default_rng(seed)
    group = (random.random(400) < 0.35).astype(int)
    columns = [(random.normal(size=400) + 2.5 * group).round(3).tolist() for _ in "xy"]
    for _, levels in KINDS.values():
        usual = random.permutation(len(levels))[group]
        drawn = np.where(random.random(400) < 0.7, usual, random.integers(len(levels), size=400))
        columns.append([None if random.random() < 0.05 else levels[each] for each in drawn])
    return list(zip(*columns, strict=True))


def estimator():
    return AdaptiveMixture(
        inputCols=NAMES, categoricalCols=list(KINDS)[1:], handleInvalid="marginalize"
    )


def levels(model):
    named = model.categoriesDF.filter("cluster = 0 and level is not null").collect()
    return [[row.feature, row.level, round(row.code, 6)] for row in named]


def predictions(model, table):
    scored = model.transform(table)
    if isinstance(scored, pd.DataFrame):
        return scored.prediction.tolist()
    return [row.prediction for row in scored.select("prediction").collect()]


def through_spark(spark, seed):
    table = spark.createDataFrame(rows(seed), SCHEMA)
    model = estimator().fit(table)
    return [levels(model), predictions(model, table)]


@pytest.mark.parametrize("seed", SEEDS)
def test_spark_pandas_and_numpy_agree_in_fitting_and_in_scoring(spark, seed):
    frame = pd.DataFrame(rows(seed), columns=NAMES)
    tables = [
        spark.createDataFrame(rows(seed), SCHEMA),
        frame,
        frame.astype({"flag": "boolean", "store": "Int32", "rate": "Float32", "plan": "string"}),
        frame.astype(dict.fromkeys(KINDS, "category")),
        np.array(rows(seed), dtype=object),
    ]
    named, expected = through_spark(spark, seed)
    spelled = {"false", "true", "7", "3", "20000000", "-1", "0.1", "0.3", "2", *KINDS["plan"][1]}
    assert {level for _, level, _ in named} == spelled
    for own, other in zip(tables, [*tables[1:], tables[0]], strict=True):
        model = estimator().fit(own)
        assert [levels(model), predictions(model, other)] == [named, expected]
    for i in range(0, 400, 100):
        fields = dict(zip(NAMES, rows(seed)[i], strict=True))
        assert {model.predict(fields), model.predict(tables[2].iloc[i])} == {expected[i]}
    assert model.toVector(tables[0].first()).tolist()[:2] == list(rows(seed)[0][:2])


@pytest.mark.skipif("SPARK_REMOTE" in os.environ, reason="the client has no command line")
@pytest.mark.parametrize("seed", SEEDS[:1])
@pytest.mark.long
def test_the_command_line_agrees(spark, seed, tmp_path):
    frame = pd.DataFrame(rows(seed), columns=NAMES)
    frame.to_csv(tmp_path / "table.csv", index=False)
    estimator().fit(frame).save(str(tmp_path / "python"))
    for arguments in (
        f"fit table.csv --method adaptive --k 2 --categorical {','.join(KINDS)} --output fit",
        "predict python table.csv --output scored",
    ):
        command = [sys.executable, "-m", "robustmix", *arguments.split(), "--quiet"]
        subprocess.run(command, cwd=tmp_path, check=True)
    named, expected = through_spark(spark, seed)
    model = RobustMixtureModel.load(str(tmp_path / "fit/model"))
    assert [levels(model), predictions(model, frame)] == [named, expected]
    for folder in ("fit", "scored"):
        assert pd.read_csv(tmp_path / folder / "predictions.csv").prediction.tolist() == expected


def test_indices_without_their_labels_and_flags_as_numbers_are_codes(spark):
    table = spark.createDataFrame(rows(1), SCHEMA).dropna()
    indexed = StringIndexer(inputCol="store", outputCol="index").fit(table).transform(table)
    model = AdaptiveMixture(inputCols=["x", "y", "index", "flag"], logDensityCol="d").fit(indexed)
    expected = [row.d for row in model.transform(indexed).collect()]
    frame = indexed.toPandas()
    assert model.transform(frame).d.tolist() == expected
    assert model.transform(frame.astype({"flag": int, "index": "Float32"})).d.tolist() == expected
    assert model.logDensity(frame[["x", "y", "index", "flag"]].to_numpy(float)[0]) == expected[0]


class Rows(Evaluator):
    def _evaluate(self, dataset):
        return float(dataset.select("prediction").count())


def test_categorical_columns_that_joined_the_features_stay_with_the_model(spark):
    table = spark.createDataFrame(rows(1), SCHEMA).dropna()
    for inputs in (["x", "y"], []):
        fitting = AdaptiveMixture(inputCols=inputs, categoricalCols=["store", "plan"])
        model = fitting.fit(table)
        assert model.getInputCols() == [*inputs, "store", "plan"]
        expected = predictions(model, table)
        assert predictions(model.copy(), table.toPandas()) == expected
        again = fitting.setParams(initialModel=model, clusterOrder="initial").fit(table)
        assert predictions(again, table) == expected
    fitting = AdaptiveMixture(categoricalCols=["store"])
    grid = [{fitting.inputCols: ["x"]}, {fitting.inputCols: ["x", "y"]}]
    tuning = CrossValidator(
        estimator=fitting, estimatorParamMaps=grid, evaluator=Rows(), numFolds=2
    )
    assert tuning.fit(table).avgMetrics == [table.count() / 2] * 2


def test_a_frame_of_an_earlier_release_still_fits(spark):
    frame = pd.DataFrame(rows(1), columns=NAMES).dropna()[["x", "y", "flag"]].astype({"flag": bool})
    target = frame.flag.astype(int).astype(str)
    with pytest.warns(UserWarning, match='"target" holds numbers as text, and is used'):
        RobustGaussianMixture().fit(frame[["x", "y"]].assign(target=target))
    with pytest.warns(UserWarning, match='"target" is not used: it holds text, such as "12A"'):
        model = RobustGaussianMixture().fit(frame.assign(target=["12A", *target[1:]]))
    assert model.featureNames == ["x", "y", "flag"]

    rising = frame.assign(week=range(len(frame)))
    numeric = RobustGaussianMixture(inputCols=["flag", "week", "x", "y"]).fit(rising)
    again = AdaptiveMixture(initialModel=numeric).fit(rising)
    assert (again.featureNames, again.categoricalFeatures) == (numeric.featureNames, [])


def test_durations_are_refused_as_what_they_are(spark):
    frame = pd.DataFrame({"x": range(50), "waited": pd.to_timedelta(range(50), unit="s")})
    with pytest.raises(ValueError, match="'waited' holds durations"):
        AdaptiveMixture(inputCols=["x", "waited"]).fit(frame)


if __name__ == "__main__":
    print(json.dumps([through_spark(robustmix.session(), seed) for seed in SEEDS]))
