package robustmix.spark.values;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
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
import robustmix.model.feature.Binning;
import robustmix.model.feature.Bins;
import robustmix.model.feature.Treatment;
import robustmix.spark.Storage;

/**
 * The categorical features of a saved model, and then its binned ones. They are in Parquet, one row
 * each, since their levels may be long.
 */
final class LevelFormat {
  private static final String FOLDER = "categories";

  /**
   * Values for the levels end with that of the pooled or the gross ones; shares, foreign and
   * smoothed are by cluster. A binned feature has its position among the independent ones, and its
   * bins.
   */
  private static final StructType SCHEMA =
      StructType.fromDDL(
          "position INT, name STRING, text BOOLEAN, levels ARRAY<STRING>, codes ARRAY<DOUBLE>, say"
              + " DOUBLE, overall ARRAY<DOUBLE>, shares ARRAY<DOUBLE>, `foreign` ARRAY<BOOLEAN>,"
              + " smoothed ARRAY<DOUBLE>, loose BOOLEAN, bins STRUCT<kind: STRING, origin: DOUBLE,"
              + " scale: DOUBLE, whole: BOOLEAN, edges: ARRAY<DOUBLE>, shares: ARRAY<DOUBLE>,"
              + " means: ARRAY<DOUBLE>, variances: ARRAY<DOUBLE>>");

  private static final int LOOSE = 10;
  private static final int BINS = 11;

  private LevelFormat() {}

  static void write(ModelValues values, ObjectNode model, Path folder, SparkSession spark) {
    List<Category> columns = values.categories().columns();
    Binning binning = values.binning();
    List<Levels> clusters = values.clustering().mixture().levels();
    LevelProfile profile = clusters.get(0).profile();
    if (profile.isEmpty()) {
      return;
    }
    model
        .put("numFeatures", values.width())
        .put("numCategorical", columns.size())
        .put("numBinned", binning.columns().size());
    List<Row> rows =
        IntStream.range(0, profile.columns())
            .mapToObj(
                c -> {
                  Category column = c < columns.size() ? columns.get(c) : null;
                  int binned = c - columns.size();
                  return RowFactory.create(
                      column == null ? binning.feature(binned) : column.position(),
                      column == null ? null : column.name(),
                      column == null ? null : column.text(),
                      column == null ? null : column.levels().toArray(),
                      column == null ? null : array(column.codes()),
                      profile.powers().get(c),
                      array(profile.part(c, profile.overall())),
                      clusters.stream()
                          .flatMap(own -> profile.levelsOf(c).mapToObj(own.shares()::get))
                          .toArray(),
                      clusters.stream()
                          .flatMap(own -> profile.levelsOf(c).mapToObj(own::isForeign))
                          .toArray(),
                      clusters.stream()
                          .flatMap(own -> profile.levelsOf(c).mapToObj(own.smoothed()::get))
                          .toArray(),
                      column == null ? null : column.loose(),
                      column == null ? row(binning.columns().get(binned).layout()) : null);
                })
            .toList();
    spark
        .createDataFrame(rows, SCHEMA)
        .coalesce(1)
        .write()
        .parquet(new Path(folder, FOLDER).toString());
  }

  private static Row row(Bins.Layout bins) {
    return RowFactory.create(
        bins.kind().name(),
        bins.origin(),
        bins.scale(),
        bins.whole(),
        array(bins.edges()),
        array(bins.shares()),
        array(bins.means()),
        array(bins.variances()));
  }

  private static Bins bins(Row row) {
    return new Bins(
        new Bins.Layout(
            Bins.Kind.valueOf(row.getString(0)),
            row.getDouble(1),
            row.getDouble(2),
            row.getBoolean(3),
            point(row.getList(4)),
            point(row.getList(5)),
            point(row.getList(6)),
            point(row.getList(7))));
  }

  private static Category category(Row row) {
    return new Category(
        row.getString(1),
        row.getInt(0),
        row.getBoolean(2),
        !row.isNullAt(LOOSE) && row.getBoolean(LOOSE),
        List.copyOf(row.getList(3)),
        point(row.getList(4)));
  }

  /**
   * The values of the ellipse, with the categorical and binned features that were saved beside
   * them.
   */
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
            .sorted(
                Comparator.<Row, Boolean>comparing(row -> !row.isNullAt(BINS))
                    .thenComparingInt(row -> row.getInt(0)))
            .toList();
    int count = model.get("numCategorical").asInt();
    int all = count + model.path("numBinned").asInt();
    if (rows.size() != all) {
      throw new BadInputException(
          "it is truncated: it holds %d of %d categorical features.", rows.size(), all);
    }
    Categories categories =
        count == 0
            ? Categories.NONE
            : new Categories(
                model.required("numFeatures").asInt(),
                rows.stream().limit(count).map(LevelFormat::category).toList());
    SortedMap<Integer, Bins> binned = new TreeMap<>();
    rows.stream().skip(count).forEach(row -> binned.put(row.getInt(0), bins(row.getStruct(BINS))));
    Binning binning =
        binned.isEmpty() ? Binning.NONE : new Binning(numeric.independent().size(), binned);
    LevelProfile profile =
        LevelProfile.of(
            binning.extended(categories.blankCodes()),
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
    Treatment treatment = numeric.treatment();
    return numeric
        .with(categories, clusters)
        .with(new Treatment(binning, treatment.dates(), treatment.skipsGrossCells()));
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

  private static Object[] array(Point values) {
    return Arrays.stream(values.toArray()).boxed().toArray();
  }

  private static Point point(List<Double> values) {
    return Point.of(values.size(), values::get);
  }
}
