package robustmix.cli.io.results;

import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import robustmix.cli.io.Table;
import robustmix.cli.io.columns.FeatureColumns;
import robustmix.core.math.Point;
import robustmix.explain.drift.Census;
import robustmix.explain.report.Digest;
import robustmix.explain.report.ReportData;
import robustmix.explain.report.Subject;
import robustmix.ml.RobustMixtureModel;
import robustmix.model.mixture.ModelScorer;
import robustmix.spark.Features;
import robustmix.spark.Invalid;
import robustmix.spark.Jobs;
import robustmix.spark.ResultFunction;

/**
 * A table's own columns followed by a model's results, which are null in incomplete rows. One pass
 * writes them and gathers all that the summary and the report need.
 */
public final class Predictions {
  /** The name in the output folder, of a folder or, with ".csv", of a file. */
  public static final String NAME = "predictions";

  private final Table table;
  private final long rows;
  private final Subject subject;
  private final FeatureColumns features;
  private final ResultFunction scorer;
  private final boolean skips;
  private final List<Integer> identifiers;
  private final List<ResultColumn> results = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();

  /**
   * What the pass found.
   *
   * @param breaches for each of the model's relations, the rows that break it
   * @param census null unless the rows were to be compared with the training rows
   */
  public record Findings(Digest digest, Point breaches, @Nullable Census census)
      implements Serializable {
    Findings plus(Findings later) {
      return new Findings(
          digest.plus(later.digest),
          breaches.plus(later.breaches),
          census == null || later.census == null ? null : census.plus(later.census));
    }
  }

  public Predictions(
      RobustMixtureModel model,
      Table table,
      long rows,
      FeatureColumns features,
      List<Integer> identifiers) {
    this.table = table;
    this.rows = rows;
    this.subject = model.subject();
    this.features = features;
    this.identifiers = identifiers;
    Invalid invalid = Invalid.valueOf(model.getHandleInvalid().toUpperCase(Locale.ROOT));
    this.skips = invalid == Invalid.SKIP;
    this.scorer =
        new ResultFunction(
            subject.scorer(),
            new Features(FeatureColumns.FEATURES, Features.Layout.VECTOR, features.names()),
            invalid,
            model.extras());
    Set<String> taken = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    taken.addAll(table.names());
    List<String> clusters = IntStream.range(0, model.getK()).mapToObj(Integer::toString).toList();
    for (StructField field : ResultFunction.RESULT.fields()) {
      String wanted = (String) model.getOrDefault(model.getParam(field.name() + "Col"));
      if (!wanted.isEmpty()) {
        List<String> parts =
            !field.dataType().equals(SQLDataTypes.VectorType())
                ? List.of()
                : field.name().equals("probability") ? clusters : features.names();
        ResultColumn column =
            new ResultColumn(
                field,
                wanted,
                parts,
                subject.values().categories(),
                subject.values().treatment().dates());
        while (taken.contains(column.name())
            || column.spreadNames().stream().anyMatch(taken::contains)) {
          column =
              new ResultColumn(
                  field, "robustmix_" + column.name(), parts, column.categories(), column.dates());
        }
        if (!column.name().equals(wanted)) {
          warnings.add(renamed(wanted, column.name()));
        }
        taken.add(column.name());
        taken.addAll(column.spreadNames());
        results.add(column);
      }
    }
  }

  /** The warning for a result that gives way to a column of the input. */
  public static String renamed(String wanted, String name) {
    return "The input already has a column \""
        + wanted
        + "\". It is kept, and the result is called \""
        + name
        + "\".";
  }

  public List<String> warnings() {
    return warnings;
  }

  /** Works out the description. */
  public ReportData described(Findings findings) {
    return ReportData.of(
        subject,
        findings.digest,
        features.sqlColumns(),
        identifiers.stream().map(table.names()::get).toList(),
        false);
  }

  /** In a pass that writes nothing. */
  public Findings findings() {
    JavaRDD<Row> all = table.inOrder();
    return Jobs.described(all.context(), "describe the rows", () -> scoring(false).findings(all));
  }

  private ScoredTable scoring(boolean compares) {
    return new ScoredTable(
        subject,
        rows,
        features,
        scorer,
        skips,
        identifiers,
        compares,
        table.rows().sparkSession().sparkContext());
  }

  /**
   * Writes into a folder.
   *
   * @param parquet null to write CSV, unless the input is large and was not text
   * @param compares whether to take a census too
   */
  public Findings write(Path folder, @Nullable Boolean parquet, boolean compares)
      throws IOException {
    SparkSession spark = table.rows().sparkSession();
    ScoredTable scoring = scoring(compares);
    boolean small = rows <= TableWriter.ONE_FILE_ROWS;
    int width = table.writtenWidth();
    List<ResultColumn> columns = List.copyOf(results);
    if (parquet != null ? parquet : !small && !table.isText()) {
      StructType schema = new StructType(Arrays.copyOf(table.rows().schema().fields(), width));
      for (ResultColumn column : columns) {
        schema = schema.add(column.field().name(), column.field().dataType());
      }
      JavaRDD<Row> scored =
          scoring.of(table.inOrder(), (row, result) -> typed(row, width, columns, result));
      new TableWriter(
              spark.createDataFrame(scored, schema), headers(column -> List.of(column.name())))
          .parquet(new Path(folder, NAME));
    } else {
      int first = table.isText() ? 0 : table.width();
      JavaRDD<String> lines =
          scoring.of(
              table.inOrderWithTexts(), (row, result) -> line(row, first, width, columns, result));
      CsvWriter writer = new CsvWriter(spark, lines, headers(ResultColumn::spreadNames));
      if (small) {
        writer.file(new Path(folder, NAME + ".csv"));
      } else {
        writer.folder(new Path(folder, NAME));
      }
    }
    return scoring.findings();
  }

  private List<String> headers(Function<ResultColumn, List<String>> names) {
    return Stream.concat(
            table.headers().stream().limit(table.writtenWidth()),
            results.stream().map(names).flatMap(List::stream))
        .toList();
  }

  private static Row typed(
      Row row, int width, List<ResultColumn> columns, ModelScorer.@Nullable Result result) {
    Object[] cells = new Object[width + columns.size()];
    Arrays.setAll(
        cells,
        i -> i < width ? row.get(i) : result == null ? null : columns.get(i - width).value(result));
    return RowFactory.create(cells);
  }

  private static String line(
      Row row,
      int first,
      int width,
      List<ResultColumn> columns,
      ModelScorer.@Nullable Result result) {
    StringBuilder line = new StringBuilder(32 * width);
    for (int i = 0; i < width; i++) {
      line.append(i == 0 ? "" : ",")
          .append(row.isNullAt(first + i) ? "" : Csv.cell(row.get(first + i).toString()));
    }
    columns.forEach(column -> column.append(result, line));
    return line.toString();
  }
}
