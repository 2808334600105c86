package robustmix.spark;

import static org.apache.spark.sql.types.DataTypes.DateType;
import static org.apache.spark.sql.types.DataTypes.DoubleType;
import static org.apache.spark.sql.types.DataTypes.IntegerType;
import static org.apache.spark.sql.types.DataTypes.LongType;
import static org.apache.spark.sql.types.DataTypes.TimestampNTZType;
import static org.apache.spark.sql.types.DataTypes.TimestampType;

import java.util.List;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import robustmix.model.feature.Dates;

/** From Spark's dates and times to days since 1970 began, and back, in any session's time zone. */
public final class DateColumns {
  private DateColumns() {}

  static boolean isTemporal(DataType type) {
    return List.of(DateType, TimestampType, TimestampNTZType).contains(type);
  }

  /** A column of any other type stays as it is. */
  static Column days(Column column, DataType type) {
    if (type.equals(TimestampType)) {
      return functions.unix_micros(column).divide(1e6).divide(Dates.SECONDS);
    }
    if (!isTemporal(type)) {
      return column;
    }
    Column days = functions.unix_date(column.cast(DateType)).cast(DoubleType);
    return type.equals(DateType)
        ? days
        : days.multiply(Dates.SECONDS)
            .plus(functions.hour(column).multiply(3600))
            .plus(functions.minute(column).multiply(60))
            .plus(functions.date_part(functions.lit("SECOND"), column).cast(DoubleType))
            .divide(Dates.SECONDS);
  }

  /** The dates are positions among these columns of days. NaN becomes null. */
  public static Dataset<Row> restored(Dataset<Row> numbers, List<String> columns, Dates dates) {
    Dataset<Row> table = numbers;
    for (int f = 0; f < columns.size(); f++) {
      if (dates.has(f)) {
        table = table.withColumn(columns.get(f), restored(Columns.named(columns.get(f)), f, dates));
      }
    }
    return table;
  }

  /** The same for the feature at one position, which stays as it is if it is no date. */
  public static Column restored(Column number, int position, Dates dates) {
    Column days = functions.nanvl(number, functions.lit(null).cast(DoubleType));
    return !dates.has(position)
        ? number
        : dates.days().contains(position)
            ? functions.date_from_unix_date(functions.rint(days).cast(IntegerType))
            : functions.timestamp_micros(
                functions.rint(days.multiply(1e6 * Dates.SECONDS)).cast(LongType));
  }
}
