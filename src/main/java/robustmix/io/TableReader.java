package robustmix.io;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.input_file_block_start;
import static org.apache.spark.sql.functions.input_file_name;
import static org.apache.spark.sql.functions.monotonically_increasing_id;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.network.util.JavaUtils;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.SerializableConfiguration;
import robustmix.error.BadInputException;
import robustmix.io.ReadOptions.Format;
import robustmix.spark.Sealed;
import robustmix.spark.Storage;

/** Opens a file, a folder or a glob as a {@link Table}. */
public final class TableReader {
  /** Below this, another task costs more than it saves. */
  private static final long LEAST_STRETCH = 4 << 20;

  private final SparkSession spark;
  private final JavaSparkContext context;
  private final Configuration configuration;
  private final ReadOptions options;

  public TableReader(SparkSession spark, ReadOptions options) {
    this.spark = spark;
    this.context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    this.configuration = Storage.settings(spark);
    this.options = options;
  }

  public Table read(String input) throws IOException {
    List<FileStatus> files = InputFiles.list(input, configuration);
    Format format =
        options.format() != null
            ? options.format()
            : InputFiles.format(files.get(0).getPath(), configuration);
    return format == Format.CSV ? text(input, files) : typed(input, files, format);
  }

  private Table text(String input, List<FileStatus> files) throws IOException {
    long bytes = files.stream().mapToLong(FileStatus::getLen).sum();
    long most = JavaUtils.byteStringAsBytes(spark.conf().get("spark.sql.files.maxPartitionBytes"));
    long stretch =
        Math.min(most, Math.max(LEAST_STRETCH, bytes / context.defaultParallelism() / 2));
    List<Splits.Range> ranges = new ArrayList<>();
    Set<String> warnings = new LinkedHashSet<>();
    Sniffer.Found first = null;
    for (FileStatus file : files) {
      Sniffer.Found found = Sniffer.sniff(file.getPath(), options, configuration);
      if (found.width() > 0) {
        first = first == null ? found : first;
        checkSameColumns(first, found);
        warnings.addAll(found.warnings());
        ranges.addAll(Splits.of(file, found.dialect(), stretch, context, configuration));
      }
    }
    if (first == null) {
      throw new BadInputException("The input %s is empty: there are no rows.", input);
    }
    int width = first.width();
    SerializableConfiguration shipped = new SerializableConfiguration(configuration);
    JavaRDD<Row> rows =
        context
            .parallelize(ranges.stream().map(Sealed::seal).toList(), ranges.size())
            .flatMap(range -> new TextRows(Sealed.open(range), width, shipped.value()));
    StructType schema =
        new StructType(
            IntStream.range(0, width)
                .mapToObj(
                    i -> DataTypes.createStructField(Table.column(i), DataTypes.StringType, false))
                .toArray(StructField[]::new));
    Dataset<Row> frame =
        spark.createDataFrame(
            rows, schema.add("file", DataTypes.StringType).add("line", DataTypes.LongType));
    List<String> headers =
        first.headers().isEmpty()
            ? Table.distinct(Collections.nCopies(width, ""))
            : first.headers();
    return new Table(
        frame, frame, headers, first.dialect().delimiter(), List.copyOf(warnings), first.notes());
  }

  private static void checkSameColumns(Sniffer.Found first, Sniffer.Found other) {
    boolean named = !first.headers().isEmpty() && !other.headers().isEmpty();
    if (first.width() != other.width()
        || (named && !Table.distinct(first.headers()).equals(Table.distinct(other.headers())))) {
      throw new BadInputException(
          "%s and %s have different columns. Name only the files that belong together, as in"
              + " 'folder/*.csv'.",
          first.dialect().file(), other.dialect().file());
    }
  }

  private Table typed(String input, List<FileStatus> files, Format format) throws IOException {
    Path path = Storage.path(input);
    FileSystem system = Storage.fileSystem(path, configuration);
    DataFrameReader reader =
        Storage.reader(spark)
            .format(format.name().toLowerCase(Locale.ROOT))
            .option("mode", "FAILFAST")
            .option("mergeSchema", true);
    if (system.exists(path) && system.getFileStatus(path).isDirectory()) {
      reader.option(
          "basePath", system.makeQualified(path).toString()); // Keeps the columns in folder names.
    }
    Dataset<Row> source;
    try {
      source =
          format == Format.JSON
              ? JsonLines.read(reader, files, configuration)
              : reader.load(literal(files));
    } catch (BadInputException bad) {
      throw bad;
    } catch (Exception e) { // Includes the checked exceptions that Spark throws undeclared.
      throw InputFiles.unreadable(input + " as " + format, e);
    }
    List<String> headers = List.of(source.columns());
    if (headers.size() > RecordReader.MAX_CELLS) {
      throw new BadInputException(
          "%s has more columns than the limit of %d.", input, RecordReader.MAX_CELLS);
    }
    Dataset<Row> placed =
        source
            .toDF(IntStream.range(0, headers.size()).mapToObj(Table::column).toArray(String[]::new))
            .select(
                col("*"),
                input_file_name().as("file"),
                monotonically_increasing_id().as("line"),
                input_file_block_start().as("block"));
    // Spark reads the largest pieces first, so the input's order takes a sort.
    return new Table(
        placed.drop("block"),
        placed.sort("file", "block", "line").drop("block"),
        headers,
        '\0',
        List.of(),
        List.of());
  }

  static String[] literal(List<FileStatus> files) {
    return files.stream().map(file -> file.getPath().toString()).toArray(String[]::new);
  }
}
