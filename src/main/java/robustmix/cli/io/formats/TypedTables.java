package robustmix.cli.io.formats;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.input_file_block_start;
import static org.apache.spark.sql.functions.input_file_name;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.monotonically_increasing_id;

import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import robustmix.cli.io.Encodings;
import robustmix.cli.io.Formats;
import robustmix.cli.io.PartitionFolders;
import robustmix.cli.io.ReadOptions;
import robustmix.cli.io.ReadOptions.Format;
import robustmix.cli.io.Role;
import robustmix.cli.io.Source;
import robustmix.cli.io.Table;
import robustmix.cli.io.text.RecordReader;
import robustmix.error.BadInputException;
import robustmix.spark.Storage;

/** Opens the formats whose columns have types, through Spark's readers. */
public record TypedTables(SparkSession spark, String input, ReadOptions options) {
  public Table files(List<Source> sources, Format format) throws IOException {
    Configuration configuration = Storage.settings(spark);
    PartitionFolders folders =
        PartitionFolders.of(input, sources.stream().map(Source::path), configuration);
    DataFrameReader reader =
        Storage.reader(spark)
            .format(format.name().toLowerCase(Locale.ROOT))
            .option("mode", "FAILFAST")
            .option("mergeSchema", true);
    if (!folders.names().isEmpty()) {
      reader.option("basePath", folders.base());
    }
    try {
      Source first = sources.get(0);
      return switch (format) {
        case JSON ->
            table(
                JsonTable.read(spark, reader, sources, folders, options),
                folders,
                Encodings.doubts(
                    Formats.encoding(first, options, configuration), options, first.name()));
        case PARQUET -> table(Nanoseconds.read(spark, reader, sources), folders, List.of());
        default -> table(reader.load(paths(sources)), folders, List.of());
      };
    } catch (Exception e) { // Includes the checked exceptions that Spark throws undeclared.
      throw Source.unreadable(input + " as " + format, e);
    }
  }

  public Table delta() {
    try {
      String folder = Storage.resolve(Storage.path(input), Storage.settings(spark)).toString();
      Dataset<Row> source = spark.read().format("delta").load(folder);
      Stream<String> files =
          Stream.of(source.inputFiles()).map(uri -> new Path(URI.create(uri)).toString());
      return table(source, PartitionFolders.of(folder, files, Storage.settings(spark)), List.of());
    } catch (Exception e) { // Includes the checked exceptions that Spark throws undeclared.
      if (ExceptionUtils.indexOfType(e, ClassNotFoundException.class) < 0) {
        throw Source.unreadable(input + " as a Delta table", e);
      }
      throw new BadInputException(
              "%s is a Delta table, whose files may include deleted rows, and this Spark has no"
                  + " Delta source. Run under spark-submit with Delta Lake, or export the table as"
                  + " Parquet.",
              input)
          .because(e);
    }
  }

  private Table table(Dataset<Row> source, PartitionFolders folders, List<String> warnings) {
    List<String> headers = new ArrayList<>(List.of(source.columns()));
    Map<Integer, Role> roles = folders.marked(headers, Map.of());
    List<Column> cells = new ArrayList<>(List.of(col("*")));
    for (int i = 0; i < source.columns().length; i++) {
      if (source.schema().fields()[i].dataType() instanceof StructType object) {
        roles.put(i, Role.OBJECTS);
        fields(
            headers.get(i),
            col(Table.column(i)),
            object,
            (name, cell) -> {
              roles.put(headers.size(), Role.FIELD);
              cells.add(cell.as(Table.column(headers.size())));
              headers.add(name);
            });
      }
    }
    if (headers.size() > RecordReader.MAX_CELLS) {
      throw new BadInputException(
          "%s has more columns than the limit of %d.", input, RecordReader.MAX_CELLS);
    }
    boolean fromFiles = source.inputFiles().length > 0;
    Dataset<Row> placed =
        source
            .toDF(
                IntStream.range(0, source.columns().length)
                    .mapToObj(Table::column)
                    .toArray(String[]::new))
            .select(cells.toArray(Column[]::new))
            .select(
                col("*"),
                (fromFiles ? input_file_name() : lit(input)).as("file"),
                monotonically_increasing_id().as("line"),
                input_file_block_start().as("block"));
    // Spark reads the largest pieces of files first, so the input's order takes a sort.
    Dataset<Row> ordered = fromFiles ? placed.sort("file", "block", "line") : placed;
    return new Table(
        placed.drop("block"),
        ordered.drop("block"),
        headers,
        '\0',
        roles,
        warnings,
        List.of(),
        null);
  }

  /** Every field at any depth, under a name such as "size.width". */
  private static void fields(
      String name, Column cell, StructType object, BiConsumer<String, Column> leaf) {
    for (StructField field : object.fields()) {
      if (field.dataType() instanceof StructType inner) {
        fields(name + "." + field.name(), cell.getField(field.name()), inner, leaf);
      } else {
        leaf.accept(name + "." + field.name(), cell.getField(field.name()));
      }
    }
  }

  static String[] paths(List<Source> sources) {
    return sources.stream().map(Source::path).toArray(String[]::new);
  }
}
