package robustmix.ml;

import java.io.Serializable;
import org.apache.spark.sql.Dataset;
import robustmix.error.BadInputException;
import robustmix.error.Words;
import robustmix.explain.drift.Comparison;
import robustmix.explain.report.FrameDigest;
import robustmix.explain.report.Subject;
import robustmix.spark.Features;
import robustmix.spark.Frame;
import robustmix.spark.SparkFrame;

/**
 * How new rows differ from a model's training rows, from {@link RobustMixtureModel#drift}. Each row
 * counts once, whatever its weight.
 */
public final class Drift implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Comparison comparison;

  Drift(Comparison comparison) {
    this.comparison = comparison;
  }

  static void requireBatch(Dataset<?> data) {
    if (data.isStreaming()) {
      throw new BadInputException("drift needs a batch. For a stream, call it in foreachBatch.");
    }
  }

  static Drift of(RobustMixtureModel model, Dataset<?> data) {
    requireBatch(data);
    Features features = Outputs.features(model, data.schema());
    model.checkColumns();
    return of(model, new SparkFrame(data, null), features);
  }

  static Drift of(RobustMixtureModel model, Frame frame, Features features) {
    Subject subject = model.subject();
    return new Drift(
        subject.compare(FrameDigest.census(subject, frame, features, model.getAggregationDepth())));
  }

  /** The rows that could be scored. */
  public long numRows() {
    return comparison.rows();
  }

  /** 0 if there are no such rows. */
  public double outlierShare() {
    return comparison.outlierShare();
  }

  /**
   * NaN for a model of given values or of a format before 7, and once the params that flag rows
   * have been changed.
   */
  public double trainingOutlierShare() {
    return comparison.trainingOutlierShare();
  }

  /** Of the rows that are not flagged; all 0 if there are none. */
  public double[] clusterShares() {
    return comparison.clusterShares().toArray();
  }

  public double[] trainingClusterShares() {
    return comparison.trainingClusterShares().toArray();
  }

  /**
   * The tight groups among the outliers, new or not, once any columns that changed as a whole are
   * put right.
   */
  public Clump[] clumps() {
    return comparison.clumps().stream().map(Clump::new).toArray(Clump[]::new);
  }

  /** Causes come before their effects. */
  public DriftFinding[] findings() {
    return comparison.findings().stream().map(DriftFinding::new).toArray(DriftFinding[]::new);
  }

  /** The descriptions of the findings that matter; none if the rows are as they were. */
  public String[] warnings() {
    return comparison.warnings().toArray(String[]::new);
  }

  @Override
  public String toString() {
    return comparison.warnings().isEmpty()
        ? "No drift that matters in " + Words.count(numRows(), "row") + "."
        : String.join("\n", comparison.warnings());
  }
}
