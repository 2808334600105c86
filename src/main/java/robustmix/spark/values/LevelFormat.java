package robustmix.spark.values;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import robustmix.core.category.Categories;
import robustmix.core.category.Category;
import robustmix.core.category.LevelProfile;
import robustmix.core.category.Levels;
import robustmix.core.math.Point;
import robustmix.error.BadInputException;
import robustmix.fit.ModelValues;
import robustmix.spark.Storage;

/**
 * The categorical features of a saved model. They are in Parquet, one row each, since their levels
 * may be long.
 */
final class LevelFormat {
  private static final String FOLDER = "categories";

  /** Values for the levels end with that of the pooled ones; the last three are by cluster. */
  private static final StructType SCHEMA =
      StructType.fromDDL(
          "position INT, name STRING, text BOOLEAN, levels ARRAY<STRING>, codes ARRAY<DOUBLE>, say"
              + " DOUBLE, overall ARRAY<DOUBLE>, shares ARRAY<DOUBLE>, `foreign` ARRAY<BOOLEAN>,"
              + " smoothed ARRAY<DOUBLE>");

  private LevelFormat() {}

  static void write(ModelValues values, ObjectNode model, Path folder, SparkSession spark) {
    List<Category> columns = values.categories().columns();
    if (columns.isEmpty()) {
      return;
    }
    model.put("numFeatures", values.width()).put("numCategorical", columns.size());
    List<Levels> clusters = values.clustering().mixture().levels();
    LevelProfile profile = clusters.get(0).profile();
    List<Row> rows =
        IntStream.range(0, columns.size())
            .mapToObj(
                c -> {
                  Category column = columns.get(c);
                  return RowFactory.create(
                      column.position(),
                      column.name(),
                      column.text(),
                      column.levels().toArray(),
                      Arrays.stream(column.codes().toArray()).boxed().toArray(),
                      profile.powers().get(c),
                      profile.levelsOf(c).mapToObj(profile.overall()::get).toArray(),
                      clusters.stream()
                          .flatMap(own -> profile.levelsOf(c).mapToObj(own.shares()::get))
                          .toArray(),
                      clusters.stream()
                          .flatMap(own -> profile.levelsOf(c).mapToObj(own::isForeign))
                          .toArray(),
                      clusters.stream()
                          .flatMap(own -> profile.levelsOf(c).mapToObj(own.smoothed()::get))
                          .toArray());
                })
            .toList();
    spark
        .createDataFrame(rows, SCHEMA)
        .coalesce(1)
        .write()
        .parquet(new Path(folder, FOLDER).toString());
  }

  /** The values of the numeric features, with the categorical ones that were saved beside them. */
  static ModelValues added(ModelValues numeric, JsonNode model, Path folder, SparkSession spark) {
    if (!model.has("numCategorical")) {
      return numeric;
    }
    List<Row> rows =
        Storage.reader(spark)
            .schema(SCHEMA)
            .parquet(new Path(folder, FOLDER).toString())
            .collectAsList()
            .stream()
            .sorted(Comparator.comparingInt(row -> row.getInt(0)))
            .toList();
    if (rows.size() != model.get("numCategorical").asInt()) {
      throw new BadInputException(
          "it is truncated: it holds %d of %d categorical features.",
          rows.size(), model.get("numCategorical").asInt());
    }
    Categories categories =
        new Categories(
            model.required("numFeatures").asInt(),
            rows.stream()
                .map(
                    row ->
                        new Category(
                            row.getString(1),
                            row.getInt(0),
                            row.getBoolean(2),
                            List.copyOf(row.getList(3)),
                            point(row.getList(4))))
                .toList());
    LevelProfile profile =
        new LevelProfile(
            categories.starts(),
            point(part(rows, 6, 0)),
            Point.of(rows.size(), c -> rows.get(c).getDouble(5)));
    List<Levels> clusters =
        IntStream.range(0, numeric.clusters().size())
            .mapToObj(
                j -> {
                  List<Boolean> foreign = part(rows, 8, j);
                  return Levels.of(profile, point(part(rows, 9, j)), point(part(rows, 7, j)))
                      .withForeign(IntStream.range(0, foreign.size()).filter(foreign::get));
                })
            .toList();
    return numeric.with(categories, clusters);
  }

  /** One cluster's values for all levels. */
  private static <T> List<T> part(List<Row> rows, int field, int cluster) {
    return rows.stream()
        .flatMap(
            row -> {
              int levels = row.getList(6).size();
              return row
                  .<T>getList(field)
                  .subList(cluster * levels, (cluster + 1) * levels)
                  .stream();
            })
        .toList();
  }

  private static Point point(List<Double> values) {
    return Point.of(values.size(), values::get);
  }
}
