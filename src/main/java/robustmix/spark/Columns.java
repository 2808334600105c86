package robustmix.spark;

import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import robustmix.error.BadInputException;

/** Finds columns by their literal names, whatever dots or backticks those hold. */
public final class Columns {
  private Columns() {}

  public static Column named(String name) {
    return functions.col('`' + name.replace("`", "``") + '`');
  }

  /** Whether two names are one to the active session, by {@code spark.sql.caseSensitive}. */
  public static boolean same(String one, String other) {
    return SQLConf.get().caseSensitiveAnalysis() ? one.equals(other) : one.equalsIgnoreCase(other);
  }

  public static boolean has(StructType schema, String name) {
    return Arrays.stream(schema.fieldNames()).anyMatch(field -> same(field, name));
  }

  /**
   * The one field of this name.
   *
   * @param setting what the user set to this name
   */
  public static StructField find(StructType schema, String name, String setting) {
    List<StructField> matches =
        Arrays.stream(schema.fields()).filter(field -> same(field.name(), name)).toList();
    if (matches.size() != 1) {
      throw new BadInputException(
          "Column \"%s\" (%s) %s. The columns are: %s.",
          name,
          setting,
          matches.isEmpty() ? "does not exist" : "is ambiguous",
          String.join(", ", schema.fieldNames()));
    }
    return matches.get(0);
  }

  /** 1 if the name is empty. */
  public static Column weights(StructType schema, String name) {
    return name.isEmpty() ? functions.lit(1.0) : numeric(schema, name, "weightCol");
  }

  /** A numeric column, as doubles. */
  public static Column numeric(StructType schema, String name, String setting) {
    StructField field = find(schema, name, setting);
    if (!(field.dataType() instanceof NumericType)) {
      throw new BadInputException(
          "Column \"%s\" (%s) has type %s, but must be numeric.",
          name, setting, field.dataType().simpleString());
    }
    return named(field.name()).cast(DataTypes.DoubleType);
  }
}
