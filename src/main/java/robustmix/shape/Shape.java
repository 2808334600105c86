package robustmix.shape;

import java.io.Serializable;
import robustmix.math.Point;
import robustmix.rows.Block;
import robustmix.rows.MomentAccumulator;

/** A cluster's covariance, in whatever form makes it cheapest to use. */
public interface Shape extends Serializable {
  /** Whitens blocks about one centre. */
  interface Ruler {
    /** Writes each row's squared Mahalanobis distance. */
    void measure(Block block, double[] out);
  }

  int dimension();

  double logDeterminant();

  /** The diagonal. */
  Point variances();

  /** The diagonal of the inverse. */
  Point precisions();

  /** The number of free parameters. */
  double parameters();

  double squaredLength(Point offset);

  Ruler ruler(Point centre);

  /** Gathers the moments that an estimate of this form needs. */
  MomentAccumulator accumulator(Point centre);

  Shape times(double scale);

  /** As a full matrix. */
  Covariance dense();
}
