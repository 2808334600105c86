package robustmix.io;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.unwrap_udt;
import static org.apache.spark.sql.functions.when;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import robustmix.ml.RobustMixtureModel;
import robustmix.spark.Columns;
import robustmix.spark.RowScorer;

/** A table's own columns followed by a model's results, which are null in incomplete rows. */
public final class Predictions {
  /** The name in the output folder, of a folder or, with ".csv", of a file. */
  public static final String NAME = "predictions";

  private final Table table;
  private final long rows;
  private final int k;
  private final Dataset<Row> scored;

  /** From the name inside Spark to the name in the output, for each result that is wanted. */
  private final Map<String, String> results = new LinkedHashMap<>();

  private final List<String> warnings = new ArrayList<>();

  public Predictions(RobustMixtureModel model, Table table, long rows, FeatureColumns features) {
    this.table = table;
    this.rows = rows;
    this.k = model.getK();
    RobustMixtureModel scorer =
        model.copy(ParamMap.empty()).setFeaturesCol(FeatureColumns.FEATURES);
    Set<String> taken = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    taken.addAll(table.names());
    for (String result : RowScorer.RESULT.fieldNames()) {
      String wanted = (String) model.getOrDefault(model.getParam(result + "Col"));
      scorer.set(
          scorer.getParam(result + "Col"),
          wanted.isEmpty() && result.equals("outlierScore") ? "" : result);
      if (!wanted.isEmpty()) {
        String name = wanted;
        while (taken.contains(name)
            || (result.equals("probability") && taken.contains(name + "_0"))) {
          name = "robustmix_" + name;
        }
        if (!name.equals(wanted)) {
          warnings.add(
              "The input already has a column \""
                  + wanted
                  + "\". It is kept, and the result is called \""
                  + name
                  + "\".");
        }
        taken.add(name);
        results.put(result, name);
      }
    }
    Dataset<Row> all = scorer.transform(features.appendTo(table));
    for (String result : RowScorer.RESULT.fieldNames()) {
      if (features.totalsRows() > 0 && Columns.has(all.schema(), result)) {
        all = all.withColumn(result, when(not(col(FeatureColumns.TOTALS)), col(result)));
      }
    }
    this.scored = all;
  }

  public List<String> warnings() {
    return warnings;
  }

  /** For each cluster its rows and how many of them are outliers; and the rows without results. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Counts(long[] sizes, long[] outliers, long incomplete) {}

  public Counts counts() {
    long[] sizes = new long[k];
    long[] outliers = new long[k];
    for (Row group : scored.groupBy("prediction", "outlier").count().na().drop().collectAsList()) {
      sizes[group.getInt(0)] += group.getLong(2);
      outliers[group.getInt(0)] += group.getBoolean(1) ? group.getLong(2) : 0;
    }
    return new Counts(sizes, outliers, rows - Arrays.stream(sizes).sum());
  }

  /**
   * Writes into a folder.
   *
   * @param parquet null to write CSV, unless the input is large and was not text
   */
  public void write(Path folder, @Nullable Boolean parquet) throws IOException {
    boolean small = rows <= TableWriter.ONE_FILE_ROWS;
    if (parquet != null ? parquet : !small && !table.isText()) {
      writer(false).parquet(new Path(folder, NAME));
    } else if (small) {
      writer(true).csvFile(new Path(folder, NAME + ".csv"));
    } else {
      writer(true).csvFolder(new Path(folder, NAME));
    }
  }

  /** In CSV each cluster's probability has a column of its own. */
  private TableWriter writer(boolean spread) {
    List<Column> columns =
        new ArrayList<>(
            IntStream.range(0, table.width()).mapToObj(i -> col(Table.column(i))).toList());
    List<String> headers = new ArrayList<>(table.headers());
    Dataset<Row> source =
        spread
            ? scored.withColumn("probability", unwrap_udt(col("probability")).getField("values"))
            : scored;
    results.forEach(
        (result, name) -> {
          boolean each = spread && result.equals("probability");
          for (int j = 0; j < (each ? k : 1); j++) {
            columns.add(each ? col(result).getItem(j).as(result + j) : col(result));
            headers.add(each ? name + "_" + j : name);
          }
        });
    return new TableWriter(source.select(columns.toArray(Column[]::new)), headers);
  }
}
