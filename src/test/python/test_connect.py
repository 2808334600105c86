"""The tests of the wrappers again, from pyspark-client, and models to and from a server."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pipeline_exchange
import pytest
import robustmix
import test_level_routes

HERE = Path(__file__).parent
CLIENT = Path(sys.prefix) / "client"  # pyspark-client, which has neither jars nor py4j.


def python(remote, *arguments):
    with tempfile.TemporaryDirectory() as hidden:
        (Path(hidden) / "py4j.py").write_text("raise ModuleNotFoundError('py4j')")
        path = os.pathsep.join([hidden, str(CLIENT)])
        environment = {**os.environ, "SPARK_REMOTE": remote, "PYTHONPATH": path}
        environment.pop("SPARK_HOME", None)
        return subprocess.run(
            [sys.executable, *arguments],
            env=environment,
            capture_output=True,
            text=True,
            check=False,
        )


@pytest.mark.long
def test_a_connect_server_gives_what_a_classic_session_does(connect_server, spark, data, tmp_path):
    pipeline_exchange.save(tmp_path / "classic", data)
    with connect_server("--jars", robustmix.jar_path()) as remote:
        for arguments in (
            (
                "-m",
                "pytest",
                "-p",
                "no:cacheprovider",
                HERE / "test_wrappers.py",
                HERE / "test_local_data.py",
                HERE / "test_level_routes.py",
                HERE / "test_description.py",
                HERE / "test_groups.py",
            ),
            (
                pipeline_exchange.__file__,
                "load",
                tmp_path / "classic",
                "save",
                tmp_path / "connect",
            ),
        ):
            result = python(remote, *arguments)
            assert result.returncode == 0, result.stdout + result.stderr
        routes = json.loads(python(remote, test_level_routes.__file__).stdout)
    assert routes == [test_level_routes.through_spark(spark, s) for s in test_level_routes.SEEDS]
    pipeline_exchange.load(tmp_path / "connect", data)
    saved = [(tmp_path / kind / "results.json").read_text() for kind in ("classic", "connect")]
    assert saved[0] == saved[1]


def test_a_server_without_the_jar_says_what_to_do(connect_server, tmp_path):
    program = tmp_path / "program.py"
    program.write_text(
        "import robustmix.ml; rows = robustmix.session().range(9); robustmix.ml.TClust().fit(rows)"
    )
    with connect_server() as remote:
        result = python(remote, program)
    assert "does not have the robustmix jar" in result.stderr.splitlines()[-1]


def test_the_command_says_that_the_client_has_no_spark():
    result = python("", "-m", "robustmix", "--help")
    assert (result.returncode, "pyspark-client does not have" in result.stderr) == (1, True)
