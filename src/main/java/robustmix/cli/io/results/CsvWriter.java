package robustmix.cli.io.results;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.Iterator;
import java.util.List;
import org.apache.commons.collections4.iterators.IteratorChain;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.SparkSession;
import robustmix.spark.Storage;

/** Writes lines of CSV in their order, under headers that may be empty or repeat. */
record CsvWriter(SparkSession spark, JavaRDD<String> lines, List<String> headers) {
  /** Passes through the driver a partition at a time. */
  void file(Path file) throws IOException {
    try (Writer out =
        new BufferedWriter(
            new OutputStreamWriter(
                Storage.fileSystem(file, Storage.settings(spark)).create(file, false),
                StandardCharsets.UTF_8))) {
      out.write(Csv.line(headers.stream()) + "\n");
      for (Iterator<String> each = lines.toLocalIterator(); each.hasNext(); ) {
        out.write(each.next());
        out.write('\n');
      }
    }
  }

  /** Each part has the header, and the parts' names sort in the rows' order. */
  void folder(Path folder) {
    String header = Csv.line(headers.stream());
    JavaRDD<String> headed =
        lines.mapPartitions(part -> new IteratorChain<>(List.of(header).iterator(), part));
    spark.createDataset(headed.rdd(), Encoders.STRING()).write().text(folder.toString());
  }
}
