package robustmix.cli.io;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.network.util.JavaUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.SerializableConfiguration;
import robustmix.cli.io.ReadOptions.Format;
import robustmix.cli.io.formats.Arff;
import robustmix.cli.io.formats.Libsvm;
import robustmix.cli.io.formats.TypedTables;
import robustmix.cli.io.text.Sniffer;
import robustmix.cli.io.text.Splits;
import robustmix.cli.io.text.TextRows;
import robustmix.error.BadInputException;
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
    TypedTables typed = new TypedTables(spark, input, options);
    if (InputFiles.isDeltaTable(Storage.path(input), configuration)) {
      return typed.delta();
    }
    List<FileStatus> files = InputFiles.list(input, spark);
    InputFiles.refusePartsOfDeltaTables(Storage.path(input), files, configuration);
    List<Source> sources =
        files.stream().map(file -> Source.of(file, options.sheet(), configuration)).toList();
    if (options.sheet() != null && sources.get(0).wrapping() != Source.Wrapping.WORKBOOK) {
      throw new BadInputException(
          "--sheet is given, but %s is not a workbook.", sources.get(0).name());
    }
    Format format =
        options.format() != null
            ? options.format()
            : Formats.of(sources.get(0), options, configuration);
    return switch (format) {
      case CSV -> text(input, sources, Sniffer::sniff);
      case ARFF -> text(input, sources, Arff::layout);
      case LIBSVM -> Libsvm.of(text(input, sources, Libsvm::layout), options.zeroBased());
      case JSON, PARQUET, ORC -> typed.files(sources, format);
    };
  }

  private interface LayoutFinder {
    Layout find(Source source, ReadOptions options, Configuration configuration) throws IOException;
  }

  private Table text(String input, List<Source> sources, LayoutFinder finder) throws IOException {
    long bytes = sources.stream().mapToLong(Source::length).sum();
    long most = JavaUtils.byteStringAsBytes(spark.conf().get("spark.sql.files.maxPartitionBytes"));
    long stretch =
        Math.min(most, Math.max(LEAST_STRETCH, bytes / context.defaultParallelism() / 2));
    List<Splits.Range> ranges = new ArrayList<>();
    Set<String> warnings = new LinkedHashSet<>();
    Layout first = null;
    for (Source file : sources) {
      Layout found = finder.find(file, options, configuration);
      warnings.addAll(file.warnings());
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
    List<String> own =
        first.headers().isEmpty()
            ? Table.distinct(Collections.nCopies(width, ""))
            : first.headers();
    PartitionFolders folders =
        PartitionFolders.of(input, sources.stream().map(Source::path), configuration);
    PartitionFolders added = folders.besides(own);
    List<String> headers = Stream.concat(own.stream(), added.names().stream()).toList();
    boolean weighted = first.roles().containsValue(Role.WEIGHT);
    SerializableConfiguration shipped = new SerializableConfiguration(configuration);
    JavaRDD<Row> rows =
        context
            .parallelize(ranges.stream().map(Sealed::seal).toList(), ranges.size())
            .flatMap(
                range -> new TextRows(Sealed.open(range), width, weighted, added, shipped.value()));
    StructType schema =
        new StructType(
            IntStream.range(0, headers.size())
                .mapToObj(
                    i -> DataTypes.createStructField(Table.column(i), DataTypes.StringType, false))
                .toArray(StructField[]::new));
    Dataset<Row> frame = spark.createDataFrame(rows, Table.placed(schema));
    return new Table(
        frame,
        frame,
        headers,
        first.dialect().delimiter(),
        folders.marked(headers, first.roles()),
        List.copyOf(warnings),
        first.notes(),
        rows);
  }

  private static void checkSameColumns(Layout first, Layout other) {
    boolean named = !first.headers().isEmpty() && !other.headers().isEmpty();
    if (first.width() != other.width()
        || (named && !Table.distinct(first.headers()).equals(Table.distinct(other.headers())))) {
      throw new BadInputException(
          "%s and %s have different columns. Name only the files that belong together, as in"
              + " 'folder/*.csv'.",
          first.dialect().file(), other.dialect().file());
    }
  }
}
