package robustmix.ml;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.annotation.Private;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import robustmix.core.math.Point;
import robustmix.error.BadInputException;
import robustmix.error.Words;
import robustmix.explain.describe.DescriptionValues;
import robustmix.explain.describe.Trust;
import robustmix.explain.report.FrameDigest;
import robustmix.explain.report.History;
import robustmix.explain.report.Page;
import robustmix.explain.report.ReportData;
import robustmix.explain.report.Subject;
import robustmix.spark.Columns;
import robustmix.spark.Features;

/**
 * What a model's clusters are in some rows, from {@link RobustMixtureModel#describe}. Its tables
 * are small, and held on the driver.
 */
@SuppressWarnings("InvalidBlockTag") // Error Prone does not know Javadoc's @hidden on members.
public final class Description {
  private static final Logger LOG = LoggerFactory.getLogger(Description.class);

  private static final StructType PROFILES =
      StructType.fromDDL(
          "cluster int, feature string, mean double, q1 double, median double, q3 double, levels"
              + " map<string, double>, missing double");
  private static final StructType IMPORTANCE =
      StructType.fromDDL("feature string, importance double");
  private static final StructType ANOMALIES =
      StructType.fromDDL(
          "rows bigint, row bigint, id string, cluster int, surprise double, feature string, reason"
              + " string, advice string");

  /** Of the clusters, and of the single anomalies, in its text. */
  private static final int SHOWN = 20;

  private final ReportData data;
  private final DescriptionValues values;
  private final @Nullable History history;
  private final SparkSession spark;

  private Description(ReportData data, @Nullable History history, SparkSession spark) {
    this.data = data;
    this.values = data.description();
    this.history = history;
    this.spark = spark;
  }

  static Description of(RobustMixtureModel model, Dataset<?> rows, String idCol) {
    if (rows.isStreaming()) {
      throw new BadInputException("describe needs a batch. For a stream, call it in foreachBatch.");
    }
    StructType schema = rows.schema();
    Features features = Outputs.features(model, schema);
    model.checkColumns();
    Subject subject = model.subject();
    List<String> identifiers =
        idCol.isEmpty()
            ? FrameDigest.identifiers(schema, Set.copyOf(List.of(model.getInputCols())))
            : List.of(Columns.find(schema, idCol, "idCol").name());
    String weights = model.getWeightCol();
    boolean weighted = !weights.isEmpty() && Columns.has(schema, weights);
    ReportData data =
        ReportData.of(
            subject,
            FrameDigest.digest(
                subject,
                rows,
                features,
                weighted ? weights : "",
                identifiers,
                model.getAggregationDepth()),
            FrameDigest.columns(features, schema, model.numFeatures(), model.getMissingValues()),
            identifiers,
            !idCol.isEmpty());
    if (!weights.isEmpty() && !weighted) {
      data.description()
          .warn("There is no column \"" + weights + "\" (weightCol), so each row counts once.");
    }
    Refits.judge(model, data.description(), weighted);
    data.description().warnings().forEach(LOG::warn);
    return new Description(data, model.history(), rows.sparkSession());
  }

  /** The rows that could be scored. */
  public long numRows() {
    return Arrays.stream(clusterSizes()).sum();
  }

  /** The rows of each cluster, outliers included, whatever their weights. */
  public long[] clusterSizes() {
    return data.digest().sizes();
  }

  public long[] clusterOutliers() {
    return data.digest().outliers();
  }

  /** For each cluster, what sets it apart, in words. */
  public String[] portraits() {
    return values.portraits().toArray(String[]::new);
  }

  /**
   * One row for each {@code cluster} and {@code feature}, over the cluster's regular rows. A number
   * has its {@code mean}, {@code q1}, {@code median} and {@code q3}, with dates in days since 1970.
   * A category has {@code levels}, a map to their shares. Both have the share that is {@code
   * missing}. Among very many rows, the quartiles are those of a sample.
   */
  public Dataset<Row> profiles() {
    return spark.createDataFrame(
        values.profiles().all().stream()
            .map(
                each ->
                    RowFactory.create(
                        each.cluster(),
                        each.feature(),
                        each.mean(),
                        each.q1(),
                        each.median(),
                        each.q3(),
                        each.levels(),
                        each.missing()))
            .toList(),
        PROFILES);
  }

  /** Each {@code feature} with its {@code importance} from 0 to 1, the most important first. */
  public Dataset<Row> importance() {
    return spark.createDataFrame(
        values.ranking().stream()
            .map(each -> RowFactory.create(each.feature(), each.importance()))
            .toList(),
        IMPORTANCE);
  }

  public Rules rules() {
    return new Rules(values.rules(), spark);
  }

  /**
   * For each cluster, how well it comes back in fits of half of the rows: from 0 to 1, and stable
   * from 0.8. NaN, with a warning, if those cannot be fitted.
   */
  public double[] stability() {
    return values
        .trust()
        .map(Trust::stability)
        .orElse(Point.of(clusterSizes().length, j -> Double.NaN))
        .toArray();
  }

  /** The adjusted Rand index to expect between fits of two halves; NaN where the stability is. */
  public double agreement() {
    return values.trust().map(Trust::agreement).orElse(Double.NaN);
  }

  /** How far to trust the clusters, in words; empty where the stability is NaN. */
  public String verdict() {
    return values.trust().map(Trust::verdict).orElse("");
  }

  /**
   * The strangest outliers, at most 20, with each clump as one entry: its number of {@code rows};
   * for a single one its {@code row} from 1 and any {@code id}; its {@code cluster} and {@code
   * surprise}; the oddest {@code feature}; the {@code reason}; and for a clump the {@code advice}.
   */
  public Dataset<Row> anomalies() {
    return spark.createDataFrame(
        values.anomalies().stream()
            .map(
                each ->
                    RowFactory.create(
                        each.rows(),
                        each.row(),
                        each.id(),
                        each.cluster(),
                        each.surprise(),
                        each.feature(),
                        each.reason(),
                        each.advice()))
            .toList(),
        ANOMALIES);
  }

  /** Such as that the clusters are one of several equally good cuts, or that the rows have none. */
  public String[] warnings() {
    return values.warnings().toArray(String[]::new);
  }

  /** With the fit's charts and warnings if the model has a summary. */
  public Report report() {
    return new Report(
        Page.html(
            data,
            history,
            null,
            Stream.concat(
                    history == null ? Stream.empty() : history.warnings().stream(),
                    values.warnings().stream())
                .toList()));
  }

  /**
   * For Python.
   *
   * @hidden
   */
  @Private
  public DescriptionValues values() {
    return values;
  }

  @Override
  public String toString() {
    String title =
        Words.count(clusterSizes().length, "cluster")
            + " in "
            + Words.count(numRows(), "row")
            + "; "
            + Words.count(Arrays.stream(clusterOutliers()).sum(), "outlier")
            + ".";
    return Stream.concat(
            Stream.of(title),
            values.paragraphs(SHOWN, SHOWN).stream().map(lines -> String.join("\n", lines)))
        .collect(Collectors.joining("\n\n"));
  }
}
