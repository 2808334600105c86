package robustmix.spark.groups;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.apache.commons.collections4.iterators.FilterIterator;
import org.apache.commons.collections4.iterators.PeekingIterator;
import org.apache.commons.collections4.iterators.TransformIterator;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.function.FlatMapFunction;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.CatalystTypeConverters;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.util.TypeUtils;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.StructType;
import robustmix.core.threads.Cancellation;
import robustmix.spark.RawCells;
import robustmix.spark.TaskFrame;

/**
 * Does some work on each of the groups of a sorted partition, with the rows of one at a time in
 * memory. A row has its raw cells, its weight, its key, and last any earlier values of its group.
 */
record SmallGroups(
    RawCells cells, StructType key, StructType earlier, GroupWork work, boolean caseSensitive)
    implements FlatMapFunction<Iterator<InternalRow>, byte[]> {
  @Override
  public Iterator<byte[]> call(Iterator<InternalRow> partition) {
    Comparator<Object> order = TypeUtils.getInterpretedOrdering(key);
    PeekingIterator<InternalRow> rows =
        new PeekingIterator<>(new TransformIterator<>(partition, InternalRow::copy));
    SQLConf settings = new SQLConf();
    settings.setConfString("spark.sql.caseSensitive", Boolean.toString(caseSensitive));
    Iterator<Optional<byte[]>> groups =
        new Iterator<>() {
          @Override
          public boolean hasNext() {
            return rows.hasNext();
          }

          @Override
          public Optional<byte[]> next() {
            TaskContext.get().killTaskIfInterrupted();
            InternalRow own = keyOf(rows.element());
            List<InternalRow> group = new ArrayList<>();
            while (rows.hasNext() && order.compare(keyOf(rows.element()), own) == 0) {
              group.add(rows.next());
            }
            return Cancellation.onOneCore(
                () -> SQLConf.withExistingConf(settings, () -> of(own, group)));
          }
        };
    return new TransformIterator<>(
        new FilterIterator<>(groups, Optional::isPresent), Optional::orElseThrow);
  }

  private InternalRow keyOf(InternalRow row) {
    return row.getStruct(cells.size() + 1, key.size());
  }

  /** Any earlier values are in a row of their own, which is the first. */
  private Optional<byte[]> of(InternalRow own, List<InternalRow> group) {
    InternalRow first = group.get(0);
    int field = cells.size() + 2;
    Row known =
        first.isNullAt(field) ? null : external(first.getStruct(field, earlier.size()), earlier);
    List<InternalRow> rows = group.subList(known == null ? 0 : 1, group.size());
    return Optional.ofNullable(work.apply(known, new TaskFrame(cells, rows), rows.size()))
        .map(
            values -> GroupTable.seal(Arrays.asList(GroupTable.cells(external(own, key))), values));
  }

  private static Row external(InternalRow row, StructType schema) {
    return (Row) CatalystTypeConverters.convertToScala(row, schema);
  }
}
