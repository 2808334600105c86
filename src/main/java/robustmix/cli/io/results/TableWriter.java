package robustmix.cli.io.results;

import static org.apache.spark.sql.functions.base64;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.to_json;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import robustmix.cli.io.Table;

/**
 * Writes rows in their order, under headers that may be empty or repeat.
 *
 * @param rows with plain column names, one for each header
 */
public record TableWriter(Dataset<Row> rows, List<String> headers) {
  /** What a spreadsheet holds below its header. */
  public static final long ONE_FILE_ROWS = (1 << 20) - 1;

  public void csvFile(Path file) throws IOException {
    csv().file(file);
  }

  public void csvFolder(Path folder) {
    csv().folder(folder);
  }

  public void parquet(Path folder) {
    rows.toDF(Table.distinct(headers).toArray(String[]::new)).write().parquet(folder.toString());
  }

  private CsvWriter csv() {
    Column[] cells =
        Arrays.stream(rows.schema().fields()).map(TableWriter::asText).toArray(Column[]::new);
    return new CsvWriter(rows.sparkSession(), rows.select(cells).javaRDD().map(Csv::line), headers);
  }

  public static Column asText(StructField field) {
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
