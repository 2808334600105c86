package robustmix.spark.values;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import robustmix.core.math.Basis;
import robustmix.core.math.Point;
import robustmix.fit.ModelValues;
import robustmix.fit.stored.Fields;
import robustmix.fit.stored.ModelFields;
import robustmix.spark.Storage;

/**
 * A model's {@link ModelFields} in Spark's layout: its clusters and its levels, which may be long,
 * in Parquet, and the rest under "model" in the metadata.
 */
public final class ModelFormat {
  private static final StructType CLUSTERS =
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

  private static final StructType LEVELS =
      StructType.fromDDL(
          "position INT, name STRING, text BOOLEAN, levels ARRAY<STRING>, codes ARRAY<DOUBLE>, say"
              + " DOUBLE, overall ARRAY<DOUBLE>, shares ARRAY<DOUBLE>, `foreign` ARRAY<BOOLEAN>,"
              + " smoothed ARRAY<DOUBLE>, loose BOOLEAN, bins STRUCT<kind: STRING, origin: DOUBLE,"
              + " scale: DOUBLE, whole: BOOLEAN, edges: ARRAY<DOUBLE>, shares: ARRAY<DOUBLE>,"
              + " means: ARRAY<DOUBLE>, variances: ARRAY<DOUBLE>>");

  private static final Map<String, StructType> TABLES =
      Map.of(ModelFields.CLUSTERS, CLUSTERS, ModelFields.LEVELS, LEVELS);

  private ModelFormat() {}

  public static void write(
      ModelValues values, ObjectNode metadata, Path folder, SparkSession spark) {
    Fields model = ModelFields.write(values);
    ObjectNode json = metadata.putObject("model");
    for (Map.Entry<String, Object> field : model.asMap().entrySet()) {
      StructType schema = TABLES.get(field.getKey());
      if (schema == null) {
        json.set(field.getKey(), json(field.getValue()));
      } else {
        spark
            .createDataFrame(
                model.list(field.getKey(), Fields.class).stream()
                    .map(each -> row(each, schema))
                    .toList(),
                schema)
            .coalesce(1)
            .write()
            .parquet(new Path(folder, field.getKey()).toString());
      }
    }
  }

  public static ModelValues read(JsonNode metadata, Path folder, SparkSession spark) {
    Fields model = (Fields) ofJson(metadata.required("model"));
    TABLES.forEach(
        (name, schema) -> {
          if (name.equals(ModelFields.CLUSTERS) || model.has("numCategorical")) {
            Dataset<Row> table =
                Storage.reader(spark).schema(schema).parquet(new Path(folder, name).toString());
            model.put(name, table.collectAsList().stream().map(ModelFormat::fields).toList());
          }
        });
    return ModelFields.read(model);
  }

  private static JsonNode json(Object value) {
    JsonNodeFactory nodes = JsonNodeFactory.instance;
    if (value instanceof Fields fields) {
      ObjectNode object = nodes.objectNode();
      fields.asMap().forEach((key, each) -> object.set(key, json(each)));
      return object;
    }
    if (value instanceof List<?> list) {
      return nodes.arrayNode().addAll(list.stream().map(ModelFormat::json).toList());
    }
    return value instanceof Point point ? json(boxed(point)) : nodes.pojoNode(value);
  }

  private static Object ofJson(JsonNode node) {
    if (node.isObject()) {
      Fields fields = new Fields();
      node.fieldNames().forEachRemaining(key -> fields.put(key, ofJson(node.get(key))));
      return fields;
    }
    if (node.isArray()) {
      return IntStream.range(0, node.size()).mapToObj(i -> ofJson(node.get(i))).toList();
    }
    return node.isNumber()
        ? node.numberValue()
        : node.isBoolean() ? (Object) node.asBoolean() : node.asText();
  }

  private static Row row(Fields fields, StructType schema) {
    return RowFactory.create(
        Stream.of(schema.fields())
            .map(field -> cell(fields.asMap().get(field.name()), field.dataType()))
            .toArray());
  }

  private static @Nullable Object cell(@Nullable Object value, DataType type) {
    if (value instanceof Point point) {
      return type instanceof ArrayType ? boxed(point).toArray() : Linalg.vector(point);
    }
    if (value instanceof Basis matrix) {
      return Linalg.matrix(matrix);
    }
    if (value instanceof Fields fields) {
      return row(fields, (StructType) type);
    }
    return value instanceof List<?> list ? list.toArray() : value;
  }

  private static Fields fields(Row row) {
    Fields fields = new Fields();
    for (int i = 0; i < row.size(); i++) {
      fields.put(row.schema().fields()[i].name(), value(row, i));
    }
    return fields;
  }

  private static @Nullable Object value(Row row, int field) {
    Object cell = row.get(field);
    if (cell instanceof Vector vector) {
      return Linalg.point(vector);
    }
    if (cell instanceof Matrix matrix) {
      return Linalg.basis(matrix);
    }
    if (cell instanceof Row nested) {
      return fields(nested);
    }
    return cell instanceof scala.collection.Seq ? row.getList(field) : cell;
  }

  private static List<Double> boxed(Point values) {
    return Arrays.stream(values.toArray()).boxed().toList();
  }
}
