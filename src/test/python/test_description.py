"""Descriptions beside pandas, scikit-learn and DuckDB. They also run over Spark Connect."""

import duckdb
import numpy as np
import pandas as pd
import pytest
from robustmix.ml import AdaptiveMixture
from sklearn.model_selection import cross_val_score
from sklearn.tree import DecisionTreeClassifier

NUMBER, TEXT, WHEN = 'a `b` "c".d', "select'; --", "when ${x}"
LEVELS = ["it's", "back\\slash", "${spark.app.name}", "ÉTÉ İ", 'new\n"line"', "NULL"]


@pytest.fixture(scope="module")
def frame():
    random = np.random.default_rng(1)
    segment = np.arange(1200) % 3
    level = np.where(random.random(1200) < 0.9, segment, random.integers(0, 3, 1200))
    frame = pd.DataFrame(
        {
            NUMBER: random.normal(3.0 * segment),
            TEXT: np.array(LEVELS, object)[level + 3 * random.integers(0, 2, 1200)],
            WHEN: pd.Timestamp("2024-03-01")
            + pd.to_timedelta(random.normal(9.0 * (segment == 1), 3).round(2), "D").round("s"),
        }
    )
    frame.loc[::7, NUMBER] = np.nan
    frame.loc[1::11, TEXT] = None
    return frame


@pytest.fixture(scope="module")
def model(spark, frame):
    return AdaptiveMixture(inputCols=list(frame), k=3, handleInvalid="marginalize").fit(frame)


@pytest.fixture(scope="module")
def description(model):
    return model.describe()


def test_profiles_are_a_groupby_of_the_predictions(model, frame, description):
    scored = model.transform(frame)
    groups = scored[~scored["outlier"]].groupby("prediction")
    profiles = description.profiles.set_index(["feature", "cluster"]).sort_index()
    np.testing.assert_allclose(
        profiles.loc[NUMBER, ["mean", "q1", "median", "q3"]],
        groups[NUMBER].describe()[["mean", "25%", "50%", "75%"]],
    )
    shares = groups[TEXT].value_counts(normalize=True)[0].to_dict()
    assert profiles.loc[(TEXT, 0), "levels"] == pytest.approx(shares)
    assert description.clusterSizes.tolist() == np.bincount(scored["prediction"]).tolist()


def test_it_shows_itself_and_has_every_part(description):
    assert "3 clusters in 1,200 rows" in description._repr_html_()
    assert description.verdict in repr(description)
    assert (description.stability > 0.8).tolist() == [True] * 3
    assert 0.8 < description.agreement <= 1
    assert sorted(description.importance["feature"]) == sorted([NUMBER, TEXT, WHEN])
    assert len(description.anomalies) == description.clusterOutliers.sum()
    assert description.rules.leaves["share"].sum() == pytest.approx(1)
    with pytest.raises(ValueError, match="spark or duckdb"):
        description.rules.toSql("cobol")


def test_the_sql_is_the_tree_in_spark_and_duckdb(spark, model, frame, description):
    rules = description.rules
    assert all(name in repr(rules) for name in (NUMBER, TEXT, WHEN))
    table = frame.assign(prediction=model.transform(frame)["prediction"])
    right = (rules.leaves["share"] * rules.leaves["precision"]).sum()
    assert right == pytest.approx(rules.agreement, abs=0.025)

    query = "SELECT avg(CAST(prediction = {} AS INT)) FROM rows_"
    with duckdb.connect(config={"enable_external_access": False}) as database:
        database.register("rows_", table)
        found = database.sql(query.format(rules.toSql("duckdb"))).fetchall()
    assert found == [(pytest.approx(right),)]
    cells = table.astype({TEXT: object}).replace({TEXT: {np.nan: None}})
    cells[WHEN] = cells[WHEN].dt.tz_localize("UTC")
    spark.createDataFrame(cells).createOrReplaceTempView("rows_")
    assert spark.sql(query.format(rules.sql)).first()[0] == pytest.approx(right)


def test_the_rules_do_as_well_as_a_tree_of_scikit_learn(model, frame, description):
    coded = pd.get_dummies(frame.assign(**{WHEN: frame[WHEN].astype("int64")}), columns=[TEXT])
    tree = DecisionTreeClassifier(max_leaf_nodes=len(description.rules.leaves), random_state=0)
    theirs = cross_val_score(tree, coded, model.transform(frame)["prediction"], cv=4).mean()
    assert description.rules.agreement > theirs - 0.02


def test_one_row_has_the_surprise_of_the_column(model, frame):
    scored = model.copy().setSurpriseCol("surprise").transform(frame.iloc[2:4])
    assert scored["surprise"].tolist() == pytest.approx(
        [model.surprise(frame.iloc[i]) for i in (2, 3)]
    )
