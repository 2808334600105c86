package robustmix.bench;

import static robustmix.bench.Markdown.fixed;
import static robustmix.bench.Markdown.row;
import static robustmix.bench.Markdown.table;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.rank.Median;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.clustering.KMeans;
import org.apache.spark.ml.feature.Imputer;
import org.apache.spark.ml.feature.OneHotEncoder;
import org.apache.spark.ml.feature.StandardScaler;
import org.apache.spark.ml.feature.StringIndexer;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.RobustMixtureModel;

/** AdaptiveMixture on public tables as they are, beside the pipeline that KMeans needs for them. */
@Command(
    name = "table-speed",
    mixinStandardHelpOptions = true,
    description = "Time fits of real tables beside Spark's indexer, encoder, scaler and KMeans.")
final class TableSpeedStudy implements Runnable {
  private static final int PEER_K = 5;
  private static final int FLIGHTS_K = 8;

  enum Part {
    business,
    flights,
    who
  }

  @Option(names = "--only", split = ",", description = "Some of: ${COMPLETION-CANDIDATES}.")
  List<Part> parts = List.of(Part.values());

  @Option(
      names = "--rounds",
      description = "Timed rounds, after one to warm up. Default: ${DEFAULT-VALUE}.")
  int rounds = 3;

  @Option(names = "--data", description = "Default: ${DEFAULT-VALUE}.")
  Path data = Path.of("../shared/data");

  @Override
  public void run() {
    table(
        "Real tables", "Table", "Rows × columns", "k", "Ours, s", "KMeans, s", "Ours over KMeans");
    if (parts.contains(Part.business)) {
      double[] ratios =
          RealSet.files(data.resolve("business"), List.of()).stream()
              .mapToDouble(file -> compare(RealSet.nameOf(file), read(file), false, PEER_K))
              .toArray();
      row("**Median**", "", "", "", "", fixed(new Median().evaluate(ratios), 2));
    }
    if (parts.contains(Part.flights)) {
      Dataset<Row> flights =
          read(data.resolve("flights.csv.gz"))
              .select("dep_delay", "arr_delay", "air_time", "distance")
              .na()
              .drop();
      compare("flights", flights, true, FLIGHTS_K);
      compare("flights", flights, false, FLIGHTS_K);
    }
    if (parts.contains(Part.who)) {
      compare("who", read(data.resolve("who.csv.gz")), false, PEER_K);
    }
  }

  private static Dataset<Row> read(Path file) {
    return PublicTable.read(file).frame();
  }

  /** Prints a row, and returns our time over the peer's. */
  private double compare(String name, Dataset<Row> table, boolean given, int k) {
    Dataset<Row> input = table.repartition(2).localCheckpoint();
    AdaptiveMixture base =
        new AdaptiveMixture()
            .setInputCols(input.columns())
            .setHandleInvalid("marginalize")
            .setDistanceCol("");
    AdaptiveMixture ours = given ? base.setK(k) : base.setMaxK(256);
    Pipeline peer = peer(input, k);
    RobustMixtureModel[] model = new RobustMixtureModel[1];
    double[] seconds =
        Timing.medians(
            1,
            rounds,
            List.of(
                () -> Timing.seconds(() -> model[0] = ours.fit(input)),
                () -> Timing.seconds(() -> peer.fit(input))));
    row(
        name,
        input.count() + " × " + input.columns().length,
        model[0].getK() + (given ? ", given" : ""),
        fixed(seconds[0], 2),
        fixed(seconds[1], 2),
        fixed(seconds[0] / seconds[1], 2));
    return seconds[0] / seconds[1];
  }

  /** With only the stages that the table needs. */
  private static Pipeline peer(Dataset<Row> table, int k) {
    String[] texts = columns(table, true);
    String[] numbers = columns(table, false);
    List<PipelineStage> stages = new ArrayList<>();
    if (table.na().drop(numbers).count() < table.count()) {
      stages.add(new Imputer().setInputCols(numbers).setOutputCols(renamed(numbers, "filled")));
      numbers = renamed(numbers, "filled");
    }
    if (texts.length > 0) {
      stages.add(
          new StringIndexer()
              .setInputCols(texts)
              .setOutputCols(renamed(texts, "index"))
              .setHandleInvalid("keep"));
      stages.add(
          new OneHotEncoder()
              .setInputCols(renamed(texts, "index"))
              .setOutputCols(renamed(texts, "hot")));
    }
    stages.add(
        new VectorAssembler()
            .setInputCols(
                Stream.concat(Stream.of(numbers), Stream.of(renamed(texts, "hot")))
                    .toArray(String[]::new))
            .setOutputCol("assembled"));
    stages.add(new StandardScaler().setInputCol("assembled").setOutputCol("features"));
    stages.add(new KMeans().setK(k));
    return new Pipeline().setStages(stages.toArray(PipelineStage[]::new));
  }

  private static String[] columns(Dataset<Row> table, boolean text) {
    return Stream.of(table.schema().fields())
        .filter(field -> field.dataType().equals(DataTypes.StringType) == text)
        .map(field -> field.name())
        .toArray(String[]::new);
  }

  private static String[] renamed(String[] columns, String suffix) {
    return Stream.of(columns).map(name -> name + "_" + suffix).toArray(String[]::new);
  }
}
