package robustmix.io;

import static org.apache.spark.sql.functions.base64;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.to_json;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.apache.commons.collections4.iterators.IteratorChain;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.function.MapFunction;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import robustmix.spark.Storage;

/**
 * Writes rows in their order, under headers that may be empty or repeat.
 *
 * @param rows with plain column names, one for each header
 */
public record TableWriter(Dataset<Row> rows, List<String> headers) {
  /** What a spreadsheet holds below its header. */
  public static final long ONE_FILE_ROWS = (1 << 20) - 1;

  /** Passes through the driver a partition at a time. */
  public void csvFile(Path file) throws IOException {
    Configuration configuration = Storage.settings(rows.sparkSession());
    try (Writer out =
        new BufferedWriter(
            new OutputStreamWriter(
                Storage.fileSystem(file, configuration).create(file, false),
                StandardCharsets.UTF_8))) {
      out.write(Csv.line(headers.stream()) + "\n");
      for (Iterator<String> lines = lines().toLocalIterator(); lines.hasNext(); ) {
        out.write(lines.next());
        out.write('\n');
      }
    }
  }

  /** Each part has the header, and the parts' names sort in the rows' order. */
  public void csvFolder(Path folder) {
    String header = Csv.line(headers.stream());
    MapPartitionsFunction<String, String> headed =
        lines -> new IteratorChain<>(List.of(header).iterator(), lines);
    lines().mapPartitions(headed, Encoders.STRING()).write().text(folder.toString());
  }

  public void parquet(Path folder) {
    rows.toDF(Table.distinct(headers).toArray(String[]::new)).write().parquet(folder.toString());
  }

  private Dataset<String> lines() {
    Column[] cells =
        Arrays.stream(rows.schema().fields()).map(TableWriter::asText).toArray(Column[]::new);
    return rows.select(cells).map((MapFunction<Row, String>) Csv::line, Encoders.STRING());
  }

  private static Column asText(StructField field) {
    DataType type = field.dataType();
    Column column = col(field.name());
    if (type instanceof ArrayType || type instanceof MapType || type instanceof StructType) {
      return to_json(column).as(field.name());
    }
    if (type.equals(DataTypes.BinaryType)) {
      return base64(column).as(field.name());
    }
    return type.equals(SQLDataTypes.VectorType()) ? column : column.cast(DataTypes.StringType);
  }
}
