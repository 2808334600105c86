package robustmix.cli.io.columns;

import java.io.Serializable;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import robustmix.cli.io.Table;

/**
 * A file's last row and the sums of the rows above it, which tell whether it holds their totals.
 */
final class Footer implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final Pattern LABEL =
      Pattern.compile(
          "(?iu)\\W*(grand |overall"
              + " )?(total|totals|totale|totaal|sum|summe|suma|somme|gesamt\\w*|all|\u0438\u0442\u043e\u0433\u043e|\u0432\u0441\u0435\u0433\u043e|\u5408\u8a08|\u5408\u8ba1)(\\W.{0,20})?");

  /** Without a label, a total is the sum but for the rounding of doubles. */
  private static final double EXACT = 1e-6;

  /** With one, the cells may have been rounded after they were added up. */
  private static final double ROUNDED = 5e-3;

  /** Each column is added up under both decimal marks, since its own is not yet known. */
  private static final int READINGS = 2;

  private final double[] sums;
  private final double[] largest;
  private final double[] last;
  private long rows;
  private long line;
  private boolean labelled;
  private transient @Nullable Row row;

  Footer(int width) {
    sums = new double[READINGS * width];
    largest = new double[READINGS * width];
    last = new double[READINGS * width];
  }

  /** A cell of the next row; NaN where it is no number. */
  void add(int column, double[] readings) {
    for (int r = 0; r < READINGS; r++) {
      replaceLast(READINGS * column + r, readings[r]);
    }
  }

  private void replaceLast(int at, double value) {
    if (!Double.isNaN(last[at])) {
      sums[at] += last[at];
      largest[at] = Math.max(largest[at], Math.abs(last[at]));
    }
    last[at] = value;
  }

  void endRow(Row whole) {
    rows++;
    row = whole;
  }

  /** At the end of a partition. */
  void finish() {
    Row whole = Objects.requireNonNull(row);
    line = Table.line(whole);
    labelled =
        IntStream.range(0, last.length / READINGS)
            .anyMatch(i -> whole.get(i) instanceof String text && LABEL.matcher(text).matches());
  }

  Footer plus(Footer later) {
    for (int at = 0; at < sums.length; at++) {
      replaceLast(at, later.last[at]);
      sums[at] += later.sums[at];
      largest[at] = Math.max(largest[at], later.largest[at]);
    }
    rows += later.rows;
    line = later.line;
    labelled = later.labelled;
    return this;
  }

  long line() {
    return line;
  }

  /**
   * With a label, one column that adds up is enough; without, most must. A first one may number the
   * rows.
   */
  boolean holdsTotals() {
    int width = last.length / READINGS;
    long adding = IntStream.range(0, width).filter(this::addsUp).count();
    long failing =
        IntStream.range(width > 1 ? 1 : 0, width)
            .filter(
                i ->
                    !addsUp(i)
                        && !(Double.isNaN(last[READINGS * i])
                            && Double.isNaN(last[READINGS * i + 1])))
            .count();
    return labelled ? rows > 2 && adding > 0 : rows > 3 && adding > failing;
  }

  /** A small whole number may equal the sum by chance, as among sparse or signed counts. */
  private boolean addsUp(int column) {
    return IntStream.range(READINGS * column, READINGS * (column + 1))
        .anyMatch(
            at ->
                last[at] != 0
                    && Math.abs(sums[at] - last[at])
                        <= (labelled ? ROUNDED : EXACT) * Math.abs(last[at])
                    && (labelled
                        || Math.abs(last[at]) > largest[at]
                        || last[at] != Math.rint(last[at])));
  }
}
