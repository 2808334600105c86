package robustmix.cli;

import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.core.config.Configurator;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import robustmix.cli.io.columns.Readings;
import robustmix.error.BadInputException;
import robustmix.ml.KryoRegistrator;

/** Starts Spark, or joins the one that spark-submit has set up. */
final class SparkOptions {
  /** A system property by which the launchers name their file of Spark defaults. */
  private static final String DEFAULTS = "robustmix.defaults";

  private static final String REGISTERED = "spark.kryo.classesToRegister";

  @Option(
      names = "--master",
      paramLabel = "URL",
      description = "Spark's master. Default: local[*], or spark-submit's.")
  @Nullable String master;

  @Option(
      names = "--conf",
      paramLabel = "KEY=VALUE",
      description = "A Spark setting; may be repeated.")
  Map<String, String> settings = new LinkedHashMap<>();

  SparkSession start() throws IOException {
    SparkConf conf = new SparkConf();
    settings.forEach(conf::set);
    if (master != null) {
      conf.setMaster(master);
    }
    Properties defaults = new Properties();
    if (System.getProperty(DEFAULTS) != null) {
      try (Reader file = Files.newBufferedReader(Path.of(System.getProperty(DEFAULTS)))) {
        defaults.load(file);
      }
    } else if (System.getenv("ROBUSTMIX_LOG") == null) {
      Configurator.setRootLevel(Level.OFF);
      conf.setIfMissing("spark.log.level", "OFF");
    }
    conf.setIfMissing("spark.master", defaults.getProperty("spark.master", "local[*]"));
    if (!conf.get("spark.master").matches("local(\\[.*])?")) {
      defaults.remove("spark.driver.host");
      defaults.remove("spark.driver.bindAddress");
      if (!conf.contains("spark.jars")
          && !conf.contains("spark.submit.deployMode")
          && !defaults.isEmpty()) {
        conf.setJars(JavaSparkContext.jarOfClass(Main.class));
      }
    }
    defaults
        .stringPropertyNames()
        .forEach(key -> conf.setIfMissing(key, defaults.getProperty(key)));
    if (conf.contains("spark.kryo.registrationRequired")) {
      conf.set(REGISTERED, withOurClasses(conf.get(REGISTERED, "")));
    }
    try {
      if (System.getProperty(DEFAULTS) != null) {
        startContextBesideSql(conf.setAppName("robustmix"));
      }
      return SparkSession.builder().config(conf).appName("robustmix").getOrCreate();
    } catch (Exception e) { // Includes the checked exceptions that Spark throws undeclared.
      throw new BadInputException(
              "Spark could not start with --master %s and these settings: %s",
              conf.get("spark.master"), String.valueOf(e.getMessage()))
          .because(e);
    }
  }

  private static String withOurClasses(String given) {
    Stream<String> ours =
        Stream.concat(Stream.of(KryoRegistrator.classes()), Stream.of(Readings.class))
            .map(Class::getName);
    return Stream.concat(Stream.of(given).filter(names -> !names.isEmpty()), ours)
        .collect(Collectors.joining(","));
  }

  /**
   * Spark's core and its SQL each take a second to initialise their classes, so they do it side by
   * side. SQL's depend on the core's and never the reverse, and those that both start from are
   * initialised first, so the two threads cannot wait for each other.
   */
  private static void startContextBesideSql(SparkConf conf) throws InterruptedException {
    initialise("org.apache.spark.util.Utils$", "org.apache.spark.internal.config.package$");
    Thread sql =
        new Thread(
            () ->
                initialise(
                    "org.apache.spark.sql.internal.SQLConf$",
                    "org.apache.spark.sql.catalyst.analysis.FunctionRegistry$"));
    sql.setDaemon(true);
    sql.start();
    SparkContext.getOrCreate(conf);
    sql.join();
  }

  private static void initialise(String... classes) {
    for (String name : classes) {
      try {
        Class.forName(name);
      } catch (ClassNotFoundException renamed) {
        return; // Spark will initialise what it needs, later.
      }
    }
  }
}
