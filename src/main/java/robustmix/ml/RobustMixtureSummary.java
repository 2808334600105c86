package robustmix.ml;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.annotation.Private;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import robustmix.core.math.Point;
import robustmix.explain.report.History;
import robustmix.fit.Fit;
import robustmix.search.TrimmingCurves;

/**
 * How a fit went. Sizes and counts are of rows, each counted as the copies that its weight stands
 * for.
 */
public final class RobustMixtureSummary {
  private final Fit fit;
  private final List<String> warnings;
  private final long rows;
  private final long incompleteRows;
  private final long invalidRows;
  private final List<TrimmingCurves.Entry> curves;
  private final Dataset<?> dataset;
  private final RobustMixtureModel model;

  RobustMixtureSummary(
      Fit fit,
      List<String> warnings,
      long rows,
      long incompleteRows,
      long invalidRows,
      List<TrimmingCurves.Entry> curves,
      Dataset<?> dataset,
      RobustMixtureModel model) {
    this.fit = fit;
    this.warnings = warnings;
    this.rows = rows;
    this.incompleteRows = incompleteRows;
    this.invalidRows = invalidRows;
    this.curves = curves;
    this.dataset = dataset;
    this.model = model;
  }

  public int k() {
    return fit.chosen().k();
  }

  /** The valid rows of the input, each counted once. */
  public long numRows() {
    return rows;
  }

  /** The tight groups among the outliers, largest first. None are sought beyond 64 features. */
  public Clump[] clumps() {
    return fit.clumps().stream().map(Clump::new).toArray(Clump[]::new);
  }

  /** How many of those were fitted on only some of their cells. */
  public long numMarginalized() {
    return incompleteRows;
  }

  /** The rows left out for a null, NaN or infinite value. */
  public long numInvalid() {
    return invalidRows;
  }

  /** The iterations on all rows, after the search on the sample. */
  public int numIter() {
    return fit.objectives().size();
  }

  public boolean converged() {
    return fit.converged();
  }

  /**
   * The method's own objective at the start of each iteration. For the trimming methods and {@link
   * AdaptiveMixture} it never falls; the other two seek a fixed point, and theirs may.
   */
  public double[] objectiveHistory() {
    return fit.objectives().stream().mapToDouble(value -> value).toArray();
  }

  /**
   * For a trimming method, the kept rows' summed score; otherwise the log-likelihood in {@link
   * #candidates()}.
   */
  public double objective() {
    return fit.objective();
  }

  /**
   * The sum of the log-densities: of the kept rows for a trimming method, otherwise of all rows.
   */
  public double logLikelihood() {
    return fit.logLikelihood();
  }

  /**
   * The objective that chose k, estimated on the sample: a log-likelihood less charges; larger is
   * better.
   */
  public double bic() {
    return fit.chosen().bic();
  }

  /** {@link #bic()} with all the entropy of the assignment charged. */
  public double icl() {
    return fit.chosen().icl();
  }

  /** The rows predicted to be in each cluster, outliers included. */
  public long[] clusterSizes() {
    return rounded(fit.sizes());
  }

  /** How many of each cluster's rows are outliers. */
  public long[] clusterOutliers() {
    return rounded(fit.outliers());
  }

  public long numOutliers() {
    return Math.round(fit.outliers().sum());
  }

  /**
   * What {@link AdaptiveMixture} chose, in words such as "spend on a log scale"; none for the other
   * estimators.
   */
  public String[] choices() {
    return fit.choices().toArray(String[]::new);
  }

  /** What was awkward in the data or the fit, and what was done about it. */
  public String[] warnings() {
    return warnings.toArray(String[]::new);
  }

  /**
   * A row for each k tried: {@code k}, the {@code logLikelihood} of its clusters and the noise,
   * {@code bic}, {@code icl}, and whether it is only {@code estimated}: fitted to the sample and
   * not to all rows.
   */
  public Dataset<Row> candidates() {
    return table(
        "k INT, logLikelihood DOUBLE, bic DOUBLE, icl DOUBLE, estimated BOOLEAN",
        fit.scores().stream()
            .map(
                each ->
                    RowFactory.create(
                        each.k(),
                        each.logLikelihood(),
                        each.bic(),
                        each.icl(),
                        fit.isEstimated(each))));
  }

  /**
   * A row for each k and each of {@code trimCandidates}: {@code k}, {@code trim}, {@code objective}
   * (the kept rows' mean score, on the sample) and {@code leastWeight}. Take the smallest k and
   * trim past which one more cluster adds little.
   */
  public Dataset<Row> trimmingCurves() {
    return table(
        "k INT, trim DOUBLE, objective DOUBLE, leastWeight DOUBLE",
        curves.stream()
            .map(
                each ->
                    RowFactory.create(
                        each.k(), each.trim(), each.objective(), each.leastWeight())));
  }

  /** The training data, transformed by the model as it was fitted. */
  public Dataset<Row> predictions() {
    return model.transform(dataset);
  }

  /** For the report. Not part of the public API. */
  @Private
  public History history() {
    return new History(fit, curves, warnings);
  }

  private Dataset<Row> table(String schema, Stream<Row> tableRows) {
    return dataset.sparkSession().createDataFrame(tableRows.toList(), StructType.fromDDL(schema));
  }

  private static long[] rounded(Point counts) {
    return Arrays.stream(counts.toArray()).mapToLong(Math::round).toArray();
  }
}
