package robustmix.cli.io.columns;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import robustmix.cli.io.Table;

/**
 * The numbers in some rows of a text table, which the survey keeps so that the fit need not parse
 * the text again. A cell that is no number is NaN.
 *
 * <p>Not a record: Spark may spill it with Kryo, which cannot write records.
 */
public final class Readings implements Serializable {
  private static final long serialVersionUID = 1;

  /** About half a megabyte. */
  private static final int VALUES = 1 << 16;

  private final int width;
  private double[] values;

  /** With decimal commas; null until a cell such as 1,234 is another number with them. */
  private double @Nullable [] withCommas;

  private int rows;
  private String file = "";
  private long lastLine;

  Readings(int width) {
    this.width = width;
    this.values = new double[Math.max(1, VALUES / width) * width];
  }

  /** A cell of the next row, with a decimal point and with a decimal comma. */
  void add(int column, double[] readings) {
    double point = Double.isNaN(readings[0]) ? readings[1] : readings[0];
    double comma = Double.isNaN(readings[1]) ? point : readings[1];
    if (withCommas == null && Double.compare(point, comma) != 0) {
      withCommas = values.clone();
    }
    values[rows * width + column] = point;
    if (withCommas != null) {
      withCommas[rows * width + column] = comma;
    }
  }

  /** All rows are of one file. */
  void endRow(Row row) {
    rows++;
    file = Table.file(row);
    lastLine = Table.line(row);
  }

  boolean isFull() {
    return rows * width == values.length;
  }

  /** Gives up the room that is left. */
  Readings closed() {
    if (!isFull()) {
      values = Arrays.copyOf(values, rows * width);
      withCommas = withCommas == null ? null : Arrays.copyOf(withCommas, rows * width);
    }
    return this;
  }

  /** Less a file's last row, if that is on the line given for the file. */
  int rowsWithout(Map<String, Long> lines) {
    return lines.getOrDefault(file, -1L) == lastLine ? rows - 1 : rows;
  }

  double get(int row, int column, boolean decimalComma) {
    return (decimalComma && withCommas != null ? withCommas : values)[row * width + column];
  }
}
