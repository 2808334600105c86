"""PerGroup, in a classic session and over Spark Connect."""

import numpy as np
import pandas as pd
import pytest
from pyspark.ml import Pipeline, PipelineModel
from robustmix.ml import AdaptiveMixture, PerGroup, PerGroupModel, RobustGaussianMixture


@pytest.fixture(scope="module")
def fleet(spark):
    """Each machine is at its own temperature; the last has three rows, and no name."""
    random = np.random.default_rng(1)
    names = ["a"] * 60 + ["b"] * 60 + [None] * 3
    centres = np.repeat([20, 80, 50], [60, 60, 3])
    cells = {"heat": centres + random.normal(size=123), "noise": random.normal(size=123)}
    return pd.DataFrame({"machine": names, **cells})


def test_each_group_is_judged_against_itself(spark, fleet):
    rows = spark.createDataFrame(
        fleet.astype(object).where(fleet.notna(), None).values.tolist(), list(fleet)
    )
    each = AdaptiveMixture(inputCols=["heat", "noise"], maxK=2, surpriseCol="surprise")
    model = PerGroup(each, ["machine"]).fit(rows)
    assert (model.numGroups, model.getSurpriseCol(), model.getMinGroupSize()) == (3, "surprise", 20)
    groups = {row.machine: (row.rows, row.k, row.fallback) for row in model.groupsDF.collect()}
    assert groups == {"a": (60, 1, False), "b": (60, 1, False), None: (3, None, True)}
    np.testing.assert_array_equal(
        model.model("b").means, each.fit(rows.filter("machine = 'b'")).means
    )
    assert model.model(None).getK() == model.fallbackModel.getK() == 2

    hot = spark.createDataFrame([(name, 80.0, 0.0) for name in "abc"], list(fleet))
    scored = model.setOutlierCol("odd").transform(hot).orderBy("machine").collect()
    assert [(row.odd, row.fallback) for row in scored] == [
        (True, False),
        (False, False),
        (False, True),
    ]
    assert scored[0].surprise > 10 > scored[1].surprise
    assert model.drift(hot).filter("fallback").first().machine == "c"

    later = rows.filter("machine = 'a'").selectExpr("'c' AS machine", "heat", "noise")
    updated = model.update(later)
    assert (updated.numGroups, updated.getOutlierCol()) == (4, "odd")
    np.testing.assert_array_equal(updated.model("c").means, model.model("a").means)


def test_a_pipeline_comes_back_before_and_after_its_fit(spark, fleet, tmp_path):
    rows = spark.createDataFrame(fleet.dropna().values.tolist(), list(fleet))
    each = RobustGaussianMixture(inputCols=["heat", "noise"], k=1, outlierLevel=0.9)
    Pipeline(stages=[PerGroup(each, "machine", fallbackCol="shared")]).save(
        str(tmp_path / "before")
    )
    pipeline = Pipeline.load(str(tmp_path / "before"))
    assert pipeline.getStages()[0].getEstimator().getOutlierLevel() == 0.9
    fitted = pipeline.fit(rows)
    fitted.save(str(tmp_path / "after"))
    loaded = PipelineModel.load(str(tmp_path / "after"))
    assert isinstance(loaded.stages[0], PerGroupModel)
    assert loaded.transform(rows).columns[-1] == "shared"
    assert loaded.transform(rows).collect() == fitted.transform(rows).collect()


def test_a_pandas_table_comes_back_in_its_order_and_a_grid_reaches_the_estimator(fleet):
    table = fleet.assign(machine=fleet.machine.map({"a": 1, "b": 2}).fillna(3).astype(int))[::-1]
    each = RobustGaussianMixture(k=2)
    model = PerGroup(each, "machine").fit(table, {each.k: 1})
    assert model.featureNames == ["heat", "noise"]
    assert model.model(2).means[:, 0] == pytest.approx([80], abs=0.5)
    scored = model.transform(table)
    assert scored.index.equals(table.index)
    assert scored.fallback.tolist() == (table.machine == 3).tolist()
