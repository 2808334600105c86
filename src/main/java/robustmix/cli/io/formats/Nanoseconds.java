package robustmix.cli.io.formats;

import java.io.IOException;
import java.time.Instant;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.Type;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;
import robustmix.cli.io.Source;
import robustmix.spark.Columns;
import robustmix.spark.Storage;

/** Parquet's timestamps in nanoseconds, as pandas writes them. Spark reads them only as longs. */
final class Nanoseconds {
  private Nanoseconds() {}

  /** Reads them as ISO text, which keeps every digit and cannot be taken for a feature. */
  static Dataset<Row> read(SparkSession spark, DataFrameReader reader, List<Source> sources)
      throws IOException {
    // It must still be set when the query runs.
    spark.conf().set("spark.sql.legacy.parquet.nanosAsLong", true);
    Dataset<Row> table = reader.load(TypedTables.paths(sources));
    HadoopInputFile first =
        HadoopInputFile.fromPath(new Path(sources.get(0).path()), Storage.settings(spark));
    try (ParquetFileReader file = ParquetFileReader.open(first)) {
      for (Type field : file.getFileMetaData().getSchema().getFields()) {
        if (field.getLogicalTypeAnnotation() instanceof TimestampLogicalTypeAnnotation stamp
            && stamp.getUnit() == LogicalTypeAnnotation.TimeUnit.NANOS) {
          String zone = stamp.isAdjustedToUTC() ? "Z" : "";
          UDF1<@Nullable Long, @Nullable String> text =
              nanos ->
                  nanos == null
                      ? null
                      : Instant.EPOCH.plusNanos(nanos).toString().replace("Z", zone);
          table =
              table.withColumn(
                  field.getName(),
                  functions.udf(text, DataTypes.StringType).apply(Columns.named(field.getName())));
        }
      }
    }
    return table;
  }
}
