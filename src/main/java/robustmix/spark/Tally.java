package robustmix.spark;

import java.io.Serializable;
import java.util.Iterator;
import java.util.Locale;
import robustmix.core.math.Point;
import robustmix.error.BadInputException;

/**
 * What packing found in one partition.
 *
 * @param seen rows read, valid or not
 * @param packed valid rows of positive weight
 * @param dimension of the first row, or -1 if there was none
 * @param incomplete packed rows that lack cells
 * @param missing for each feature, the rows seen that lack it; empty if none lacks any
 * @param invalid rows that were left out for a null, NaN or infinite value
 * @param firstInvalid the position of the first of them in the partition
 * @param fault what is wrong with that row; empty if none is invalid
 * @param fatal why packing stopped early; empty if it did not
 * @param tamed the name of a feature that had a huge value; empty if none had
 */
record Tally(
    long seen,
    long packed,
    Weights weights,
    int dimension,
    long incomplete,
    Point missing,
    long invalid,
    long firstInvalid,
    String fault,
    String fatal,
    String tamed)
    implements Serializable {

  static final Tally NONE = new Tally(0, 0, Weights.NONE, -1, 0, Point.zero(0), 0, 0, "", "", "");

  /** The one that a {@link Packer} gave among its blocks. */
  static Tally among(Iterator<Object> items) {
    Tally tally = NONE;
    while (items.hasNext()) {
      if (items.next() instanceof byte[] sealed) {
        tally = Sealed.open(sealed);
      }
    }
    return tally;
  }

  void check(Features features, Invalid handling) {
    if (!fatal.isEmpty()) {
      throw new BadInputException("%s", fatal);
    }
    if (invalid > 0 && handling == Invalid.ERROR) {
      throw new BadInputException(
          "%s cannot be fitted: %s. Set handleInvalid to \"skip\" or \"marginalize\", or fill them"
              + " in.",
          features.subject(), invalidRows());
    }
  }

  String invalidRows() {
    return String.format(
        Locale.ROOT,
        "%d of %d rows have invalid values (first in row %d, where %s)",
        invalid,
        seen,
        firstInvalid + 1,
        fault);
  }

  /** This partition and the next, as one. */
  Tally plus(Tally later, String column) {
    boolean differ = dimension >= 0 && later.dimension >= 0 && dimension != later.dimension;
    String laterFatal = differ ? differingLengths(column, dimension, later.dimension) : later.fatal;
    return new Tally(
        seen + later.seen,
        packed + later.packed,
        weights.plus(later.weights),
        dimension >= 0 ? dimension : later.dimension,
        incomplete + later.incomplete,
        missing.size() == later.missing.size()
            ? missing.plus(later.missing)
            : missing.size() == 0 ? later.missing : missing,
        invalid + later.invalid,
        invalid > 0 ? firstInvalid : seen + later.firstInvalid,
        invalid > 0 ? fault : later.fault,
        fatal.isEmpty() ? laterFatal : fatal,
        tamed.isEmpty() ? later.tamed : tamed);
  }

  static String differingLengths(String column, int one, int other) {
    return "Column \""
        + column
        + "\" has vectors of differing length ("
        + one
        + " and "
        + other
        + "). All rows need the same size.";
  }
}
