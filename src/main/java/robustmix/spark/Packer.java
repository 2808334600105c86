package robustmix.spark;

import java.util.Iterator;
import org.apache.spark.sql.catalyst.InternalRow;
import org.jspecify.annotations.Nullable;
import robustmix.core.category.Codes;
import robustmix.core.math.Point;
import robustmix.core.rows.Block;
import robustmix.core.rows.SpatialPacker;
import robustmix.error.BadInputException;
import robustmix.fit.Limits;

/**
 * Validates a partition's rows and packs them. It yields the blocks and then the sealed {@link
 * Tally}, which is thus cached with them and is right however often a task runs. Faults are
 * reported there, not thrown, so that Spark neither retries nor logs them.
 */
final class Packer implements Iterator<Object> {

  private final Iterator<InternalRow> rows;
  private final Features features;
  private final String weightColumn;
  private final CachedRows.Options options;

  private @Nullable SpatialPacker builder;
  private double[] row = new double[0];
  private final @Nullable Codes codes;
  private long seen;
  private long packed;
  private Weights weights = Weights.NONE;
  private long incomplete;
  private double[] missing = new double[0];
  private long invalid;
  private long firstInvalid;
  private String fault = "";
  private String fatal = "";
  private String tamed = "";
  private boolean done;

  /** Rows hold the features and then, if there is one, the weight. */
  Packer(Iterator<InternalRow> rows, Features features, CachedRows.Options options) {
    this.rows = rows;
    this.features = features;
    this.weightColumn = options.weightColumn();
    this.options = options;
    this.codes = features.categories().isEmpty() ? null : features.categories().blankCodes();
  }

  @Override
  public boolean hasNext() {
    return !done;
  }

  @Override
  public Object next() {
    try {
      while (fatal.isEmpty() && (builder == null || builder.ready().isEmpty()) && rows.hasNext()) {
        take(rows.next());
        seen++;
      }
    } catch (Refusal refusal) {
      fatal = refusal.reason;
    }
    if (builder != null && builder.ready().isEmpty()) {
      builder.flush();
    }
    if (builder != null && !builder.ready().isEmpty()) {
      return builder.ready().remove();
    }
    done = true;
    int dimension = builder == null ? -1 : features.categories().numbers(row).length;
    return Sealed.seal(
        new Tally(
            seen,
            packed,
            weights,
            dimension,
            incomplete,
            Point.of(missing),
            invalid,
            firstInvalid,
            fault,
            fatal,
            tamed));
  }

  private void take(InternalRow source) throws Refusal {
    if (source.isNullAt(0)) {
      reject("\"" + features.column() + "\" is null");
      return;
    }
    Object cell = features.cell(source);
    SpatialPacker open = builderFor(features.length(cell));
    features.read(cell, row);
    boolean holes = false;
    if (Limits.firstUnusual(row) >= 0) {
      countMissing();
      int huge = Limits.firstHuge(row);
      int bad = Limits.tame(row, options.invalid() == Invalid.MARGINALIZE);
      if (bad >= 0) {
        reject(features.fault(bad, row[bad]));
        return;
      }
      tamed = huge < 0 ? tamed : features.name(huge);
      holes = Block.hasHoles(row);
    }
    double own = weightColumn.isEmpty() ? 1 : source.isNullAt(1) ? Double.NaN : source.getDouble(1);
    if (!Double.isFinite(own)) {
      reject(
          "the weight \""
              + weightColumn
              + "\" is "
              + (source.isNullAt(1) ? "null" : Double.isNaN(own) ? "NaN" : "infinite"));
    } else if (own < 0 || own > Limits.MAX_WEIGHT) {
      throw new Refusal(
          "Column \""
              + weightColumn
              + "\" has the "
              + (own < 0 ? "negative" : "huge")
              + " weight "
              + own
              + ". Weights count copies of a row, from 0 to 1e30.");
    } else if (own > 0) {
      pack(open, own, holes);
      incomplete += holes ? 1 : 0;
      packed++;
      weights = weights.plus(own);
    }
  }

  private void countMissing() {
    missing = missing.length == 0 ? new double[row.length] : missing;
    for (int f = 0; f < row.length; f++) {
      missing[f] += Double.isNaN(row[f]) ? 1 : 0;
    }
  }

  private void pack(SpatialPacker open, double weight, boolean holes) {
    if (codes != null) {
      int[] own = features.categories().codes(row);
      for (int column = 0; column < own.length; column++) {
        codes.set(0, column, own[column]);
      }
    }
    if (holes || codes != null) {
      open.addApart(features.categories().numbers(row), weight, codes);
    } else {
      open.add(row, weight);
    }
  }

  private SpatialPacker builderFor(int length) throws Refusal {
    if (builder == null) {
      if (length == 0) {
        throw new Refusal(
            "Column \"" + features.column() + "\" has empty vectors: there are no features.");
      }
      try {
        options.size().check(length);
      } catch (BadInputException tooLarge) {
        throw new Refusal(tooLarge.getMessage());
      }
      if (features.categories().width(length) != length) {
        throw new Refusal(
            Tally.differingLengths(features.column(), features.categories().width(length), length));
      }
      row = new double[length];
      builder = new SpatialPacker(features.categories().numbers(row).length);
    } else if (length != row.length) {
      throw new Refusal(Tally.differingLengths(features.column(), row.length, length));
    }
    return builder;
  }

  private void reject(String why) {
    if (invalid++ == 0) {
      firstInvalid = seen;
      fault = why;
    }
  }

  /** A fault that no setting of {@code handleInvalid} excuses. */
  private static final class Refusal extends Exception {
    private static final long serialVersionUID = 1L;
    final String reason;

    Refusal(String reason) {
      this.reason = reason;
    }
  }
}
