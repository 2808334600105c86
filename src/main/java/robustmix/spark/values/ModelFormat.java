package robustmix.spark.values;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import robustmix.core.category.Categories;
import robustmix.core.math.Dispersion;
import robustmix.core.math.Factored;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.error.BadInputException;
import robustmix.fit.Baseline;
import robustmix.fit.CellShares;
import robustmix.fit.Memory;
import robustmix.fit.ModelValues;
import robustmix.model.feature.Binning;
import robustmix.model.feature.Dates;
import robustmix.model.feature.Ranges;
import robustmix.model.feature.Subspace;
import robustmix.model.feature.Treatment;
import robustmix.model.feature.UserCluster;
import robustmix.model.feature.Warp;
import robustmix.model.feature.Warps;
import robustmix.model.mixture.Clustering;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Family;
import robustmix.model.mixture.Mixture;
import robustmix.model.mixture.Student;
import robustmix.model.mixture.Trimming;
import robustmix.model.mixture.Unions;
import robustmix.spark.Storage;

/**
 * A model's parameters on disk: its clusters in Parquet, the rest under "model" in the metadata.
 */
public final class ModelFormat {
  private static final String DATA = "data";

  private static final StructType SCHEMA =
      new StructType()
          .add("cluster", DataTypes.IntegerType)
          .add("weight", DataTypes.DoubleType)
          .add("mean", SQLDataTypes.VectorType())
          .add("covariance", SQLDataTypes.MatrixType())
          .add("inflation", DataTypes.DoubleType)
          .add("transformedMean", SQLDataTypes.VectorType())
          .add("transformedCovariance", SQLDataTypes.MatrixType())
          .add("ownVariances", SQLDataTypes.VectorType())
          .add("loadings", SQLDataTypes.MatrixType())
          .add("transformedOwnVariances", SQLDataTypes.VectorType())
          .add("transformedLoadings", SQLDataTypes.MatrixType())
          .add("rows", DataTypes.DoubleType)
          .add("rowsMean", SQLDataTypes.VectorType())
          .add("rowsCovariance", SQLDataTypes.MatrixType())
          .add("rowsOwnVariances", SQLDataTypes.VectorType())
          .add("rowsLoadings", SQLDataTypes.MatrixType());

  /** The columns of a cluster on one scale. It has either a covariance or the last two. */
  private record Fields(int weight, int mean, int covariance, int own, int loadings) {
    static final Fields USERS = new Fields(1, 2, 3, 7, 8);
    static final Fields TRANSFORMED = new Fields(1, 5, 6, 9, 10);
    static final Fields REMEMBERED = new Fields(11, 12, 13, 14, 15);

    void write(UserCluster cluster, Object[] cells) {
      Point centre = cluster.mean();
      Dispersion matrix = cluster.covariance();
      cells[weight] = cluster.weight();
      cells[mean] = Linalg.vector(centre);
      if (matrix instanceof Factored factored) {
        cells[own] = Linalg.vector(factored.own());
        cells[loadings] = Linalg.matrix(factored.loadings());
      } else {
        cells[covariance] = Linalg.matrix(matrix);
      }
    }

    UserCluster read(Row row) {
      Point centre = Linalg.point(row.getAs(mean));
      return new UserCluster(
          row.getDouble(weight),
          centre,
          row.isNullAt(covariance)
              ? new Factored(Linalg.point(row.getAs(own)), Linalg.basis(row.getAs(loadings)))
              : Symmetric.of(centre.size(), row.<Matrix>getAs(covariance)::apply));
    }
  }

  private ModelFormat() {}

  public static void write(
      ModelValues parameters, ObjectNode metadata, Path folder, SparkSession spark) {
    Clustering clustering = parameters.clustering();
    Family family = clustering.mixture().family();

    ObjectNode model = metadata.putObject("model");
    model
        .put("method", parameters.method())
        .put("k", parameters.clusters().size())
        .put("family", family.name());
    if (family instanceof Student student) {
      model.put("degreesOfFreedom", student.freedom());
    }
    parameters.independent().forEach(model.putArray("independentFeatures")::add);
    parameters.names().forEach(model.putArray("featureNames")::add);
    if (!clustering.unions().isNone()) {
      clustering.unions().owners().forEach(model.putArray("owners")::add);
    }
    Trimming trimming = clustering.trimming();
    if (trimming != null) {
      model
          .putObject("trimming")
          .put("threshold", trimming.threshold())
          .put("score", trimming.soft() ? "sum" : "max");
    }
    ModelValues.Cut cut = parameters.cut();
    if (cut != null) {
      model.putObject("outlierCut").put("share", cut.share()).put("threshold", cut.threshold());
    }
    write(parameters.ranges(), "ranges", model);
    write(clustering.limits(), "cellLimits", model);
    LevelFormat.write(parameters, model, folder, spark);
    write(parameters.baseline(), model);
    Memory memory = parameters.memory();
    if (memory != null) {
      write(
          memory.floor(),
          "floor",
          model
              .putObject("memory")
              .put("covariance", memory.covariance())
              .put("noise", memory.noise()));
    }
    Treatment treatment = parameters.treatment();
    model.put("skipsGrossCells", treatment.skipsGrossCells());
    treatment.dates().days().forEach(model.putArray("dates")::add);
    treatment.dates().times().forEach(model.putArray("timestamps")::add);
    // The transformed clusters are those of the ellipse alone.
    boolean warped = !parameters.warps().isNone() || !parameters.binning().isEmpty();
    for (Warp warp : warped ? parameters.warps().columns() : List.<Warp>of()) {
      model
          .withArray("transformations")
          .addObject()
          .put("power", warp.power())
          .put("origin", warp.origin())
          .put("centre", warp.centre())
          .put("near", warp.near())
          .put("far", warp.far());
    }
    List<Row> rows = new ArrayList<>();
    for (UserCluster each : parameters.clusters()) {
      Component own = clustering.mixture().get(rows.size());
      Object[] cells = new Object[SCHEMA.size()];
      cells[0] = rows.size();

      cells[4] = clustering.inflation(rows.size());
      Fields.USERS.write(each, cells);
      if (memory != null) {
        Fields.REMEMBERED.write(memory.clusters().get(rows.size()), cells);
      }
      if (warped) {
        Fields.TRANSFORMED.write(
            new UserCluster(each.weight(), own.mean(), own.shape().matrix()), cells);
      }
      rows.add(RowFactory.create(cells));
    }
    spark
        .createDataFrame(rows, SCHEMA)
        .coalesce(1)
        .write()
        .parquet(new Path(folder, DATA).toString());
  }

  public static ModelValues read(JsonNode metadata, Path folder, SparkSession spark) {
    JsonNode model = metadata.required("model");
    List<Row> rows =
        new ArrayList<>(
            Storage.reader(spark)
                .schema(SCHEMA)
                .parquet(new Path(folder, DATA).toString())
                .collectAsList());
    rows.sort(Comparator.comparingInt(row -> row.getInt(0)));
    int k = model.required("k").asInt();
    if (rows.size() != k) {
      throw new BadInputException(
          "it is truncated: its data holds %d of %d clusters.", rows.size(), k);
    }
    List<UserCluster> clusters = rows.stream().map(Fields.USERS::read).toList();
    List<Integer> independent = list(model.required("independentFeatures"), JsonNode::asInt);
    boolean warped = model.has("transformations");
    int dimension = warped ? model.get("transformations").size() : independent.size();
    Family family =
        Family.named(
            model.required("family").asText(),
            dimension,
            model.path("degreesOfFreedom").asDouble());
    JsonNode saved = model.get("trimming");
    Trimming trimming =
        saved == null
            ? null
            : new Trimming(
                saved.required("threshold").asDouble(),
                saved.required("score").asText().equals("sum"),
                Point.of(k, j -> rows.get(j).getDouble(4)));
    Warps warps =
        warped
            ? new Warps(list(model.get("transformations"), ModelFormat::warp))
            : Warps.none(independent.size());
    Mixture mixture =
        !warped
            ? ModelValues.mixture(clusters, independent, family)
            : ModelValues.mixture(
                rows.stream().map(Fields.TRANSFORMED::read).toList(),
                Subspace.whole(dimension).independent(),
                family);
    Clustering clustering =
        new Clustering(
            mixture,
            trimming,
            ranges(model.get("cellLimits")),
            model.has("owners")
                ? new Unions(list(model.get("owners"), JsonNode::asInt))
                : Unions.none(k));
    JsonNode cut = model.get("outlierCut");
    List<String> names = list(model.required("featureNames"), JsonNode::asText);
    ModelValues numeric =
        new ModelValues(
            model.required("method").asText(),
            clusters,
            independent,
            clustering,
            names,
            warps,
            cut == null
                ? null
                : new ModelValues.Cut(
                    cut.required("share").asDouble(), cut.required("threshold").asDouble()),
            ranges(model.get("ranges")),
            Categories.NONE,
            baseline(model.get("baseline")),
            memory(model.get("memory"), rows),
            new Treatment(
                Binning.NONE,
                new Dates(
                    list(model.path("dates"), JsonNode::asInt),
                    list(model.path("timestamps"), JsonNode::asInt)),
                model.path("skipsGrossCells").asBoolean()));
    return LevelFormat.added(numeric, model, folder, spark);
  }

  private static void write(@Nullable Ranges ranges, String key, ObjectNode model) {
    if (ranges != null) {
      ObjectNode saved = model.putObject(key);
      write(ranges.low(), "low", saved);
      write(ranges.high(), "high", saved);
    }
  }

  private static void write(Point values, String key, ObjectNode node) {
    Arrays.stream(values.toArray()).forEach(node.putArray(key)::add);
  }

  private static void write(@Nullable Baseline baseline, ObjectNode model) {
    if (baseline != null) {
      ObjectNode saved =
          model
              .putObject("baseline")
              .put("outliers", baseline.outliers())
              .put("rule", baseline.rule());
      write(baseline.regular(), "regular", saved);
      CellShares cells = baseline.cells();
      if (cells != null) {
        write(cells.missing(), "missing", saved);
        write(cells.tied(), "tied", saved);
      }
      ArrayNode clumps = saved.putArray("clumps");
      for (Baseline.Spot spot : baseline.clumps()) {
        ObjectNode clump = clumps.addObject().put("share", spot.share());
        write(spot.centre(), "centre", clump);
        write(spot.spread(), "spread", clump);
      }
    }
  }

  private static @Nullable Baseline baseline(@Nullable JsonNode saved) {
    return saved == null
        ? null
        : new Baseline(
            point(saved.required("regular")),
            saved.required("outliers").asDouble(),
            saved.required("rule").asText(),
            list(
                saved.required("clumps"),
                each ->
                    new Baseline.Spot(
                        point(each.required("centre")),
                        point(each.required("spread")),
                        each.required("share").asDouble())),
            saved.has("missing")
                ? new CellShares(point(saved.required("missing")), point(saved.required("tied")))
                : null);
  }

  private static @Nullable Memory memory(@Nullable JsonNode saved, List<Row> rows) {
    return saved == null
        ? null
        : new Memory(
            rows.stream().map(Fields.REMEMBERED::read).toList(),
            point(saved.required("floor")),
            saved.required("covariance").asText(),
            saved.path("noise").asBoolean(true));
  }

  private static @Nullable Ranges ranges(@Nullable JsonNode saved) {
    return saved == null
        ? null
        : new Ranges(point(saved.required("low")), point(saved.required("high")));
  }

  private static Point point(JsonNode array) {
    return Point.of(array.size(), i -> array.get(i).asDouble());
  }

  private static Warp warp(JsonNode saved) {
    ToDoubleFunction<String> number = key -> saved.required(key).asDouble();
    return new Warp(
        number.applyAsDouble("power"),
        number.applyAsDouble("origin"),
        number.applyAsDouble("centre"),
        number.applyAsDouble("near"),
        number.applyAsDouble("far"));
  }

  private static <T> List<T> list(JsonNode array, Function<JsonNode, T> element) {
    return IntStream.range(0, array.size()).mapToObj(i -> element.apply(array.get(i))).toList();
  }
}
