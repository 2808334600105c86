package robustmix.explain.report;

import java.io.Serializable;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.AtomicType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import robustmix.explain.drift.Census;
import robustmix.model.mixture.ModelScorer;
import robustmix.spark.Columns;
import robustmix.spark.Features;
import robustmix.spark.Invalid;
import robustmix.spark.Jobs;
import robustmix.spark.ResultFunction;

/** The digest, or the census, of a DataFrame. */
public final class FrameDigest {
  private FrameDigest() {}

  /** The columns that may identify the rows, among those that are neither features nor results. */
  public static List<String> identifiers(StructType schema, Set<String> taken) {
    StructField[] fields = schema.fields();
    List<String> names = List.of(schema.fieldNames());
    return Identifiers.candidates(
            names,
            i ->
                fields[i].dataType() instanceof AtomicType
                    && names.stream().filter(other -> Columns.same(other, names.get(i))).count()
                        == 1
                    && !taken.contains(names.get(i)),
            i -> fields[i].dataType() instanceof StringType)
        .stream()
        .map(names::get)
        .toList();
  }

  /** One pass, whose merge has this depth. */
  public static Digest digest(
      Subject subject, Dataset<?> data, Features features, List<String> identifiers, int depth) {
    Digest.Recipe recipe = new Digest.Recipe(subject, 0);
    ResultFunction reader = reader(subject, features);
    return pass(
        data,
        features,
        identifiers,
        "summarise the rows for the report",
        depth,
        Digest::plus,
        partition -> {
          Digest.Builder digest = recipe.open(TaskContext.getPartitionId());
          while (partition.hasNext()) {
            InternalRow row = partition.next();
            double[] values = reader.values(row);
            ModelScorer.Result result = reader.scoreIfValid(values);
            if (result == null) {
              digest.skip();
            } else {
              digest.add(
                  values,
                  result.prediction(),
                  () ->
                      IntStream.range(1, row.numFields())
                          .mapToObj(
                              i -> Identifiers.label(row.isNullAt(i) ? null : row.getUTF8String(i)))
                          .toList());
            }
          }
          return digest.build();
        });
  }

  /** One pass, whose merge has this depth. */
  public static Census census(Subject subject, Dataset<?> data, Features features, int depth) {
    ResultFunction reader = reader(subject, features);
    List<String> texts =
        features.layout() == Features.Layout.COLUMNS
            ? features.categories().columns().stream()
                .map(each -> features.name(each.position()))
                .toList()
            : List.of();
    return pass(
        data,
        features,
        texts,
        "compare the rows with the training rows",
        depth,
        Census::plus,
        partition -> {
          Census.Builder census =
              new Census.Builder(subject.values(), 0, TaskContext.getPartitionId());
          while (partition.hasNext()) {
            InternalRow row = partition.next();
            double[] values = reader.values(row);
            ModelScorer.Result result = reader.scoreIfValid(values);
            if (result == null) {
              census.see(values);
            } else {
              census.add(
                  values,
                  result.prediction(),
                  position ->
                      texts.isEmpty()
                          ? null
                          : features
                              .source(position)
                              .nameOf(
                                  row.getUTF8String(1 + texts.indexOf(features.name(position)))
                                      .toString()));
            }
          }
          return census.build();
        });
  }

  private static ResultFunction reader(Subject subject, Features features) {
    return new ResultFunction(
        subject.scorer(),
        features,
        subject.marginalizes() ? Invalid.MARGINALIZE : Invalid.KEEP,
        ModelScorer.Extras.NONE);
  }

  /** Over rows that have the features first, and then some columns as text. */
  private static <S extends Serializable> S pass(
      Dataset<?> data,
      Features features,
      List<String> texts,
      String description,
      int depth,
      Jobs.Merge<S> merge,
      Jobs.Task<InternalRow, S> task) {
    Column[] columns =
        Stream.concat(
                Stream.of(features.expression()),
                texts.stream().map(name -> Columns.named(name).cast(DataTypes.StringType)))
            .toArray(Column[]::new);
    JavaRDD<InternalRow> rows = data.select(columns).queryExecution().toRdd().toJavaRDD();
    return rows.getNumPartitions() == 0
        ? task.run(Collections.emptyIterator())
        : Jobs.described(rows.context(), description, () -> Jobs.reduce(rows, task, merge, depth));
  }
}
