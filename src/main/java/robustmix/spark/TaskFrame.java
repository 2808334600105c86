package robustmix.spark;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/**
 * The rows of one group, within a task.
 *
 * @param rows each has its raw cells, and then its weight
 */
public record TaskFrame(RawCells cells, List<InternalRow> rows) implements Frame {
  @Override
  public <S extends Serializable> S reduce(
      Selection selection,
      String description,
      int depth,
      Jobs.Task<InternalRow, S> task,
      Jobs.Merge<S> merge) {
    return task.run(select(selection));
  }

  @Override
  public CachedRows cache(Features features, CachedRows.Options options) {
    return CachedRows.of(
        select(new Selection(features, true, options.weightColumn(), List.of())),
        features,
        options);
  }

  private Iterator<InternalRow> select(Selection selection) {
    Function<InternalRow, @Nullable Object> coder = cells.coder(selection.features());
    List<Integer> texts = selection.texts();
    return rows.stream()
        .<InternalRow>map(
            row -> {
              Object[] fields = new Object[2 + texts.size()];
              fields[0] = selection.numbers() ? coder.apply(row) : null;
              fields[1] =
                  selection.weights().isEmpty()
                      ? (Object) 1.0
                      : row.get(cells.size(), DataTypes.DoubleType);
              IntStream.range(0, texts.size())
                  .forEach(t -> fields[2 + t] = cells.text(row, texts.get(t)));
              return new GenericInternalRow(fields);
            })
        .iterator();
  }
}
