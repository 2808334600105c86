package robustmix.spark.values;

import java.util.Arrays;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import robustmix.core.math.Basis;
import robustmix.core.math.Dispersion;
import robustmix.core.math.Point;

/** Our points and matrices as Spark's, and back. */
public final class Linalg {
  private Linalg() {}

  public static Vector vector(Point point) {
    return Vectors.dense(point.toArray());
  }

  public static Matrix matrix(Dispersion matrix) {
    return Matrices.dense(matrix.size(), matrix.size(), matrix.dense().toFlatArray());
  }

  public static Matrix matrix(Basis columns) {
    return Matrices.dense(
        columns.size(),
        columns.count(),
        Stream.of(columns.toArrays(columns.size())).flatMapToDouble(Arrays::stream).toArray());
  }

  static Point point(Vector vector) {
    return Point.of(vector.toArray());
  }

  public static Basis basis(Matrix matrix) {
    return Basis.of(
        matrix.numRows(),
        matrix.numCols(),
        c -> Point.of(matrix.numRows(), f -> matrix.apply(f, c)));
  }
}
