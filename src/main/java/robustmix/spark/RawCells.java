package robustmix.spark;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeArrayData;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * A row's features before any model's levels are known, for tasks in which each row may meet
 * another model. They are the features with null for text, and then the categories as text.
 *
 * @param plain the features without categories
 * @param texts the positions of the categories, if they are columns of their own
 */
public record RawCells(Features plain, List<Integer> texts) implements Serializable {
  /** To be the first fields of a row. */
  public Stream<Column> columns() {
    return Stream.concat(Stream.of(plain.expression()), texts.stream().map(plain::text));
  }

  public int size() {
    return 1 + texts.size();
  }

  @Nullable UTF8String text(InternalRow row, int feature) {
    int field = 1 + texts.indexOf(feature);
    return row.isNullAt(field) ? null : row.getUTF8String(field);
  }

  /** From such a row to what {@link Features#expression} gives for some categories. */
  Function<InternalRow, @Nullable Object> coder(Features features) {
    List<LevelReader> readers =
        features.categories().columns().stream()
            .filter(features::goesAsText)
            .map(features::reader)
            .toList();
    return row -> {
      if (row.isNullAt(0) || readers.isEmpty()) {
        return row.isNullAt(0) ? null : features.cell(row);
      }
      ArrayData given = row.getArray(0);
      double[] numbers = new double[given.numElements()];
      Arrays.setAll(numbers, f -> given.isNullAt(f) ? Double.NaN : given.getDouble(f));
      for (LevelReader reader : readers) {
        int position = reader.category().position();
        UTF8String text = text(row, position);
        numbers[position] = text == null ? Double.NaN : reader.ofText(false, text);
      }
      return UnsafeArrayData.fromPrimitiveArray(numbers);
    };
  }
}
