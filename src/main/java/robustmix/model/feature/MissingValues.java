package robustmix.model.feature;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import robustmix.core.math.Point;

/** The numbers that stand for a missing cell. One that has been through a float still does. */
public final class MissingValues implements Serializable {
  private static final long serialVersionUID = 1;

  public static final MissingValues NONE = new MissingValues();

  private final double[] codes;

  public MissingValues(double... codes) {
    this.codes =
        Arrays.stream(codes)
            .flatMap(code -> DoubleStream.of(code, (float) code))
            .distinct()
            .toArray();
  }

  /** With what each becomes in a float. */
  public Point codes() {
    return Point.of(codes);
  }

  public boolean isEmpty() {
    return codes.length == 0;
  }

  /** NaN for one of them. */
  public double masked(double value) {
    for (double code : codes) {
      if (value == code) {
        return Double.NaN;
      }
    }
    return value;
  }
}
