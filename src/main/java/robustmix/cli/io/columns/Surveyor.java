package robustmix.cli.io.columns;

import java.io.Serializable;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import robustmix.cli.io.Table;
import robustmix.cli.io.text.Numbers;
import robustmix.core.rows.Moments;
import robustmix.spark.Sealed;

/**
 * Surveys one partition. It yields the {@link Readings}, if they are kept, and then the sealed
 * {@link Tally}.
 */
final class Surveyor implements Iterator<Object> {
  private static final double[] NO_NUMBER = {Double.NaN, Double.NaN};

  private final Iterator<Row> rows;
  private final Numbers numbers;
  private final boolean text;
  private final boolean keeps;
  private final List<ColumnSurvey> columns;
  private final Map<String, Footer> footers = new HashMap<>();

  /** The columns that no row of totals adds up. */
  private final Set<Integer> folders;

  private long count;
  private boolean done;

  record Tally(long rows, List<ColumnSurvey> columns, Map<String, Footer> footers)
      implements Serializable {
    Tally plus(Tally later) {
      later.footers.forEach((file, footer) -> footers.merge(file, footer, Footer::plus));
      return new Tally(
          rows + later.rows, Moments.zip(columns, later.columns, ColumnSurvey::plus), footers);
    }

    /** From all that a surveyor yields. */
    static Tally among(Iterator<Object> items) {
      Object last = items.next();
      while (items.hasNext()) {
        last = items.next();
      }
      return Sealed.open((byte[]) last);
    }
  }

  Surveyor(
      Iterator<Row> rows,
      int width,
      Numbers numbers,
      boolean text,
      boolean keeps,
      Set<Integer> folders) {
    this.folders = folders;
    this.rows = rows;
    this.numbers = numbers;
    this.text = text;
    this.keeps = keeps;
    this.columns = Stream.generate(ColumnSurvey::new).limit(width).toList();
  }

  @Override
  public boolean hasNext() {
    return !done;
  }

  @Override
  public Object next() {
    Readings kept = keeps && rows.hasNext() ? new Readings(columns.size()) : null;
    double[] readings = new double[2];
    while (rows.hasNext() && (kept == null || !kept.isFull())) {
      Row row = rows.next();
      Footer footer = footers.computeIfAbsent(Table.file(row), file -> new Footer(columns.size()));
      Supplier<String> place = () -> Table.place(row, text);
      for (int i = 0; i < columns.size(); i++) {
        columns.get(i).add(row.get(i), numbers, place, readings);
        footer.add(i, !folders.isEmpty() && folders.contains(i) ? NO_NUMBER : readings);
        if (kept != null) {
          kept.add(i, readings);
        }
      }
      footer.endRow(row);
      if (kept != null) {
        kept.endRow(row);
      }
      count++;
    }
    if (kept != null) {
      return kept.closed();
    }
    done = true;
    footers.values().forEach(Footer::finish);
    return Sealed.seal(new Tally(count, columns, footers));
  }
}
