package robustmix.bench;

import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.clustering.KMeans;
import org.apache.spark.ml.feature.StandardScaler;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.Scores;

/** A table of 8 measurements, 8 flags and 8 amounts that are often zero. */
@Command(
    name = "columns",
    mixinStandardHelpOptions = true,
    description = "Time a fit with flags and often-zero amounts beside KMeans.")
final class ColumnStudy implements Runnable {
  private static final int K = 8;

  /**
   * Cluster c lies 4 deviations out in measurement c, and mostly has flag c and a larger amount c.
   * The arguments are c and two seeds.
   */
  private static final List<String> COLUMNS =
      List.of(
          "randn(%2$d) + if(label = %1$d, 4, 0) as x%1$d",
          "if(rand(%2$d) < if(label = %1$d, 0.7, 0.2), 1, 0) as f%1$d",
          "if(rand(%2$d) < if(label = %1$d, 0.7, 0.3), exp(if(label = %1$d, 6, 5) + 0.7 *"
              + " randn(%3$d)), 0) as a%1$d");

  @Option(names = "--rows", description = "Default: ${DEFAULT-VALUE}.")
  long rows = 2_000_000;

  @Option(names = "--rounds", description = "Timed rounds. Default: ${DEFAULT-VALUE}.")
  int rounds = 3;

  private static Dataset<Row> table(long rows) {
    Stream<String> columns =
        IntStream.range(0, COLUMNS.size() * K)
            .mapToObj(
                c -> String.format(Locale.ROOT, COLUMNS.get(c / K), c % K + 1, 10 * c, 10 * c + 5));
    return Benchmark.spark()
        .range(0, rows, 1, 2)
        .selectExpr("id % " + K + " + 1 as label")
        .selectExpr(Stream.concat(columns, Stream.of("label")).toArray(String[]::new));
  }

  /** Cached. */
  static Dataset<Row> vectors(long rows) {
    Dataset<Row> table = table(rows);
    return new VectorAssembler()
        .setInputCols(table.drop("label").columns())
        .setOutputCol("features")
        .transform(table)
        .select("features", "label")
        .localCheckpoint();
  }

  /** Both get cached vectors, and KMeans scaled ones, whose scaling is not timed. */
  @Override
  public void run() {
    Dataset<Row> raw = vectors(rows);
    Dataset<Row> scaled =
        new StandardScaler()
            .setInputCol("features")
            .setOutputCol("scaled")
            .fit(raw)
            .transform(raw)
            .selectExpr("scaled as features", "label")
            .localCheckpoint();
    Transformer[] models = new Transformer[2];
    double[] seconds =
        Timing.medians(
            1,
            rounds,
            List.of(
                () -> Timing.seconds(() -> models[0] = new AdaptiveMixture().setK(K).fit(raw)),
                () -> Timing.seconds(() -> models[1] = new KMeans().setK(K).fit(scaled))));
    Markdown.table(
        "8 measurements, 8 flags and 8 amounts, k = 8",
        "Method",
        "Seconds",
        "Share of KMeans's",
        "Adjusted Rand index");
    for (int m = 0; m < 2; m++) {
      Markdown.row(
          m == 0 ? "AdaptiveMixture" : "KMeans",
          Markdown.fixed(seconds[m], 1),
          Markdown.fixed(seconds[m] / seconds[1], 2),
          Markdown.fixed(
              Scores.adjustedRand(models[m].transform((m == 0 ? raw : scaled).limit(100_000))), 3));
    }
  }
}
