package robustmix.ml;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import robustmix.error.BadInputException;
import robustmix.feature.UserCluster;
import robustmix.math.Point;
import robustmix.math.Symmetric;
import robustmix.mixture.Clustering;
import robustmix.mixture.Family;
import robustmix.mixture.Student;
import robustmix.mixture.Trimming;
import robustmix.spark.Storage;

/**
 * A model's parameters on disk: its clusters in Parquet, the rest under "model" in the metadata.
 */
final class ModelFormat {
  private static final String DATA = "data";

  private static final StructType SCHEMA =
      new StructType()
          .add("cluster", DataTypes.IntegerType)
          .add("weight", DataTypes.DoubleType)
          .add("mean", SQLDataTypes.VectorType())
          .add("covariance", SQLDataTypes.MatrixType())
          .add("inflation", DataTypes.DoubleType);

  private ModelFormat() {}

  static void write(ModelValues parameters, ObjectNode metadata, Path folder, SparkSession spark) {
    Clustering clustering = parameters.clustering();
    Family family = clustering.mixture().family();
    int dimension = parameters.dimension();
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
    Trimming trimming = clustering.trimming();
    if (trimming != null) {
      model
          .putObject("trimming")
          .put("threshold", trimming.threshold())
          .put("score", trimming.soft() ? "sum" : "max");
    }
    List<Row> rows = new ArrayList<>();
    for (UserCluster each : parameters.clusters()) {
      Matrix covariance = Matrices.dense(dimension, dimension, each.covariance().toFlatArray());
      rows.add(
          RowFactory.create(
              rows.size(),
              each.weight(),
              Vectors.dense(each.mean().toArray()),
              covariance,
              clustering.inflation(rows.size())));
    }
    spark
        .createDataFrame(rows, SCHEMA)
        .coalesce(1)
        .write()
        .parquet(new Path(folder, DATA).toString());
  }

  static RobustMixtureModel read(JsonNode metadata, Path folder, SparkSession spark) {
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
    List<UserCluster> clusters = rows.stream().map(ModelFormat::cluster).toList();
    List<Integer> independent = list(model.required("independentFeatures"), JsonNode::asInt);
    Family family =
        Family.named(
            model.required("family").asText(),
            independent.size(),
            model.path("degreesOfFreedom").asDouble());
    JsonNode saved = model.get("trimming");
    Trimming trimming =
        saved == null
            ? null
            : new Trimming(
                saved.required("threshold").asDouble(),
                saved.required("score").asText().equals("sum"),
                Point.of(k, j -> rows.get(j).getDouble(4)));
    Clustering clustering =
        new Clustering(ModelValues.mixture(clusters, independent, family), trimming);
    List<String> names = list(model.required("featureNames"), JsonNode::asText);
    return new RobustMixtureModel(
        metadata.required("uid").asText(),
        new ModelValues(
            model.required("method").asText(), clusters, independent, clustering, names));
  }

  private static UserCluster cluster(Row row) {
    Vector mean = row.getAs(2);
    Matrix covariance = row.getAs(3);
    return new UserCluster(
        row.getDouble(1), Point.of(mean.toArray()), Symmetric.of(mean.size(), covariance::apply));
  }

  private static <T> List<T> list(JsonNode array, Function<JsonNode, T> element) {
    return IntStream.range(0, array.size()).mapToObj(i -> element.apply(array.get(i))).toList();
  }
}
