package robustmix.core.kernel;

import java.util.List;

/**
 * Several quadratic forms interleaved, so that one row meets all of them at once: the lanes of a
 * vector are forms here, not rows. For prediction, where rows arrive one by one.
 */
public final class FormBundle {
  /** Up to this many features, the forms cost less than the call of a vector kernel. */
  private static final int PLANE = 2;

  /** The number of forms, rounded up to whole vectors. */
  final int width;

  /** The entries of one form in {@link #panels}. */
  final int length;

  final double[] centres;
  final double[] panels;

  public FormBundle(List<QuadraticForm> forms) {
    this(forms, forms.get(0).centre.length <= PLANE ? 1 : Kernels.ACTIVE.lanes());
  }

  FormBundle(List<QuadraticForm> forms, int lanes) {
    width = (forms.size() + lanes - 1) / lanes * lanes;
    length = forms.get(0).panels.length;
    centres = interleave(forms.stream().map(form -> form.centre).toList(), lanes);
    panels = interleave(forms.stream().map(form -> form.panels).toList(), lanes);
  }

  /** Group after group of {@code lanes} forms; in each, entry after entry. */
  private double[] interleave(List<double[]> arrays, int lanes) {
    int length = arrays.get(0).length;
    double[] woven = new double[width * length];
    for (int form = 0; form < arrays.size(); form++) {
      for (int i = 0; i < length; i++) {
        woven[(form / lanes * length + i) * lanes + form % lanes] = arrays.get(form)[i];
      }
    }
    return woven;
  }

  /** The value of each form at the row, followed by padding. */
  public double[] at(double[] row) {
    double[] values = new double[width];
    if (row.length <= PLANE) {
      inPlane(row, values);
    } else {
      Kernels.ACTIVE.rowDistances(row, this, values);
    }
    return values;
  }

  private void inPlane(double[] row, double[] values) {
    int last = row.length - 1;
    for (int form = 0; form < width; form++) {
      double a = row[0] - centres[form * row.length];
      double b = row[last] - centres[form * row.length + last];
      int at = form * length;
      double z0 = panels[at] * a;
      double z1 = panels[at + 1] * a + panels[at + QuadraticForm.PANEL + 1] * b;
      values[form] = z0 * z0 + z1 * z1;
    }
  }
}
