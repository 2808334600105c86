"""Starts a Spark session that has the jar, and says what is wrong with one that has not."""

import os
from collections.abc import Mapping
from typing import Any

from py4j.java_gateway import JavaPackage
from pyspark import SparkConf, SparkContext
from pyspark.sql import SparkSession

from robustmix._installation import LEAST_JAVA, jar_path, java

VECTOR_API = "--add-modules=jdk.incubator.vector"
SUBMIT_OPTIONS = "SPARK_SUBMIT_OPTS"


def session(master: str | None = None, conf: Mapping[str, str] | None = None) -> SparkSession:
    """A SparkSession with the robustmix jar and the vector kernels; local unless told otherwise."""
    refuse_connect()
    settings = dict(conf or {})
    if master is not None:
        settings["spark.master"] = master
    if SparkContext._active_spark_context is None:
        _launch(settings)
        site = SparkConf()  # From the JVM, so with spark-defaults.conf and spark-submit's flags.
        for key, separator, ours in (
            ("spark.jars", ",", _attach_jar()),
            ("spark.executor.defaultJavaOptions", " ", VECTOR_API),
        ):
            theirs = settings.get(key, site.get(key, "")) or ""
            present = ours in theirs.split(separator)
            settings[key] = theirs if present else separator.join(filter(None, [theirs, ours]))
    spark = SparkSession.builder.config(map=dict(settings)).getOrCreate()
    jvm()
    return spark


def _launch(settings: Mapping[str, str]) -> None:
    """Starts the JVM without any setting of ours, each of which would replace the site's."""
    if SparkContext._gateway is not None:
        return
    if "PYSPARK_GATEWAY_PORT" not in os.environ:
        java()
    options = os.environ.get(SUBMIT_OPTIONS)
    os.environ[SUBMIT_OPTIONS] = f"{options or ''} {VECTOR_API}"
    try:
        SparkContext._ensure_initialized(conf=SparkConf().setAll(list(settings.items())))
    finally:
        if options is None:
            del os.environ[SUBMIT_OPTIONS]
        else:
            os.environ[SUBMIT_OPTIONS] = options


def _attach_jar() -> str:
    """Adds the jar to the class loader that spark-submit made for the driver's jars."""
    root: Any = SparkContext._jvm
    jar = jar_path()
    loader = root.java.lang.Thread.currentThread().getContextClassLoader()
    if loader.getClass().getName().startswith("org.apache.spark."):
        loader.addURL(root.java.io.File(jar).toURI().toURL())
    return jar


def refuse_connect(spark: object = None) -> None:
    """Spark Connect has no JVM on the client's side to call."""
    remote = "SPARK_REMOTE" in os.environ and SparkContext._active_spark_context is None
    if (
        remote
        or "SPARK_CONNECT_MODE_ENABLED" in os.environ
        or ".connect." in type(spark).__module__
    ):
        raise RuntimeError(
            "robustmix does not work through Spark Connect. Use a classic session: unset"
            " SPARK_REMOTE, leave out .remote(), and call robustmix.session()."
        )


def jvm() -> Any:
    """The Java package ``robustmix`` in the running Spark, once that is known to work."""
    refuse_connect()
    context = SparkContext._active_spark_context
    if context is None:
        raise RuntimeError("There is no Spark session yet. Start one with robustmix.session().")
    root: Any = context._jvm
    running = root.java.lang.System.getProperty("java.specification.version")
    if int(running.split(".")[0]) < LEAST_JAVA:
        raise RuntimeError(
            f"robustmix needs Java {LEAST_JAVA} or later, but Spark runs on {running}."
            " Set JAVA_HOME and restart."
        )
    scala = ".".join(root.scala.util.Properties.versionNumberString().split(".")[:2])
    remedy = (
        "Restart Python and call robustmix.session() before anything else starts Spark, or"
        f" give Spark the jar at robustmix.jar_path('{scala}') with --jars or spark.jars."
    )
    probe = root.robustmix.error.BadInputException  # Links to nothing of Scala's.
    if isinstance(probe, JavaPackage):
        raise RuntimeError(f"This Spark session does not have the robustmix jar. {remedy}")
    built = probe._java_lang_class.getPackage().getImplementationTitle()
    if built is not None and built.startswith("robustmix_") and built != f"robustmix_{scala}":
        raise RuntimeError(f"This Spark runs on Scala {scala}, but has the jar {built}. {remedy}")
    return root.robustmix
