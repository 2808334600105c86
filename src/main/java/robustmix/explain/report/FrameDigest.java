package robustmix.explain.report;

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
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import robustmix.explain.describe.SqlColumn;
import robustmix.explain.drift.Census;
import robustmix.model.feature.MissingValues;
import robustmix.model.mixture.ModelScorer;
import robustmix.spark.Columns;
import robustmix.spark.Features;
import robustmix.spark.Frame;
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

  /** Where the data has each feature. The slots of a vector go by their names, if they have any. */
  public static List<SqlColumn> columns(
      Features features, StructType schema, int width, double[] missing) {
    return IntStream.range(0, width)
        .mapToObj(
            f -> {
              boolean named = f < features.names().size();
              String name = named ? features.name(f) : features.column();
              DataType type =
                  Stream.of(schema.fields())
                      .filter(field -> named && field.name().equals(name))
                      .map(StructField::dataType)
                      .findAny()
                      .orElse(DataTypes.DoubleType);
              return new SqlColumn(
                  name,
                  named ? -1 : f,
                  sqlType(type),
                  features.source(f).labels(),
                  new MissingValues(missing).codes());
            })
        .toList();
  }

  public static SqlColumn.Type sqlType(DataType type) {
    if (type instanceof StringType) {
      return SqlColumn.Type.TEXT;
    }
    return switch (type.typeName()) {
      case "boolean" -> SqlColumn.Type.BOOLEAN;
      case "date" -> SqlColumn.Type.DATE;
      case "timestamp", "timestamp_ntz" -> SqlColumn.Type.TIME;
      default -> SqlColumn.Type.NUMBER;
    };
  }

  /** One pass, whose merge has this depth. The name of the weights is empty if there are none. */
  public static Digest digest(
      Subject subject,
      Dataset<?> data,
      Features features,
      String weights,
      List<String> identifiers,
      int depth) {
    Digest.Recipe recipe = new Digest.Recipe(subject, 0);
    ResultFunction reader = reader(subject, features);
    Column[] columns =
        Stream.of(
                Stream.of(features.expression()),
                identifiers.stream().map(name -> Columns.named(name).cast(DataTypes.StringType)),
                Stream.of(Columns.weights(data.schema(), weights)))
            .flatMap(each -> each)
            .toArray(Column[]::new);
    JavaRDD<InternalRow> rows = data.select(columns).queryExecution().toRdd().toJavaRDD();
    int partitions = Math.max(1, rows.getNumPartitions());
    int last = 1 + identifiers.size();
    Jobs.Task<InternalRow, Digest> task =
        partition -> {
          Digest.Builder digest = recipe.open(TaskContext.getPartitionId(), partitions);
          while (partition.hasNext()) {
            InternalRow row = partition.next();
            double[] values = reader.values(row);
            ModelScorer.Result result = reader.scoreIfValid(values);
            if (result == null) {
              digest.skip();
            } else {
              digest.add(
                  values,
                  row.isNullAt(last) ? Double.NaN : row.getDouble(last),
                  result.prediction(),
                  () ->
                      IntStream.range(1, last)
                          .mapToObj(
                              i -> Identifiers.label(row.isNullAt(i) ? null : row.getUTF8String(i)))
                          .toList());
            }
          }
          return digest.build();
        };
    int room = Jobs.room(rows.context(), recipe.bytes(partitions));
    return rows.getNumPartitions() == 0
        ? task.run(Collections.emptyIterator())
        : Jobs.described(
            rows.context(),
            "describe the rows",
            () -> Jobs.reduce(rows, task, Digest::plus, depth, room));
  }

  /** One pass, whose merge has this depth. */
  public static Census census(Subject subject, Frame frame, Features features, int depth) {
    ResultFunction reader = reader(subject, features);
    List<Integer> texts = features.categoricalColumns();
    return frame.reduce(
        new Frame.Selection(features, true, "", texts),
        "compare the rows with the training rows",
        depth,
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
                              .nameOf(row.getUTF8String(2 + texts.indexOf(position)).toString()));
            }
          }
          return census.build();
        },
        Census::plus);
  }

  private static ResultFunction reader(Subject subject, Features features) {
    return new ResultFunction(
        subject.scorer(),
        features,
        subject.marginalizes() ? Invalid.MARGINALIZE : Invalid.KEEP,
        ModelScorer.Extras.NONE);
  }
}
