package robustmix.spark.groups;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.catalyst.analysis.TypeCoercion;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.AtomicType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import robustmix.error.BadInputException;
import robustmix.error.Words;
import robustmix.spark.Columns;
import scala.Option;

/**
 * The columns whose values make a group. They are compared as Spark's {@code groupBy} does, so null
 * is a value like any other. In our own tables they go by their positions.
 */
public record Keys(StructType schema) {
  public static Keys of(StructType input, List<String> names) {
    if (names.isEmpty()) {
      throw new BadInputException("groupCols is empty. Name the columns that make a group.");
    }
    StructType schema = new StructType();
    for (String name : names) {
      StructField field = Columns.find(input, name, "groupCols");
      if (!(field.dataType() instanceof AtomicType)
          || field.dataType().typeName().equals("variant")) {
        throw new BadInputException(
            "Column \"%s\" (groupCols) has type %s, but must hold single values such as text,"
                + " numbers or dates.",
            name, field.dataType().simpleString());
      }
      if (Columns.has(schema, name)) {
        throw new BadInputException("Column \"%s\" is in groupCols twice.", name);
      }
      schema = schema.add(field.name(), field.dataType());
    }
    return new Keys(schema);
  }

  public int size() {
    return schema.size();
  }

  static String name(int position) {
    return "robustmix_key" + position;
  }

  /** By their positions. */
  StructType own() {
    return new StructType(
        IntStream.range(0, size())
            .mapToObj(i -> DataTypes.createStructField(name(i), type(i), true))
            .toArray(StructField[]::new));
  }

  Stream<Column> columns() {
    return IntStream.range(0, size()).mapToObj(i -> functions.col(name(i)));
  }

  DataType type(int position) {
    return schema.fields()[position].dataType();
  }

  /**
   * The types in which these meet another table's: numbers as the wider, and else text if either
   * is.
   */
  public Keys meeting(Keys others) {
    if (others.size() != size()) {
      throw new BadInputException(
          "groupCols names %d columns, but the fit had %d.", others.size(), size());
    }
    StructType common = new StructType();
    for (int i = 0; i < size(); i++) {
      DataType own = type(i);
      DataType other = others.type(i);
      Option<DataType> wider =
          own instanceof NumericType && other instanceof NumericType
              ? TypeCoercion.findWiderTypeForTwo(own, other)
              : Option.empty();
      if (!own.equals(other)
          && wider.isEmpty()
          && !(own instanceof StringType || other instanceof StringType)) {
        throw new BadInputException(
            "Column \"%s\" (groupCols) has type %s, but had %s in the fit. Cast it.",
            others.schema.fields()[i].name(), other.simpleString(), own.simpleString());
      }
      common =
          common.add(
              schema.fields()[i].name(),
              wider.isDefined() ? wider.get() : own instanceof StringType ? own : other);
    }
    return new Keys(common);
  }

  /** A user's columns, in these types. */
  public List<Column> in(List<String> names) {
    return IntStream.range(0, size())
        .mapToObj(i -> Columns.named(names.get(i)).cast(type(i)))
        .toList();
  }

  /** Whether one of our own rows has this key. A value may be given as its text. */
  Column are(List<? extends @Nullable Object> key) {
    if (key.size() != size()) {
      throw new BadInputException(
          "A key has a value for each of %s, but %d were given.",
          Words.list(List.of(schema.fieldNames())), key.size());
    }
    return equal(
        columns().toList(),
        IntStream.range(0, size())
            .mapToObj(
                i -> {
                  Column value = functions.lit(key.get(i));
                  return key.get(i) instanceof String || type(i) instanceof StringType
                      ? value.cast(type(i))
                      : value;
                })
            .toList());
  }

  static Column equal(List<Column> some, List<Column> others) {
    return IntStream.range(0, some.size())
        .mapToObj(i -> some.get(i).eqNullSafe(others.get(i)))
        .reduce(Column::and)
        .orElseThrow();
  }
}
