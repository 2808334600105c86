package robustmix.cli;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;
import robustmix.cli.io.Table;
import robustmix.cli.io.results.Destination;
import robustmix.cli.io.results.GroupedTable;
import robustmix.cli.io.results.Predictions;
import robustmix.cli.io.results.TableWriter;
import robustmix.core.math.Point;
import robustmix.error.BadInputException;
import robustmix.error.Words;
import robustmix.explain.describe.Reasons;
import robustmix.explain.report.GroupReport;
import robustmix.explain.report.Subject;
import robustmix.ml.MixtureParams;
import robustmix.ml.PerGroupModel;
import robustmix.ml.RobustMixtureModel;
import robustmix.model.feature.Dates;
import robustmix.spark.Columns;
import robustmix.spark.DateColumns;
import robustmix.spark.ResultFunction;
import robustmix.spark.Storage;

/**
 * What a command makes of a model for each group: the summary, and the output folder.
 *
 * @param drift of the input, for a model that was not fitted to it; otherwise null
 */
record GroupFolder(PerGroupModel model, GroupInput input, @Nullable Dataset<Row> drift) {
  private static final String GROUPS = "groups.csv";
  private static final int LISTED_GROUPS = 100;
  private static final int LISTED_ANOMALIES = 20;

  /** The summary needs these results, also where the user does not. */
  private static final String SURPRISE = "robustmix_own_surprise";

  private static final String OUTLIER = "robustmix_own_outlier";
  private static final String FALLBACK = "robustmix_own_fallback";

  private record Found(GroupReport report) implements Console.Result {
    @Override
    public String json() {
      return new ObjectMapper().valueToTree(report).toPrettyString();
    }

    @Override
    public String text() {
      return report.lines().stream().map(Console::plain).collect(Collectors.joining("\n"));
    }
  }

  /** Refuses, before any fit, what could not be written. */
  static void check(MixtureParams<?> stage, GroupInput input) {
    if (!stage.getImputedCol().isEmpty() && !input.table().features().categorical().isEmpty()) {
      throw new BadInputException(
          "--imputed-col does not go with --group-by and categories, whose codes differ from group"
              + " to group.");
    }
  }

  /** Without a destination it writes nothing. */
  Console.Result result(@Nullable Destination destination, String report, @Nullable Boolean parquet)
      throws IOException {
    PerGroupModel scorer =
        model
            .copy(ParamMap.empty())
            .setFallbackCol(FALLBACK)
            .setSurpriseCol(SURPRISE)
            .setOutlierCol(OUTLIER);
    Dataset<Row> scored = input.table().scored(scorer).persist(StorageLevel.MEMORY_AND_DISK());
    SparkSession spark = scored.sparkSession();
    try {
      input.console().pass("scoring", spark, GroupInput.FITTED, 1);
      Dataset<Row> groups = groups(scored).localCheckpoint();
      Found found = new Found(report(scored, groups));
      if (destination != null) {
        Set<String> ours =
            new HashSet<>(
                Set.of(
                    GROUPS,
                    FitFolder.SUMMARY,
                    report,
                    Predictions.NAME,
                    Predictions.NAME + ".csv"));
        if (drift == null) {
          ours.add(FitFolder.MODEL);
        }
        destination.writeFolder(
            ours,
            folder -> {
              input.table().write(scored, results(), folder, parquet, input.rows());
              writeGroups(groups, new Path(folder, GROUPS));
              if (drift == null) {
                model.write().session(spark).save(new Path(folder, FitFolder.MODEL).toString());
              }
              Storage.writeText(
                  new Path(folder, FitFolder.SUMMARY),
                  Storage.settings(spark),
                  found.json() + "\n");
              Storage.writeText(
                  new Path(folder, report), Storage.settings(spark), found.report.html());
            });
        input
            .console()
            .note(
                "Wrote the "
                    + (drift == null ? "model, " : "")
                    + "predictions, "
                    + GROUPS
                    + ", "
                    + FitFolder.SUMMARY
                    + " and "
                    + report
                    + " to "
                    + destination.shown());
      }
      return found;
    } finally {
      scored.unpersist(false);
    }
  }

  private List<String> keyNames() {
    return input.table().keyNames();
  }

  /** Some columns whose first are the key, with that as text under the names of its positions. */
  private Dataset<Row> keyed(Dataset<Row> table, Map<String, Integer> others) {
    String[] names = table.columns();
    Stream<Column> key =
        IntStream.range(0, keyNames().size())
            .mapToObj(i -> Columns.named(names[i]).cast("string").as(Table.column(i)));
    Stream<Column> rest =
        others.entrySet().stream()
            .map(
                each ->
                    Columns.named(names[keyNames().size() + each.getValue()]).as(each.getKey()));
    return table.select(Stream.concat(key, rest).toArray(Column[]::new));
  }

  private Stream<Column> key() {
    return IntStream.range(0, keyNames().size()).mapToObj(i -> functions.col(Table.column(i)));
  }

  /** For each group of the input its key, rows, k, outliers and warnings, the worst first. */
  private Dataset<Row> groups(Dataset<Row> scored) {
    Dataset<Row> counts =
        scored
            .filter(functions.col(OUTLIER).isNotNull())
            .groupBy(keyNames().stream().map(Columns::named).toArray(Column[]::new))
            .agg(functions.count(OUTLIER), functions.count_if(functions.col(OUTLIER)));
    Dataset<Row> all =
        keyed(counts, Map.of("rows", 0, "outliers", 1))
            .unionByName(
                keyed(
                    model.groupsDF(),
                    drift == null ? Map.of("k", 1, "warnings", 4) : Map.of("k", 1)),
                true);
    return (drift == null ? all : all.unionByName(keyed(drift, Map.of("warnings", 4)), true))
        .groupBy(key().toArray(Column[]::new))
        .agg(
            functions.expr("nvl(max(rows), 0) AS rows"),
            functions.expr("max(k) AS k"),
            functions.expr("nvl(max(outliers), 0) AS outliers"),
            functions.expr("max(warnings) AS warnings"))
        .filter("warnings IS NOT NULL")
        .orderBy(
            Stream.concat(
                    Stream.of(
                        functions.expr("size(warnings) = 0"),
                        functions.expr("-outliers / greatest(rows, 1)")),
                    key())
                .toArray(Column[]::new));
  }

  private void writeGroups(Dataset<Row> groups, Path file) throws IOException {
    List<String> headers =
        Stream.concat(keyNames().stream(), Stream.of("rows", "k", "outliers", "warnings")).toList();
    new TableWriter(
            groups.withColumn("warnings", functions.array_join(functions.col("warnings"), " ")),
            Table.distinct(headers))
        .csvFile(file);
  }

  private GroupReport report(Dataset<Row> scored, Dataset<Row> groups) {
    Row totals =
        groups
            .selectExpr(
                "count(*)",
                "count_if(k IS NULL)",
                "nvl(sum(rows), 0)",
                "nvl(sum(outliers), 0)",
                "count_if(size(warnings) > 0)")
            .first();
    List<String> warnings = new ArrayList<>();
    if (totals.getLong(2) < input.rows()) {
      warnings.add(
          (input.rows() - totals.getLong(2))
              + " of "
              + input.rows()
              + " rows are incomplete, and have no results.");
    }
    if (totals.getLong(4) > 0) {
      warnings.add(
          "There are warnings "
              + (drift == null ? "" : "of drift ")
              + "for "
              + totals.getLong(4)
              + " of "
              + Words.count(totals.getLong(0), "group")
              + ". --json has the first, and "
              + GROUPS
              + " in --output all.");
    }
    input.console().warn(warnings);
    return new GroupReport(
        keyNames(),
        input.table().features().names(),
        totals.getLong(0),
        totals.getLong(1),
        totals.getLong(2),
        totals.getLong(3),
        groups.takeAsList(LISTED_GROUPS).stream().map(this::group).toList(),
        anomalies(scored),
        input.console().warnings());
  }

  private GroupReport.Group group(Row row) {
    return new GroupReport.Group(
        IntStream.range(0, keyNames().size()).mapToObj(row::getString).toList(),
        row.<Long>getAs("rows"),
        row.<Integer>getAs("k"),
        row.<Long>getAs("outliers"),
        row.getList(row.fieldIndex("warnings")));
  }

  private List<GroupReport.Anomaly> anomalies(Dataset<Row> scored) {
    Map<List<Object>, RobustMixtureModel> models = new HashMap<>();
    List<GroupReport.Anomaly> anomalies = new ArrayList<>();
    for (Row row :
        scored
            .filter(functions.col(OUTLIER))
            .orderBy(functions.desc(SURPRISE), functions.col(GroupedTable.NUMBER))
            .takeAsList(LISTED_ANOMALIES)) {
      List<Object> key = keyNames().stream().map(row::getAs).toList();
      RobustMixtureModel own =
          row.<Boolean>getAs(FALLBACK)
              ? model.fallbackModel()
              : models.computeIfAbsent(key, any -> model.model(key.toArray()));
      Subject subject = own.subject();
      anomalies.add(
          new GroupReport.Anomaly(
              key.stream().map(value -> Objects.toString(value, null)).toList(),
              row.<Long>getAs(GroupedTable.NUMBER),
              row.<Double>getAs(SURPRISE),
              Reasons.of(
                  subject.model(),
                  subject.scorer(),
                  input.table().features().names(),
                  Point.of(own.toVector(row).toArray()))));
    }
    return anomalies;
  }

  /** By their headers. Groups differ in k, so the probability is that of the row's own cluster. */
  private Map<String, Column> results() {
    Map<String, Column> results = new LinkedHashMap<>();
    List<String> features = input.table().features().names();
    for (StructField field : ResultFunction.RESULT.fields()) {
      String name = (String) model.getOrDefault(model.getParam(field.name() + "Col"));
      Column column =
          Columns.named(
              Map.of("surprise", SURPRISE, "outlier", OUTLIER).getOrDefault(field.name(), name));
      if (name.isEmpty()) {
        continue;
      }
      if (!field.dataType().equals(SQLDataTypes.VectorType())) {
        results.put(name, column);
        continue;
      }
      Column values = functions.unwrap_udt(column).getField("values");
      if (field.name().equals("probability")) {
        results.put(name, functions.array_max(values));
      } else {
        Dates dates =
            field.name().equals("imputed") ? input.table().features().dates() : Dates.NONE;
        IntStream.range(0, features.size())
            .forEach(
                f ->
                    results.put(
                        name + "_" + features.get(f),
                        DateColumns.restored(values.getItem(f), f, dates)));
      }
    }
    if (!model.getFallbackCol().isEmpty()) {
      results.put(model.getFallbackCol(), functions.col(FALLBACK));
    }
    return results;
  }
}
