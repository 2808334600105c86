package robustmix.core.kernel;

import java.io.Serializable;
import robustmix.core.math.Point;
import robustmix.core.math.Triangular;

/** The function |M (x − centre)|² of a lower-triangular M, packed as the kernels read it. */
public final class QuadraticForm implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The rows and columns of M that a kernel multiplies at once. */
  static final int PANEL = 4;

  final double[] centre;

  /** Panel after panel; in each, column after column up to the diagonal; zeros above and past M. */
  final double[] panels;

  public QuadraticForm(Point centre, Triangular matrix) {
    int size = centre.size();
    int count = (size + PANEL - 1) / PANEL;
    this.centre = centre.toArray();
    this.panels = new double[PANEL * PANEL * count * (count + 1) / 2];
    int at = 0;
    for (int first = 0; first < size; first += PANEL) {
      for (int column = 0; column < Math.min(size, first + PANEL); column++) {
        for (int row = first; row < first + PANEL; row++) {
          panels[at++] = row < size ? matrix.get(row, column) : 0;
        }
      }
    }
  }

  public int dimension() {
    return centre.length;
  }

  public double centre(int feature) {
    return centre[feature];
  }

  /** An entry of M in its first four rows. */
  public double entry(int row, int column) {
    return panels[PANEL * column + row];
  }
}
