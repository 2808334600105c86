package robustmix.spark;

import java.io.Serializable;
import java.util.Collections;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;

/**
 * A DataFrame's rows.
 *
 * @param supervisor null for work that is all passes
 */
public record SparkFrame(Dataset<?> dataset, @Nullable Supervisor supervisor) implements Frame {
  @Override
  public <S extends Serializable> S reduce(
      Selection selection,
      String description,
      int depth,
      Jobs.Task<InternalRow, S> task,
      Jobs.Merge<S> merge) {
    CachedRows.requireBatch(dataset);
    Features features = selection.features();
    Stream<Column> first =
        Stream.of(
            selection.numbers() ? features.expression() : functions.lit(null),
            Columns.weights(dataset.schema(), selection.weights()));
    JavaRDD<InternalRow> rows =
        dataset
            .select(
                Stream.concat(first, selection.texts().stream().map(features::text))
                    .toArray(Column[]::new))
            .queryExecution()
            .toRdd()
            .toJavaRDD();
    return rows.getNumPartitions() == 0
        ? task.run(Collections.emptyIterator())
        : Jobs.described(rows.context(), description, () -> Jobs.reduce(rows, task, merge, depth));
  }

  @Override
  public CachedRows cache(Features features, CachedRows.Options options) {
    return CachedRows.of(dataset, features, options);
  }

  @Override
  public void stayCancellable(CachedRows cached) {
    if (supervisor != null) {
      cached.stayCancellable(supervisor);
    }
  }
}
