package robustmix.cli.io.results;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import robustmix.cli.io.Table;
import robustmix.cli.io.columns.FeatureColumns;
import robustmix.error.BadInputException;
import robustmix.ml.PerGroupModel;
import robustmix.spark.DateColumns;

/**
 * A table as a model for each group reads it, and as it is written with that model's results.
 *
 * @param keys the positions of the columns that make a group
 */
public record GroupedTable(Table table, FeatureColumns features, List<Integer> keys) {
  /**
   * Of {@link #whole}: the row's number from 1, the row as it was read, and whether it holds
   * totals.
   */
  public static final String NUMBER = "robustmix_number";

  private static final String SOURCE = "robustmix_source";
  private static final String TOTALS = "robustmix_totals";

  public GroupedTable {
    for (int key : keys) {
      String name = table.names().get(key);
      if (features.names().contains(name)) {
        throw new BadInputException(
            "Column \"%s\" makes the groups, so it cannot be a feature too.", name);
      }
    }
  }

  public List<String> keyNames() {
    return keys.stream().map(table.names()::get).toList();
  }

  /** Empty if the rows have none. */
  public String weightColumn() {
    return features.isWeighted() ? weights() : "";
  }

  private String weights() {
    List<String> others = Stream.concat(features.names().stream(), keyNames().stream()).toList();
    return Table.distinct(Stream.concat(others.stream(), Stream.of(FeatureColumns.WEIGHT)).toList())
        .get(others.size());
  }

  /** The features, the weight and the key of each row, and then the columns named above. */
  private Dataset<Row> whole() {
    FeatureColumns own = features;
    List<Integer> positions = keys;
    StructType source = table.rows().schema();
    StructType schema =
        new StructType(Arrays.copyOf(own.spreadSchema().fields(), own.names().size()))
            .add(weights(), DataTypes.DoubleType);
    for (int key : keys) {
      schema = schema.add(table.names().get(key), source.fields()[key].dataType());
    }
    JavaRDD<Row> rows =
        table
            .inOrder()
            .zipWithIndex()
            .map(
                pair -> {
                  Row row = pair._1();
                  Row spread = own.spread(row);
                  List<@Nullable Object> cells = new ArrayList<>();
                  IntStream.range(0, spread.size()).forEach(f -> cells.add(spread.get(f)));
                  positions.forEach(key -> cells.add(key(row.get(key))));
                  cells.addAll(List.of(pair._2() + 1, row, own.isTotals(row)));
                  return RowFactory.create(cells.toArray());
                });
    schema =
        schema
            .add(NUMBER, DataTypes.LongType)
            .add(SOURCE, source)
            .add(TOTALS, DataTypes.BooleanType);
    return DateColumns.restored(
        table.rows().sparkSession().createDataFrame(rows, schema), own.names(), own.dates());
  }

  /** Text goes without the blanks around it, and an empty cell is null. */
  private static @Nullable Object key(@Nullable Object cell) {
    return cell instanceof String text ? text.isBlank() ? null : text.strip() : cell;
  }

  /** Those to fit or to compare. */
  public Dataset<Row> rows() {
    return whole().filter(functions.not(functions.col(TOTALS))).drop(SOURCE);
  }

  /** All rows with the results of a model, which a row of totals has none of. */
  public Dataset<Row> scored(PerGroupModel model) {
    Dataset<Row> all = whole();
    Dataset<Row> scored = model.transform(all.filter(functions.not(functions.col(TOTALS))));
    return features.hasTotals()
        ? scored.unionByName(all.filter(functions.col(TOTALS)), true)
        : scored;
  }

  /**
   * Writes the table's own columns in its order, and then some of those of {@link #scored}.
   *
   * @param parquet null to write CSV, unless the input is large and was not text
   */
  public void write(
      Dataset<Row> scored,
      Map<String, Column> results,
      Path folder,
      @Nullable Boolean parquet,
      long rows)
      throws IOException {
    int width = table.writtenWidth();
    List<Column> columns = new ArrayList<>();
    IntStream.range(0, width)
        .forEach(i -> columns.add(functions.col(SOURCE).getField(Table.column(i))));
    columns.addAll(results.values());
    TableWriter writer =
        new TableWriter(
            scored
                .orderBy(NUMBER)
                .select(
                    IntStream.range(0, columns.size())
                        .mapToObj(i -> columns.get(i).as(Table.column(i)))
                        .toArray(Column[]::new)),
            Stream.concat(table.headers().stream().limit(width), results.keySet().stream())
                .toList());
    boolean small = rows <= TableWriter.ONE_FILE_ROWS;
    if (parquet != null ? parquet : !small && !table.isText()) {
      writer.parquet(new Path(folder, Predictions.NAME));
    } else if (small) {
      writer.csvFile(new Path(folder, Predictions.NAME + ".csv"));
    } else {
      writer.csvFolder(new Path(folder, Predictions.NAME));
    }
  }
}
