"""SQL, ONNX and the Scorer give what transform does, on seeded tables with every kind of dirt."""

import unicodedata
from datetime import UTC, date, datetime, timedelta

import duckdb
import engines
import numpy as np
import pandas as pd
import pytest
from pyspark.sql.types import StructField, StructType, _parse_datatype_string
from robustmix.ml import (
    AdaptiveMixture,
    MedianMixture,
    RobustGaussianMixture,
    RobustMixtureModel,
    TClust,
    TrimmedGaussianMixture,
)

TRAINING, PROBES = 900, 240
NOISE = [f"noise{i}" for i in range(14)]
PLANS = ["basic", "Gold plus", "café", 'it\'s \\ ${a} "b" %s; --', "a|b(c)*[d]\n.", "ΟΔΟΣ"]
ODD_NAME = 'a "b" `c`.${d}\' -- ;'


def columns_of(random, rows):
    """Three groups that overlap, in a column of each kind: its type, and its cells."""
    group = random.integers(3, size=rows)
    shared = random.normal(size=rows)

    def measure(*means, spread=1.0):
        return np.take(means, group) + 0.6 * shared + spread * random.normal(size=rows)

    def among(levels):
        usual = (2 * group + random.integers(2, size=rows)) % len(levels)
        return [levels[i] for i in np.where(random.random(rows) < 0.99, usual, 0)]

    a, b = measure(0, 4, 8), measure(0, 5, -1, spread=0.5 + group / 2)
    angle = random.uniform(0, 2 * np.pi, rows)
    radius = np.where(group == 0, 1, 4) + 0.15 * random.normal(size=rows)
    start = datetime(2021, 3, 1, tzinfo=UTC)
    times = [start + timedelta(hours=9 * each) for each in measure(0, 4, 9)]
    spent = np.where(
        random.random(rows) < np.take([0.9, 0.5, 0.3], group), 0, np.exp(measure(1, 3, 4))
    )
    return {
        "a": ("double", a),
        "b": ("double", b),
        "c": ("float", measure(3, 0, 1)),
        ODD_NAME: ("double", measure(1e6, 1e6 + 3, 1e6)),
        "sum": ("double", 2 * a - b),
        "constant": ("double", np.full(rows, 7.0)),
        "skewed": ("double", np.exp(measure(2, 5, 8))),
        "squared": ("double", (6 + measure(0, 3, 8)) ** 3),
        "flag": ("boolean", random.random(rows) < np.take([0.1, 0.9, 0.5], group)),
        "spent": ("double", spent),
        **{name: ("double", random.normal(size=rows)) for name in NOISE},
        "count": ("int", random.poisson(np.take([8, 20, 40], group))),
        "joined": (
            "date",
            [date(2020, 1, 1) + timedelta(int(40 * each)) for each in measure(0, 5, 3)],
        ),
        "seen": ("timestamp", times),
        "clock": (
            "timestamp_ntz",
            [each.replace(tzinfo=None) + timedelta(hours=random.normal(0, 9)) for each in times],
        ),
        "plan": ("string", among(PLANS)),
        "region": ("string", among(["north", "south", "east", "west", "centre"])),
        "code": ("double", among([10.0, 0.1, -3.0, 250.0])),
        "customer": ("bigint", among([2**60, 2**60 + 1, 5, 2**61])),
        "x": ("double", radius * np.cos(angle)),
        "y": ("double", radius * np.sin(angle)),
        **{f"w{i}": ("double", measure(0, i % 4, 3 - i % 3, spread=0.4)) for i in range(9)},
    }


def spoilt(kind, cell, random):
    if kind == "string":
        respelled = unicodedata.normalize("NFD", cell).upper()
        return random.choice([None, "unseen", f" {respelled}\t", "west", "basic"])
    if kind == "double":
        small = [None, np.nan, -999.0, 0.0, 1e-200, cell + 4, cell * 3, cell - 60]
        return random.choice([*small, cell * 1e4, -1e9, 1e300, np.inf])
    moved = {"date": date(1970, 1, 1), "float": 1e30, "int": 10**6, "bigint": 77}
    return random.choice([None, moved.get(kind)])


def tables(spark, names, seed):
    """Rows to fit, and others in which none, a few or all of the cells are spoilt."""
    random = np.random.default_rng(seed)
    every = columns_of(random, TRAINING + PROBES)
    kinds = {"id": "int"} | {name: every[name][0] for name in names}
    cells = [np.array(every[name][1], object).tolist() for name in names]
    rows = [[i - TRAINING, *row] for i, row in enumerate(zip(*cells, strict=True))]
    for row in rows[TRAINING:]:
        share = random.choice([0, 1 / len(names), 0.5, 1], p=[0.3, 0.5, 0.15, 0.05])
        for place, name in enumerate(names, 1):
            if random.random() < share:
                row[place] = spoilt(kinds[name], row[place], random)
    for row in rows[-8:]:
        row[1:] = [cell * 50 if isinstance(cell, float) else cell for cell in row[1:]]
    rows[-1][1:] = [None] * len(names)
    schema = StructType(
        [StructField(name, _parse_datatype_string(kind)) for name, kind in kinds.items()]
    )
    return [
        spark.createDataFrame(part, schema).coalesce(1)
        for part in (rows[:TRAINING], rows[TRAINING:])
    ]


PLAIN = ["a", "b", "c"]
WIDE = [f"w{i}" for i in range(9)]
BINNED = ["flag", "spent", *NOISE]
HOLES = {"handleInvalid": "marginalize"}
CASES = {
    "robust": (RobustGaussianMixture, [*PLAIN, ODD_NAME, "flag"], HOLES),
    "published": (RobustGaussianMixture, PLAIN, {"refine": False, "outlierLevel": 0.9}),
    "one cell": (RobustGaussianMixture, ["a"], {"k": 1, **HOLES}),
    "relations": (
        RobustGaussianMixture,
        [*PLAIN, "sum", "constant"],
        {"flagBrokenRelations": True, **HOLES},
    ),
    "median": (MedianMixture, PLAIN, {}),
    "student": (MedianMixture, PLAIN, {"family": "student", **HOLES}),
    "laplace": (MedianMixture, PLAIN, {"family": "laplace", **HOLES}),
    "trimmed": (TrimmedGaussianMixture, PLAIN, HOLES),
    "tclust": (TClust, PLAIN, {"missingValues": [-999], **HOLES}),
    "tclust by ellipsoid": (TClust, PLAIN, {"outlierRule": "ellipsoid", "restriction": "shared"}),
    **{
        form: (AdaptiveMixture, WIDE, {"covariance": form, "family": family, **more, **HOLES})
        for form, family, more in [
            ("full", "student", {}),
            ("shared", "gaussian", {}),
            ("proportional", "student", {}),
            ("diagonal", "student", {}),
            ("spherical", "gaussian", {}),
            ("lowRank", "student", {"rank": 2}),
        ]
    },
    "transformed": (AdaptiveMixture, ["skewed", "a", "squared", "count"], HOLES),
    "bins": (AdaptiveMixture, ["a", "b", *BINNED], HOLES),
    "by score": (
        AdaptiveMixture,
        ["a", "skewed", *BINNED, "plan"],
        {"outlierShare": 0.05, **HOLES},
    ),
    "only bins": (AdaptiveMixture, ["flag", "spent"], HOLES),
    "dates": (AdaptiveMixture, ["a", "joined", "seen", "clock"], HOLES),
    "levels": (
        AdaptiveMixture,
        ["plan", "a", "region", "b", "code", "customer", "flag"],
        {"categoricalCols": ["code", "customer"], "missingValues": [-999], **HOLES},
    ),
    "complete levels": (AdaptiveMixture, ["a", "b", "plan"], {}),
    "only levels": (AdaptiveMixture, ["plan", "region"], HOLES),
    "any shape": (AdaptiveMixture, ["x", "y"], {"k": 2, "clusterShape": "any", **HOLES}),
}
# What shows that a case's model has the part that it is there for.
SHOWS = {
    "transformed": lambda model: (
        0 in model.powers and any(power not in (0, 1) for power in model.powers)
    ),
    "any shape": lambda model: model.numPieces > 4,
    "lowRank": lambda model: model.shape == "lowRank",
    "relations": lambda model: len(model.independentFeatures) == 3,
    "bins": lambda model: " unrelated" in model.toSql("duckdb", "t"),
}


@pytest.fixture(scope="module")
def postgres():
    with engines.postgres_server() as connection:
        yield connection


@pytest.fixture(scope="module")
def scorer(root):
    with engines.scorer_process(root / "target/robustmix.jar") as process:
        yield process


@pytest.fixture
def every_engine(postgres, scorer, tmp_path):
    return {
        "spark": engines.in_spark,
        "duckdb": engines.in_duckdb,
        "postgresql": lambda model, table: engines.in_postgres(model, table, postgres),
        "onnx": engines.in_onnx,
        "scorer": lambda model, table: engines.in_scorer(model, table, scorer, tmp_path / "model"),
    }


def transformed(model, table):
    kept = model.getHandleInvalid().replace("error", "keep")
    scored = model.copy().setHandleInvalid(kept).setSurpriseCol("surprise").transform(table)
    rows = scored.orderBy("id").select(engines.RESULTS).collect()
    expected = pd.DataFrame(rows, columns=engines.RESULTS)
    expected["probabilities"] = [
        None if each is None else each.toArray() for each in expected.probability
    ]
    expected["probability"] = [
        None if each is None else each.max() for each in expected.probabilities
    ]
    return expected


def assert_same(found, expected, scored, engine):
    np.testing.assert_array_equal(found.prediction.notna(), scored, engine)
    assert found[~scored].isna().all(axis=None), engine
    found, expected = found[scored], expected[scored]
    # Among tied clusters any will do.
    chosen = [
        each[int(j)] for each, j in zip(expected.probabilities, found.prediction, strict=True)
    ]
    np.testing.assert_allclose(chosen, expected.probability, rtol=1e-9, err_msg=engine)
    np.testing.assert_array_equal(found.outlier.astype(bool), expected.outlier.astype(bool), engine)
    for name, share in [
        ("probability", 0),
        ("probabilities", 0),
        ("distance", 1e-7),
        ("surprise", 1e-6),
    ]:
        if name in found:
            both = [np.array(each[name].tolist(), float) for each in (found, expected)]
            np.testing.assert_allclose(*both, rtol=share, atol=1e-6, err_msg=f"{name} in {engine}")


def assert_all_agree(model, table, every_engine, complete):
    expected = transformed(model, table)
    scored = expected.prediction.notna().to_numpy()
    only_levels = len(model.categoricalFeatures) == model.numFeatures
    assert only_levels or set(expected.outlier[scored & complete]) == {False, True}
    for engine, score in every_engine.items():
        in_sql = engine not in ("onnx", "scorer")
        assert_same(score(model, table), expected, scored & complete if in_sql else scored, engine)


def has_all_measurements(model, table):
    absent = [None, *model.getMissingValues()]
    numeric = [
        name for f, name in enumerate(model.getInputCols()) if f not in model.categoricalFeatures
    ]
    rows = table.orderBy("id").collect()
    return np.array(
        [
            all(row[name] not in absent and row[name] == row[name] for name in numeric)
            for row in rows
        ]
    )


QUICK = {"robust", "laplace", "tclust", "bins", "levels"}


@pytest.mark.parametrize(
    "case", [pytest.param(case, marks=[] if case in QUICK else pytest.mark.long) for case in CASES]
)
def test_exports_and_the_scorer_equal_transform(spark, every_engine, case):
    estimator, names, params = CASES[case]
    training, probes = tables(spark, names, seed=list(CASES).index(case))
    model = estimator(inputCols=names, **{"k": 3, **params}).fit(training)
    assert SHOWS.get(case, bool)(model)
    assert_all_agree(model, probes, every_engine, has_all_measurements(model, probes))


def test_features_without_names_are_an_array_and_an_empty_cluster_is_never_chosen(
    spark, every_engine
):
    shapes = [[[1, 0.5], [0.5, 1]], np.eye(2), [[4, 0], [0, 0.1]]]
    model = RobustMixtureModel.of([0.6, 0, 0.4], [[0, 0], [1, 1], [3, 0]], shapes)
    rows = np.random.default_rng(1).normal(1, 3, (100, 2)).tolist()
    table = spark.createDataFrame(list(enumerate(rows)), "id int, features array<double>")
    assert_all_agree(model, table, every_engine, np.full(100, True))


def test_results_take_the_models_names_and_spare_those_of_its_features(spark, postgres):
    rows = [(i, float(i % 7), float(i % 5), "kept", 1) for i in range(200)]
    table = spark.createDataFrame(
        rows, "id int, distance double, x_0 double, cell_0 string, top int"
    )
    model = RobustGaussianMixture(k=1, inputCols=["distance", "x_0"], distanceCol="").fit(table)
    model.setDistanceCol("distance").setPredictionCol(ODD_NAME).setOutlierCol("")
    wanted = [ODD_NAME, "probability", "robustmix_distance", "surprise"]
    assert list(engines.in_spark(model, table)) == wanted
    assert list(engines.in_duckdb(model, table, "step0_input")) == wanted
    assert list(engines.in_postgres(model, table, postgres, ODD_NAME)) == wanted
    assert list(engines.in_onnx(model, table)) == [*wanted, "probabilities"]


def test_conditions_on_the_results_stay_small_and_times_ignore_the_sessions_zone(spark):
    training, probes = tables(spark, CASES["dates"][1], seed=1)
    model = AdaptiveMixture(k=3, inputCols=CASES["dates"][1]).fit(training)
    expected = transformed(model, probes).query("surprise > 2 and outlier == True").index.tolist()
    query = "SELECT id FROM ({}) AS scored WHERE surprise > 2 AND outlier ORDER BY id"
    probes.createOrReplaceTempView("rows")
    given = probes.toArrow()  # noqa: F841 (DuckDB finds it by its name.)
    spark.conf.set("spark.sql.session.timeZone", "America/New_York")
    try:
        found = spark.sql(query.format(model.toSql("spark", "rows"))).collect()
    finally:
        spark.conf.unset("spark.sql.session.timeZone")
    assert [row.id for row in found] == expected
    with duckdb.connect() as database:
        database.execute("SET TimeZone = 'Asia/Tokyo'")
        found = database.sql(query.format(model.toSql("duckdb", "given"))).fetchall()
    assert [row[0] for row in found] == expected


@pytest.mark.long
def test_thousands_of_long_levels_find_themselves(spark, every_engine):
    names = [f"Store {i} " + "ab"[i % 2] * 60 for i in range(1500)]
    random = np.random.default_rng(1)
    rows = [(i, names[i % 1500], float(random.normal(9 * (i % 2)))) for i in range(60_000)]
    table = spark.createDataFrame(rows, "id int, store string, x double")
    model = AdaptiveMixture(k=2, inputCols=["store", "x"]).fit(table)
    assert model.categoriesDF.count() > 3000
    probes = table.filter("id < 1500").selectExpr(
        "id", "upper(store) AS store", "id % 11 * 1D AS x"
    )
    assert_all_agree(model, probes, every_engine, np.full(1500, True))


def test_a_model_too_large_for_sql_is_pointed_to_the_rules_and_still_goes_to_onnx(spark):
    random = np.random.default_rng(1)
    shape = np.eye(60) + 0.3
    model = RobustMixtureModel.of(np.ones(30), random.normal(size=(30, 60)), [shape] * 30)
    with pytest.raises(Exception, match=r"too large for SQL.*rules"):
        model.toSql("duckdb", "rows")
    rows = random.normal(size=(20, 60)).tolist()
    table = spark.createDataFrame(list(enumerate(rows)), "id int, features array<double>")
    assert_same(engines.in_onnx(model, table), transformed(model, table), np.full(20, True), "onnx")
