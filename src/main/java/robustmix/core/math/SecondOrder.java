package robustmix.core.math;

import java.io.Serializable;

/** As much of a symmetric matrix as any estimate of a covariance needs. */
public interface SecondOrder extends Serializable {
  Point diagonal();

  SecondOrder plusDiagonal(Point entries);

  SecondOrder times(double factor);
}
