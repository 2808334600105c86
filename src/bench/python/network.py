"""A standalone cluster whose driver and two workers are separate hosts, 5 ms apart."""

import argparse
import socket
import statistics
import sys
import tempfile
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pyspark
import robustmix
from hosts import Network, network
from pyspark.ml.clustering import KMeans
from pyspark.sql import SparkSession
from robustmix.ml import AdaptiveMixture, PerGroup, RobustGaussianMixture
from robustmix.simulate import Scenario

DRIVER, WORKERS = "driver", ["one", "two"]
HOSTS = [DRIVER, *WORKERS]
DELAY_MS = 5
PORT = 7077
FEATURES, K, PARTITIONS = 16, 8, 8
GROUPS, GROUP_ROWS = 200, 300

# Spark waits two minutes for a silent host. The benchmark need not.
SETTINGS = {
    "spark.network.timeout": "20s",
    "spark.network.timeoutInterval": "2s",
    "spark.executor.heartbeatInterval": "4s",
    "spark.executor.memory": "5g",
    "spark.driver.memory": "2g",
    "spark.cores.max": str(len(WORKERS)),
    "spark.scheduler.minRegisteredResourcesRatio": "1",
    "spark.sql.shuffle.partitions": str(PARTITIONS),
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    "spark.log.level": "OFF",
}


def environment(net: Network, host: str) -> dict[str, str]:
    return {
        "SPARK_HOME": pyspark.__path__[0],
        "SPARK_LOCAL_IP": net.address(host),
        "SPARK_LOCAL_HOSTNAME": net.address(host),
        "PYSPARK_PYTHON": sys.executable,
        "SPARK_DAEMON_JAVA_OPTS": "-Dspark.master.rest.enabled=false -Dspark.worker.timeout=20",
    }


def master(net: Network) -> str:
    return f"spark://{net.address(DRIVER)}:{PORT}"


def start_cluster(net: Network, folder: Path) -> None:
    launcher = Path(pyspark.__path__[0], "bin", "spark-class")

    def daemon(host: str, kind: str, ready: str, *arguments: object) -> None:
        log = folder / f"{host}.log"
        command = [launcher, f"org.apache.spark.deploy.{kind}", "--host", net.address(host)]
        process = net.start(host, [*command, *arguments], environment(net, host), log)
        deadline = time.monotonic() + 120
        while ready not in log.read_text():
            if process.poll() is not None or time.monotonic() > deadline:
                sys.exit(log.read_text())
            time.sleep(0.2)

    daemon(DRIVER, "master.Master", "ALIVE", "--port", PORT)
    for host in WORKERS:
        room = ["--cores", 1, "--memory", "5g", "--work-dir", folder / host]
        daemon(host, "worker.Worker", "Successfully registered", *room, master(net))


def round_trip_ms(net: Network) -> float:
    """Of opening a connection to a worker's web page."""

    def once() -> float:
        start = time.perf_counter()
        socket.create_connection((net.address(WORKERS[0]), 8081), timeout=5).close()
        return 1000 * (time.perf_counter() - start)

    return statistics.median(once() for _ in range(9))


class Meter:
    """Runs each piece of work in a job group of its own, and keeps what it cost."""

    def __init__(self, spark: SparkSession, net: Network) -> None:
        self.context = spark.sparkContext
        self.net = net
        self.group = 0
        self.costs: dict[str, list[tuple[float, ...]]] = defaultdict(list)

    def jobs(self, group: int) -> int:
        return len(self.context.statusTracker().getJobIdsForGroup(str(group)))

    def run(self, name: str, work: Callable[[], Any]) -> Any:
        self.group += 1
        self.context.setJobGroup(str(self.group), name)
        before = [self.net.sent(host) for host in HOSTS]
        start = time.perf_counter()
        result = work()
        seconds = time.perf_counter() - start
        sent = [(self.net.sent(host) - old) / 1e6 for host, old in zip(HOSTS, before, strict=True)]
        self.costs[name].append((self.jobs(self.group), sent[0], sum(sent[1:]), seconds))
        return result

    def print(self, peer: str) -> None:
        medians = {name: np.median(costs, axis=0) for name, costs in self.costs.items()}
        print(
            "| Work | Jobs | From the driver, MB | From the workers, MB | Seconds | Over KMeans |"
        )
        print("|---|---|---|---|---|---|")
        for name, (jobs, out, back, seconds) in medians.items():
            ratio = seconds / medians[peer][-1]
            print(f"| {name} | {jobs:.0f} | {out:.1f} | {back:.1f} | {seconds:.1f} | {ratio:.2f} |")


def with_a_worker_cut_off(meter: Meter, after_jobs: int, work: Callable[[], Any]) -> Any:
    ended, cut = threading.Event(), threading.Event()
    group = meter.group + 1

    def watch() -> None:
        while not ended.wait(0.02):
            if meter.jobs(group) >= after_jobs:
                meter.net.cut_off(WORKERS[-1])
                cut.set()
                return

    threading.Thread(target=watch, daemon=True).start()
    result = meter.run("The default's fit, with a worker cut off halfway", work)
    ended.set()
    if not cut.is_set():
        sys.exit("The fit ended before the worker was cut off.")
    return result


def drive(net: Network, folder: Path, arguments: argparse.Namespace) -> None:
    """On the driver's host. All hosts read the same folder, as they would a shared disk."""
    settings = SETTINGS | dict(setting.split("=", 1) for setting in arguments.conf)
    spark = robustmix.session(master(net), settings | {"spark.driver.host": net.address(DRIVER)})

    def stored(name: str, rows: Any) -> Any:
        rows.write.parquet(str(folder / name))
        return spark.read.parquet(str(folder / name))

    scenario = Scenario.separated(FEATURES, K)
    data = stored("rows", scenario.withRows(arguments.rows).generate(spark, PARTITIONS))
    later = stored("later", data.sample(0.2, seed=1))
    small = Scenario.separated(3, 3).withRows(GROUPS * GROUP_ROWS).generate(spark, PARTITIONS)
    fleet = stored("fleet", small.selectExpr("features", f"int(rand(1) * {GROUPS}) as machine"))
    estimator = RobustGaussianMixture(k=K)
    default = "Fit of `RobustGaussianMixture`"

    def one_round(meter: Meter) -> Any:
        meter.run("Spark's `KMeans`", lambda: KMeans(k=K, seed=1).fit(data))
        model = meter.run(default, lambda: estimator.fit(data))
        meter.run("Fit of `AdaptiveMixture`", lambda: AdaptiveMixture(k=K).fit(data))
        meter.run("`describe`", lambda: model.describe(data).agreement)
        meter.run("`update` with a fifth as many rows", lambda: model.update(later))
        grouping = PerGroup(RobustGaussianMixture(k=3), "machine")
        meter.run(f"`PerGroup`, {GROUPS} groups of {GROUP_ROWS} rows", lambda: grouping.fit(fleet))
        return model

    meter = Meter(spark, net)
    model = one_round(meter)
    meter.costs.clear()  # That was the warm-up.
    for _ in range(arguments.rounds):
        model = one_round(meter)
    delay = round_trip_ms(net)
    halfway = int(meter.costs[default][-1][0]) // 2
    again = with_a_worker_cut_off(meter, halfway, lambda: estimator.fit(data))

    print(f"\n### {arguments.rows:,} rows of {FEATURES} features; {delay:.1f} ms a round trip\n")
    meter.print(peer="Spark's `KMeans`")
    parts = ("weights", "means", "covariances")
    if not all(np.array_equal(getattr(model, part), getattr(again, part)) for part in parts):
        sys.exit("The fit that lost a worker gave another model.")
    print("\nThe fit that lost a worker gave the same model, bit for bit.", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=5_000_000)
    parser.add_argument("--rounds", type=int, default=3, help="after one to warm up")
    parser.add_argument("--conf", action="append", default=[], metavar="KEY=VALUE")
    parser.add_argument("--inside", nargs=2, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.inside:
        prefix, folder = arguments.inside
        drive(Network(prefix, HOSTS), Path(folder), arguments)
        return
    with tempfile.TemporaryDirectory() as folder, network(HOSTS, DELAY_MS, Path(folder)) as net:
        start_cluster(net, Path(folder))
        again = [sys.executable, *sys.argv, "--inside", net.prefix, folder]
        sys.exit(net.start(DRIVER, again, environment(net, DRIVER)).wait())


if __name__ == "__main__":
    main()
