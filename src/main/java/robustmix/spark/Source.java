package robustmix.spark;

import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.BinaryAttribute;
import org.apache.spark.ml.attribute.NominalAttribute;
import org.apache.spark.sql.catalyst.util.TypeUtils;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import robustmix.core.category.Cells;

/**
 * What Spark's schema says of one feature, which is a column or a slot of a vector.
 *
 * @param labels the names that its metadata gives the numbers from 0
 * @param unordered whether it is categorical by itself
 */
public record Source(DataType type, List<String> labels, boolean unordered)
    implements Serializable {
  static final Source NUMBER = new Source(DataTypes.DoubleType, List.of(), false);

  static Source of(StructField field) {
    return field.dataType() instanceof NumericType
        ? of(field.dataType(), Attribute.fromStructField(field))
        : new Source(field.dataType(), List.of(), !DateColumns.isTemporal(field.dataType()));
  }

  /** Buckets have an order, and the flags of a one-hot encoding no labels: both stay numbers. */
  static Source of(DataType type, Attribute attribute) {
    if (attribute instanceof NominalAttribute nominal) {
      return new Source(
          type,
          nominal.values().isDefined() ? List.of(nominal.values().get()) : List.of(),
          !nominal.isOrdinal().contains(true));
    }
    return attribute instanceof BinaryAttribute binary && binary.values().isDefined()
        ? new Source(type, List.of(binary.values().get()), true)
        : new Source(type, List.of(), false);
  }

  /** Whether its numbers only stand for text, labels or booleans. */
  boolean isNamed() {
    return isText() || !labels.isEmpty() || type.equals(DataTypes.BooleanType);
  }

  public boolean isText() {
    return type instanceof StringType;
  }

  /** Whether texts that are spelled differently may be equal, as under a case-blind collation. */
  boolean isCollated() {
    return isText() && !type.equals(DataTypes.StringType);
  }

  /** Spark's own, of its internal values. */
  Comparator<Object> order() {
    return TypeUtils.getInterpretedOrdering(type);
  }

  /** The name of a cell that was cast to text. */
  public String nameOf(String written) {
    return isText() ? written : Cells.nameOf(cell(Cells.numberOf(written)));
  }

  /** What a number in it stands for: a boolean, a label or itself. */
  Object cell(double number) {
    return type.equals(DataTypes.BooleanType)
        ? (Object) (number != 0)
        : number == Math.rint(number) && number >= 0 && number < labels.size()
            ? labels.get((int) number)
            : (Object) number;
  }
}
