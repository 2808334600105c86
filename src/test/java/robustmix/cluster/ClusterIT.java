package robustmix.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import robustmix.ml.PerGroupModel;
import robustmix.ml.RobustGaussianMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.simulate.Scenario;
import robustmix.spark.Storage;
import robustmix.testing.Frames;
import robustmix.testing.Models;
import robustmix.testing.Reference;

/**
 * A standalone master and two workers on loopback, with all files on HDFS. bin/test --all runs it
 * after packaging, with SPARK_HOME set to the distribution inside the pyspark package.
 */
class ClusterIT {
  private static final Path SPARK = Path.of(System.getenv("SPARK_HOME"), "bin");
  private static final List<Process> DAEMONS = new ArrayList<>();

  @TempDir static Path folder;
  private static MiniDFSCluster hdfs;
  private static String master;
  private static String home;

  @BeforeAll
  static void start() throws IOException, InterruptedException {
    Configuration configuration = new Configuration();
    configuration.set(MiniDFSCluster.HDFS_MINIDFS_BASEDIR, folder.resolve("hdfs").toString());
    hdfs = new MiniDFSCluster.Builder(configuration).build();
    home = hdfs.getURI() + "/";
    String port;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = Integer.toString(free.getLocalPort());
    }
    master = "spark://127.0.0.1:" + port;
    daemon("master", "ALIVE", "org.apache.spark.deploy.master.Master", "--port", port);
    for (String worker : List.of("worker1", "worker2")) {
      daemon(
          worker,
          "Successfully registered",
          "org.apache.spark.deploy.worker.Worker",
          "--cores",
          "1",
          "--memory",
          "1g",
          "--work-dir",
          folder.resolve(worker).toString(),
          master);
    }
    String rows =
        Stream.of(
                Frames.features(Scenario.separated(4, 3).withRows(60_000).generate(Frames.spark())))
            .map(
                row ->
                    Arrays.stream(row).mapToObj(Double::toString).collect(Collectors.joining(",")))
            .collect(Collectors.joining("\n", "a,b,c,d\n", "\n"));
    Storage.writeText(new org.apache.hadoop.fs.Path(home + "data.csv"), configuration, rows);
  }

  private static void daemon(String name, String ready, String type, String... arguments)
      throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(
            List.of(
                SPARK.resolve("spark-class").toString(),
                type,
                "--host",
                "127.0.0.1",
                "--webui-port",
                "0"));
    command.addAll(List.of(arguments));
    Path log = folder.resolve(name + ".log");
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
    builder
        .environment()
        .put("SPARK_DAEMON_JAVA_OPTS", "-Dspark.master.rest.enabled=false -XX:TieredStopAtLevel=1");
    Process process = builder.start();
    DAEMONS.add(process);
    while (!Files.readString(log).contains(ready)) {
      assertThat(process.isAlive()).as(Files.readString(log)).isTrue();
      Thread.sleep(200);
    }
  }

  @AfterAll
  static void stop() throws InterruptedException {
    for (Process daemon : DAEMONS) {
      daemon.descendants().forEach(ProcessHandle::destroyForcibly);
      daemon.destroyForcibly().waitFor();
    }
    if (hdfs != null) {
      hdfs.shutdown();
    }
  }

  /** Runs the command-line jar with the standalone template, and returns its JSON. */
  private static JsonNode submit(List<String> settings, String... arguments)
      throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(
            List.of(
                SPARK.resolve("spark-submit").toString(),
                "--properties-file",
                "conf/standalone.conf.template",
                "--master",
                master,
                "--executor-memory",
                "512m",
                "--executor-cores",
                "1",
                "--driver-memory",
                "1g",
                "--conf",
                "spark.driver.host=127.0.0.1",
                "--conf",
                "spark.ui.enabled=false",
                "--conf",
                "spark.sql.shuffle.partitions=4",
                "--conf",
                "spark.sql.files.maxPartitionBytes=1m"));
    settings.forEach(setting -> command.addAll(List.of("--conf", setting)));
    command.add("target/robustmix-cli.jar");
    command.addAll(List.of(arguments));
    Path out = Files.createTempFile(folder, "out", ".json");
    Process process = new ProcessBuilder(command).redirectOutput(out.toFile()).start();
    String errors;
    try (BufferedReader lines = process.errorReader(StandardCharsets.UTF_8)) {
      errors = lines.lines().collect(Collectors.joining("\n"));
    }
    assertThat(process.waitFor()).as(errors).isZero();
    return new ObjectMapper().readTree(out.toFile());
  }

  @Test
  void anExecutorKilledInMidFitChangesNoBitOfTheModel() throws Exception {
    String[] fit = {
      "fit",
      home + "data.csv",
      "--max-k",
      "4",
      "--tol",
      "0",
      "--max-iter",
      "10",
      "--json",
      "--output",
      home + "out",
      "--overwrite"
    };
    JsonNode undisturbed = submit(List.of(), fit);
    assertThat(undisturbed.get("outliers").asInt()).isBetween(6000, 6200);

    for (String moment : List.of("looking for more clusters", "k = 3, iteration 5:")) {
      Path witness = folder.resolve("killed" + moment.length());
      assertThat(submit(sabotage(witness, moment), fit)).isEqualTo(undisturbed);
      assertThat(witness).content().contains(moment);
    }

    RobustMixtureModel model = RobustMixtureModel.load(home + "out/model");
    assertThat(model.weights()).isEqualTo(Reference.flat(undisturbed.get("weights")));
    Dataset<Row> predictions =
        Frames.spark().read().option("header", true).csv(home + "out/predictions.csv");
    assertThat(predictions.count()).isEqualTo(60_000);
    assertThat(predictions.filter("outlier = 'true'").count())
        .isEqualTo(undisturbed.get("outliers").asLong());
  }

  @Test
  void anExecutorKilledAmongTheGroupsChangesNoModel() throws Exception {
    String rows =
        Frames.csv("machines.csv.gz").filter("machine < 'm12'").collectAsList().stream()
            .map(row -> row.mkString(","))
            .collect(Collectors.joining("\n", "x1,x2,x3,truth,machine\n", "\n"));
    Storage.writeText(
        new org.apache.hadoop.fs.Path(home + "machines.csv"), new Configuration(), rows);
    Path witness = folder.resolve("killed among groups");
    submit(
        sabotage(witness, "side by side"),
        "fit",
        home + "machines.csv",
        "--group-by=machine",
        "--exclude=truth",
        "--k=2",
        "--json",
        "--output=" + home + "groups");
    assertThat(witness).content().contains("12 groups side by side");

    PerGroupModel model = PerGroupModel.load(home + "groups/model");
    RobustGaussianMixture plain = new RobustGaussianMixture().setInputCols("x1", "x2", "x3");
    for (int number = 0; number < 12; number++) {
      String machine = String.format(Locale.ROOT, "m%02d", number);
      assertThat(Models.parameters(model.model(machine)))
          .isEqualTo(
              Models.parameters(
                  plain.fit(Frames.csv("machines.csv.gz").filter("machine = '" + machine + "'"))));
    }
  }

  private static List<String> sabotage(Path witness, String moment) {
    Path classes = Path.of("target/test-classes").toAbsolutePath();
    return List.of(
        "spark.plugins=" + Saboteur.class.getName(),
        Saboteur.WITNESS + "=" + witness,
        Saboteur.MOMENT + "=" + moment,
        "spark.driver.extraClassPath=" + classes,
        "spark.executor.extraClassPath=" + classes);
  }

  @Test
  void passesOverBundledPartitionsReadTheirBlocksWhereTheyAreCached() throws Exception {
    Path log = Files.createDirectory(folder.resolve("events"));
    List<String> settings =
        List.of(
            "spark.sql.files.maxPartitionBytes=32k",
            "spark.locality.wait=1h", // However busy the machine, a task waits for its executor.
            "spark.scheduler.minRegisteredResourcesRatio=1",
            "spark.scheduler.maxRegisteredResourcesWaitingTime=1h",
            "spark.cores.max=2",
            "spark.eventLog.enabled=true",
            "spark.eventLog.compress=false",
            "spark.eventLog.rolling.enabled=false",
            "spark.eventLog.dir=" + log.toUri());
    submit(settings, "fit", home + "data.csv", "--k=3", "--tol=0", "--max-iter=2", "--json");

    Set<Integer> passes = new HashSet<>();
    List<JsonNode> tasks = new ArrayList<>();
    for (String line :
        Files.readAllLines(
            log.toFile().listFiles((any, name) -> !name.startsWith("."))[0].toPath())) {
      JsonNode event = new ObjectMapper().readTree(line);
      String kind = event.get("Event").asText();
      if (kind.equals("SparkListenerJobStart") && line.contains("iteration")) {
        event.get("Stage IDs").forEach(id -> passes.add(id.asInt())); // In no fixed order.
      } else if (kind.equals("SparkListenerTaskEnd")
          && passes.contains(event.get("Stage ID").asInt())
          && event.at("/Task Metrics/Input Metrics/Bytes Read").asLong() > 0) {
        tasks.add(event.get("Task Info"));
      }
    }
    assertThat(tasks).as("some 140 partitions in bundles, twice").hasSizeBetween(60, 100);
    assertThat(tasks)
        .extracting(task -> task.get("Locality").asText())
        .containsOnly("PROCESS_LOCAL");
    assertThat(tasks).extracting(task -> task.get("Executor ID").asText()).contains("0", "1");
  }
}
