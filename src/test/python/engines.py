"""Scores a pandas table with a model's exports, each in its real engine.

Every function gives the results in the order of the column ``id``, with null where there are none.
"""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import duckdb
import numpy as np
import onnx
import onnxruntime
import pandas as pd
import psycopg
import pytest
from psycopg import sql

RESULTS = ["prediction", "probability", "distance", "outlier", "surprise"]
TYPES = {
    "double": "DOUBLE PRECISION",
    "float": "REAL",
    "bigint": "BIGINT",
    "int": "INTEGER",
    "boolean": "BOOLEAN",
    "string": "TEXT",
    "date": "DATE",
    "timestamp": "TIMESTAMP WITH TIME ZONE",
    "timestamp_ntz": "TIMESTAMP",
    "array<double>": "DOUBLE PRECISION[]",
}


@contextmanager
def postgres_server():
    """On a free port of the loopback address. It refuses to run as root."""
    initdb = shutil.which("initdb") or max(
        Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=""
    )
    if not initdb:
        (pytest.fail if "CI" in os.environ else pytest.skip)("PostgreSQL is not installed")
    user = "nobody" if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory() as folder, socket.socket() as free:
        if user:
            shutil.chown(folder, user)
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
        free.close()

        def run(program, *arguments):
            command = [Path(initdb).with_name(program), "-D", "data", *arguments]
            subprocess.run(command, cwd=folder, user=user, check=True, stdout=subprocess.DEVNULL)

        run("initdb", "-U", "test", "-A", "trust", "-E", "UTF8", "--locale=C.UTF-8", "--no-sync")
        run("pg_ctl", "-l", "log", "-o", f"-h 127.0.0.1 -p {port} -k '' -F -c jit=off", "start")
        try:
            address = f"host=127.0.0.1 port={port} user=test dbname=postgres"
            with psycopg.connect(address, autocommit=True) as connection:
                yield connection
        finally:
            run("pg_ctl", "-m", "immediate", "stop")


def quoted(name):
    return '"' + name.replace('"', '""') + '"'


def definition(table):
    return ", ".join(f"{quoted(name)} {TYPES[kind]}" for name, kind in table.dtypes)


def results(rows, names, table):
    """The table's own columns come first."""
    assert names[: len(table.columns)] == table.columns
    found = pd.DataFrame([tuple(row) for row in rows], columns=names)
    return found.set_index("id").sort_index().iloc[:, len(table.columns) - 1 :]


def in_spark(model, table, name="rows"):
    table.createOrReplaceTempView(name)
    scored = table.sparkSession.sql(model.toSql("spark", name))
    return results(scored.collect(), scored.columns, table)


def in_duckdb(model, table, name="rows"):
    with duckdb.connect() as database:
        database.register("given", table.toArrow())
        database.execute(f"CREATE TABLE {quoted(name)} AS FROM given")
        scored = database.sql(model.toSql("duckdb", quoted(name)))
        return results(scored.to_arrow_table().to_pandas().values, scored.columns, table)


def in_postgres(model, table, database, name="rows"):
    with database.cursor() as cursor, database.transaction(force_rollback=True):
        cursor.execute(f"CREATE TABLE {quoted(name)} ({definition(table)})")
        with cursor.copy(sql.SQL("COPY {} FROM STDIN").format(sql.Identifier(name))) as copy:
            for row in table.toArrow().to_pylist():
                copy.write_row(list(row.values()))
        cursor.execute(model.toSql("postgresql", quoted(name)))
        return results(cursor.fetchall(), [column.name for column in cursor.description], table)


def onnx_inputs(session, table):
    """Dates are days since 1970 began, a missing number is NaN, and missing text is empty."""
    rows = table.orderBy("id").toArrow()
    kinds = dict(table.dtypes)
    inputs = {}
    for each in session.get_inputs():
        cells, kind = rows[each.name], kinds[each.name]
        if each.type == "tensor(string)":
            inputs[each.name] = np.array(
                [cell or "" for cell in cells.cast("string").to_pylist()], object
            )
        elif kind == "date" or kind.startswith("timestamp"):
            micros = np.array(cells.cast("timestamp[us]").cast("int64").to_pylist(), float)
            inputs[each.name] = micros / 1e6 / 86400
        else:
            inputs[each.name] = np.array(cells.to_pylist(), float)
    return inputs


def in_onnx(model, table):
    """The whole table as one batch, which must equal each row by itself."""
    content = model.toOnnx()
    onnx.checker.check_model(content, full_check=True)
    session = onnxruntime.InferenceSession(content)
    inputs = onnx_inputs(session, table)
    together = session.run(None, inputs)
    alone = [
        session.run(None, {name: cells[i : i + 1] for name, cells in inputs.items()})
        for i in range(len(together[0]))
    ]
    for whole, parts in zip(together, zip(*alone, strict=True), strict=True):
        np.testing.assert_allclose(np.concatenate(parts), whole, rtol=1e-6, atol=1e-6)
    nothing = session.run(None, {name: cells[:0] for name, cells in inputs.items()})
    assert {len(each) for each in nothing} == {0}
    names = [each.name for each in session.get_outputs()]
    found = pd.DataFrame(dict(zip(names, map(list, together), strict=True)))
    return found.astype(object).where(found.iloc[:, 0] >= 0)


@contextmanager
def scorer_process(jar):
    """A JVM with only our jar and ScoreRows, which takes one request after another."""
    source = Path(__file__).with_name("ScoreRows.java")
    command = ["java", "-XX:TieredStopAtLevel=1", "-cp", jar, source]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes) as process:
        yield process


def in_scorer(model, table, process, folder):
    model.write().overwrite().save(str(folder))
    cells = table.orderBy("id").toArrow().to_pylist()

    def encoded(text):
        return str(text).encode().hex()

    def field(name, cell):
        return f"{encoded(name)}:{type(cell).__name__}:{encoded(cell)}"

    rows = [" ".join(field(*each) for each in row.items()) for row in cells]
    print(folder, ",".join(rows), sep="\n", file=process.stdin, flush=True)
    found = [np.array(process.stdout.readline().split(), float) for _ in rows]
    columns = [[*row[:5], row[5:]] if len(row) else [None] * 6 for row in found]
    return pd.DataFrame(columns, columns=[*RESULTS, "probabilities"])
