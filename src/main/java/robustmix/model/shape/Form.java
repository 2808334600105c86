package robustmix.model.shape;

import java.io.Serializable;
import java.util.List;
import java.util.OptionalDouble;
import robustmix.core.math.Point;

/** What the clusters' covariances may be, and how they are estimated from their rows. */
public interface Form extends Serializable {
  /** Whether its covariances are full matrices. */
  default boolean isDense() {
    return false;
  }

  /**
   * Whether they are a few directions, which are found by steps that may circle, and cannot be
   * blended.
   */
  default boolean isLowRank() {
    return false;
  }

  /** Whether rescaling one column changes the clusters. */
  default boolean dependsOnUnits() {
    return false;
  }

  /** Whether the moments that these shapes gather are the ones that this form needs. */
  boolean accepts(List<Shape> shapes);

  /** The first shapes, from scatters that each know a whole {@link Dispersion}. */
  List<Shape> adopted(List<Scatter> clusters, Regulariser regulariser);

  /** The next shapes, times a scale, from scatters that were gathered under the current ones. */
  List<Shape> next(
      List<Shape> current, List<Scatter> clusters, Regulariser regulariser, double scale);

  /** Shapes that the form allows, near some that were extrapolated from allowed ones. */
  default List<Shape> allowed(List<Shape> shapes, Regulariser regulariser) {
    return shapes.stream().map(each -> regulariser.lenient().bounded(each.matrix())).toList();
  }

  /** What fitting these shapes has cost, in log-likelihood. */
  double cost(List<Scatter> clusters, List<Shape> fitted, Regulariser regulariser);

  /** With whatever it leaves to the data chosen anew. */
  default Form chosen(List<Scatter> clusters, Regulariser regulariser) {
    return this;
  }

  /** With nothing left to choose, so that EM has one objective. */
  default Form fixed(List<Scatter> clusters, Regulariser regulariser) {
    return this;
  }

  /** The form before it was fixed. */
  default Form reopened() {
    return this;
  }

  /** What a fixed form adds to that objective. */
  default double logPrior(List<Shape> shapes) {
    return 0;
  }

  /** The shapes' part in what the M-step raises; empty if the scatters do not tell it. */
  OptionalDouble merit(List<Shape> shapes, List<Scatter> clusters);

  /** The coordinates of a mean that the objective charges for; {@link #cost} has the others. */
  default int chargedCoordinates(int dimension) {
    return dimension;
  }

  /** The shapes that new rows will show, given the rows that each was fitted to. */
  default List<Shape> predictive(List<Shape> shapes, Point rows) {
    return shapes;
  }

  /** For people, given the rows of a typical cluster. */
  String inWords(List<Shape> shapes, double rows);

  /** What it becomes for rows of one length. */
  default Form forDirections(boolean sparse) {
    return this;
  }
}
