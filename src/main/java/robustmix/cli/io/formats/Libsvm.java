package robustmix.cli.io.formats;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import robustmix.cli.io.Formats;
import robustmix.cli.io.Layout;
import robustmix.cli.io.ReadOptions;
import robustmix.cli.io.Role;
import robustmix.cli.io.Source;
import robustmix.cli.io.Table;
import robustmix.cli.io.text.Dialect;
import robustmix.error.BadInputException;
import robustmix.fit.Limits;
import robustmix.spark.Jobs;

/**
 * LIBSVM: a label and {@code index:value} pairs. Spark's reader takes no index 0 and no trailing
 * comment.
 */
public final class Libsvm {
  private static final Pattern START =
      Pattern.compile("([-+\\d.eE]+\\s+)(qid:\\d+\\s+)?\\d+:[-+\\d.eE]+(\\s|$)");
  private static final Pattern SPACES = Pattern.compile("\\s+");

  /** The least and the greatest index. */
  private record Extent(int least, int greatest) implements Serializable {
    static final Extent NONE = new Extent(1, 0);

    Extent plus(Extent other) {
      return new Extent(Math.min(least, other.least), Math.max(greatest, other.greatest));
    }
  }

  @SuppressWarnings("ArrayRecordComponent") // Handed straight to a vector.
  private record Line(double label, int[] indices, double[] values) {}

  private Libsvm() {}

  /** By the first line that is neither a comment nor the bare label of a row of zeros. */
  public static boolean startsAsOne(String text) {
    return text.lines()
        .map(Libsvm::content)
        .filter(line -> !line.matches("[-+\\d.eE]*"))
        .limit(1)
        .anyMatch(
            line ->
                START.matcher(line).lookingAt()
                    // Not times of day among other columns.
                    && Stream.of(SPACES.split(line)).skip(1).allMatch(pair -> pair.contains(":")));
  }

  private static String content(String line) {
    int comment = line.indexOf('#');
    return (comment < 0 ? line : line.substring(0, comment)).strip();
  }

  /** Each line is one cell, and a comment is none. */
  public static Layout layout(Source source, ReadOptions options, Configuration configuration) {
    String encoding = Formats.encoding(source, options, configuration).name();
    int skip = Objects.requireNonNullElse(options.skipLines(), 0);
    return new Layout(
        new Dialect(source.name(), encoding, '\1', Dialect.Quoting.NONE, skip),
        List.of(),
        1,
        Map.of(),
        List.of(),
        List.of());
  }

  /**
   * From a table of the lines to one of {@code label}, {@code features} and any folders' columns.
   */
  public static Table of(Table lines, boolean zeroBased) {
    JavaRDD<Row> rows = lines.rows().javaRDD().filter(row -> !content(row.getString(0)).isEmpty());
    Extent extent =
        Jobs.described(
            rows.context(),
            "find the range of the indices",
            () -> Jobs.reduce(rows, Libsvm::extent, Extent::plus, 2));
    int first = zeroBased ? 0 : extent.least;
    Limits.Size.ANY.check((int) Math.min(Integer.MAX_VALUE, extent.greatest + 1L - first));
    int size = Math.max(1, extent.greatest + 1 - first);
    List<String> headers =
        Stream.concat(Stream.of("label", "features"), lines.headers().stream().skip(1)).toList();
    StructType schema =
        new StructType()
            .add(Table.column(0), DataTypes.DoubleType)
            .add(Table.column(1), SQLDataTypes.VectorType());
    Map<Integer, Role> roles = new HashMap<>();
    for (int i = 2; i < headers.size(); i++) {
      schema = schema.add(Table.column(i), DataTypes.StringType);
      roles.put(i, Role.FOLDER);
    }
    Dataset<Row> frame =
        lines
            .rows()
            .sparkSession()
            .createDataFrame(
                rows.map(
                    row -> {
                      Line line = parse(row);
                      int[] positions =
                          Arrays.stream(line.indices).map(index -> index - first).toArray();
                      Object[] cells = new Object[row.size() + 1];
                      Arrays.setAll(
                          cells,
                          i ->
                              i == 0
                                  ? (Object) line.label
                                  : i == 1
                                      ? Vectors.sparse(size, positions, line.values)
                                      : row.get(i - 1));
                      return RowFactory.create(cells);
                    }),
                Table.placed(schema));
    return new Table(
        frame,
        frame,
        headers,
        '\0',
        roles,
        lines.warnings(),
        first == 0 ? List.of("The indices count from 0.") : List.of(),
        null);
  }

  private static Extent extent(Iterator<Row> rows) {
    Extent extent = Extent.NONE;
    while (rows.hasNext()) {
      int[] indices = parse(rows.next()).indices;
      extent =
          indices.length == 0
              ? extent
              : extent.plus(new Extent(indices[0], indices[indices.length - 1]));
    }
    return extent;
  }

  private static Line parse(Row row) {
    String[] words = SPACES.split(content(row.getString(0)), -1);
    String word = words[0];
    try {
      double label = Double.parseDouble(word);
      TreeMap<Integer, Double> pairs = new TreeMap<>();
      for (int i = words.length > 1 && words[1].startsWith("qid:") ? 2 : 1; i < words.length; i++) {
        word = words[i];
        int colon = word.indexOf(':');
        int index = Integer.parseInt(word.substring(0, Math.max(0, colon)));
        String value = word.substring(colon + 1);
        if (index < 0
            || pairs.put(index, value.equals("nan") ? Double.NaN : Double.parseDouble(value))
                != null) {
          throw new NumberFormatException("a negative or repeated index");
        }
      }
      return new Line(
          label,
          pairs.keySet().stream().mapToInt(i -> i).toArray(),
          pairs.values().stream().mapToDouble(x -> x).toArray());
    } catch (NumberFormatException e) {
      throw new BadInputException(
              "LIBSVM needs a label and then index:value pairs with distinct indices, but %s has"
                  + " \"%.40s\".",
              Table.place(row, true), word)
          .because(e);
    }
  }
}
