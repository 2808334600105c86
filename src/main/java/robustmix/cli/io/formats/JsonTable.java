package robustmix.cli.io.formats;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.collections4.iterators.TransformIterator;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.SerializableConfiguration;
import robustmix.cli.io.Formats;
import robustmix.cli.io.PartitionFolders;
import robustmix.cli.io.ReadOptions;
import robustmix.cli.io.Source;
import robustmix.spark.Columns;
import robustmix.spark.Sealed;
import robustmix.spark.Storage;
import scala.Tuple2;

/** Reads JSON with the columns in the order of the first record; Spark would sort them. */
final class JsonTable {
  private JsonTable() {}

  /** Plain JSON Lines go to Spark's own reader, which splits files and knows partition folders. */
  static Dataset<Row> read(
      SparkSession spark,
      DataFrameReader reader,
      List<Source> sources,
      PartitionFolders folders,
      ReadOptions options)
      throws IOException {
    Configuration configuration = Storage.settings(spark);
    List<String> encodings = new ArrayList<>();
    Set<String> order = new LinkedHashSet<>();
    boolean lines = true;
    for (Source source : sources) {
      String encoding = Formats.encoding(source, options, configuration).name();
      encodings.add(encoding);
      try (InputStream bytes = source.open(configuration)) {
        JsonRecords records = new JsonRecords(bytes, encoding, source.name());
        if (order.isEmpty() && records.hasNext()) {
          records.next().fieldNames().forEachRemaining(order::add);
        }
        lines &= !records.isDocument();
      }
      lines &=
          source.isOpenToSpark()
              && encoding.equals("UTF-8")
              && startsWithOneObjectALine(source, configuration);
    }
    Dataset<Row> sorted =
        lines
            ? reader.load(TypedTables.paths(sources))
            : reader.json(records(spark, sources, encodings, folders));
    order.addAll(List.of(sorted.columns()));
    order.retainAll(List.of(sorted.columns()));
    return sorted.select(order.stream().map(Columns::named).toArray(Column[]::new));
  }

  private static boolean startsWithOneObjectALine(Source source, Configuration configuration) {
    String first =
        new String(source.head(1 << 16, configuration), StandardCharsets.UTF_8)
            .replace("\ufeff", "")
            .strip()
            .lines()
            .findFirst()
            .orElse("{}")
            .strip();
    return first.startsWith("{") && first.endsWith("}") && !first.contains("}{");
  }

  private static JsonNode withFolders(ObjectNode record, List<String> names, List<String> cells) {
    for (int i = 0; i < names.size(); i++) {
      String cell = cells.get(i);
      if (!cell.isEmpty() && !record.has(names.get(i))) {
        record.set(
            names.get(i),
            cell.matches("0|-?[1-9]\\d{0,17}")
                ? record.numberNode(Long.parseLong(cell))
                : record.textNode(cell));
      }
    }
    return record;
  }

  /** One task a file. */
  private static Dataset<String> records(
      SparkSession spark, List<Source> sources, List<String> encodings, PartitionFolders folders) {
    SerializableConfiguration shipped = new SerializableConfiguration(Storage.settings(spark));
    List<byte[]> files =
        IntStream.range(0, sources.size())
            .mapToObj(i -> Sealed.seal(new Tuple2<>(sources.get(i), encodings.get(i))))
            .toList();
    JavaRDD<String> records =
        JavaSparkContext.fromSparkContext(spark.sparkContext())
            .parallelize(files, files.size())
            .flatMap(
                bytes -> {
                  Tuple2<Source, String> file = Sealed.open(bytes);
                  Source source = file._1();
                  List<String> cells = folders.values(source.path());
                  return new TransformIterator<JsonNode, String>(
                      new JsonRecords(
                          Source.closedWithTask(source.open(shipped.value())),
                          file._2(),
                          source.name()),
                      record ->
                          withFolders((ObjectNode) record, folders.names(), cells).toString());
                });
    return spark.createDataset(records.rdd(), Encoders.STRING());
  }
}
