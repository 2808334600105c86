package robustmix.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import robustmix.core.category.Categories;
import robustmix.core.category.Category;
import robustmix.error.BadInputException;
import robustmix.model.feature.Dates;
import robustmix.model.feature.MissingValues;
import scala.Option;

/**
 * A column of features, and how to read its cells in Spark's internal form, which spares making a
 * vector for every row.
 *
 * @param names from the column's ML attributes; empty if it has none. Or the columns, if each is a
 *     feature.
 * @param sources of each feature; empty if the schema says nothing of them
 */
public record Features(
    String column,
    Layout layout,
    List<String> names,
    List<Source> sources,
    Categories categories,
    Recoding recoding)
    implements Serializable {
  public Features(String column, Layout layout, List<String> names) {
    this(column, layout, names, List.of());
  }

  private Features(String column, Layout layout, List<String> names, List<Source> sources) {
    this(column, layout, names, sources, Categories.NONE, Recoding.NONE);
  }

  /** The fields of a vector's struct: type (0 sparse, 1 dense), size, indices, values. */
  static final int VECTOR_FIELDS = 4;

  /** The supported column types. */
  public enum Layout {
    VECTOR,
    DOUBLES,
    FLOATS,

    /** Several columns. */
    COLUMNS
  }

  /** From several columns if any are named, and otherwise from one. */
  public static Features of(StructType schema, String column, List<String> columns) {
    if (columns.isEmpty()) {
      return of(schema, column);
    }
    Set<String> seen = new LinkedHashSet<>();
    List<Source> sources = new ArrayList<>();
    for (String name : columns) {
      StructField field = Columns.find(schema, name, "inputCols");
      if (!(field.dataType() instanceof NumericType
          || field.dataType() instanceof StringType
          || DateColumns.isTemporal(field.dataType())
          || field.dataType().equals(DataTypes.BooleanType))) {
        throw new BadInputException(
            "Column \"%s\" (inputCols) has type %s, but must be numeric or boolean, a date or a"
                + " timestamp, or for AdaptiveMixture text. A vector goes in featuresCol.",
            name, field.dataType().simpleString());
      }
      if (!seen.add(field.name())) {
        throw new BadInputException("Column \"%s\" is in inputCols twice.", name);
      }
      sources.add(Source.of(field));
    }
    return new Features("inputCols", Layout.COLUMNS, List.copyOf(seen), List.copyOf(sources));
  }

  public Source source(int feature) {
    return feature < sources.size() ? sources.get(feature) : Source.NUMBER;
  }

  /** In a model's order, if a vector has the same names in another. */
  public Features inOrderOf(List<String> known) {
    Set<String> distinct = Set.copyOf(names);
    if (layout != Layout.VECTOR
        || names.equals(known)
        || distinct.size() != names.size()
        || known.size() != names.size()
        || !distinct.equals(Set.copyOf(known))) {
      return this;
    }
    List<Integer> order = known.stream().map(names::indexOf).toList();
    return new Features(
        column,
        layout,
        known,
        order.stream().map(sources::get).toList(),
        categories,
        new Recoding(order, Map.of(), recoding.missing(), Set.of()));
  }

  /** With these numbers as missing cells. */
  public Features without(double... codes) {
    return recoded(categories, recoding.relabelled(), new MissingValues(codes));
  }

  /** For vectors that hold the codes of these categories already. */
  public Features codedBy(Categories others) {
    return recoded(others, Map.of(), recoding.missing());
  }

  private Features recoded(
      Categories others, Map<Integer, LevelReader> relabelled, MissingValues missing) {
    Set<Integer> named =
        Stream.concat(
                others.columns().stream().filter(Category::text).map(Category::position),
                IntStream.range(0, sources.size()).filter(f -> source(f).isNamed()).boxed())
            .collect(Collectors.toSet());
    return new Features(
        column,
        layout,
        names,
        sources,
        others,
        new Recoding(recoding.order(), relabelled, missing, named));
  }

  /** Those that are no categories. */
  public Dates dates() {
    List<Integer> all =
        IntStream.range(0, sources.size())
            .filter(f -> DateColumns.isTemporal(source(f).type()) && categories.at(f).isEmpty())
            .boxed()
            .toList();
    Predicate<Integer> isDay = f -> source(f).type().equals(DataTypes.DateType);
    return new Dates(
        all.stream().filter(isDay).toList(), all.stream().filter(isDay.negate()).toList());
  }

  /** All text must be among them. */
  public Features with(Categories others) {
    for (int f = 0; f < names.size(); f++) {
      if (source(f).isText() && others.at(f).isEmpty()) {
        throw new BadInputException(
            "Column \"%s\" (inputCols) has type string, but must be numeric or boolean. Categories"
                + " need a fit of AdaptiveMixture that has them. If it holds numbers, cast it.",
            names.get(f));
      }
    }
    Map<Integer, LevelReader> relabelled = new HashMap<>();
    others.columns().stream()
        .filter(each -> !goesAsText(each))
        .forEach(each -> relabelled.put(each.position(), reader(each)));
    relabelled.values().removeIf(reader -> !reader.renumbers());
    return recoded(others, relabelled, recoding.missing());
  }

  LevelReader reader(Category category) {
    return new LevelReader(category, source(category.position()), layout != Layout.COLUMNS);
  }

  boolean goesAsText(Category category) {
    return layout == Layout.COLUMNS && (category.text() || source(category.position()).isText());
  }

  /** The positions of the categories, if they are columns of their own and so have a text. */
  public List<Integer> categoricalColumns() {
    return layout == Layout.COLUMNS
        ? categories.columns().stream().map(Category::position).toList()
        : List.of();
  }

  /** A row's features as one cell. */
  public Column expression() {
    return layout == Layout.COLUMNS
        ? functions.array(
            IntStream.range(0, names.size()).mapToObj(this::number).toArray(Column[]::new))
        : Columns.named(column);
  }

  /** Text becomes its level's code, or null while the levels are unknown. */
  private Column number(int feature) {
    return categories
        .at(feature)
        .filter(this::goesAsText)
        .map(
            own -> Invocation.of(reader(own), "ofText", DataTypes.DoubleType, false, text(feature)))
        .orElseGet(
            () ->
                (source(feature).isText() ? functions.lit(null) : cell(feature))
                    .cast(DataTypes.DoubleType));
  }

  /** One of several columns, as text. */
  Column text(int feature) {
    return source(feature).isText() ? cell(feature) : cell(feature).cast(DataTypes.StringType);
  }

  private Column cell(int feature) {
    return DateColumns.days(Columns.named(names.get(feature)), source(feature).type());
  }

  public void checkWidth(int width, int ofModel) {
    if (width != ofModel) {
      throw new BadInputException(
          "%s has vectors of length %d, but the model has %d features.", subject(), width, ofModel);
    }
  }

  /** For the start of a message. */
  public String subject() {
    return layout == Layout.COLUMNS ? "inputCols" : "Column \"" + column + "\"";
  }

  public static Features of(StructType schema, String column) {
    StructField field = Columns.find(schema, column, "featuresCol");
    if (field.dataType().equals(SQLDataTypes.VectorType())) {
      Option<Attribute[]> attributes = AttributeGroup.fromStructField(field).attributes();
      List<Attribute> slots = attributes.isDefined() ? List.of(attributes.get()) : List.of();
      return new Features(
          field.name(),
          Layout.VECTOR,
          slots.stream().allMatch(each -> each.name().isDefined())
              ? slots.stream().map(each -> each.name().get()).toList()
              : List.of(),
          slots.stream().map(each -> Source.of(DataTypes.DoubleType, each)).toList());
    }
    if (field.dataType() instanceof ArrayType array) {
      boolean floats = array.elementType().equals(DataTypes.FloatType);
      if (floats || array.elementType().equals(DataTypes.DoubleType)) {
        return new Features(field.name(), floats ? Layout.FLOATS : Layout.DOUBLES, List.of());
      }
    }
    throw new BadInputException(
        "Column \"%s\" (featuresCol) has type %s, but must be a spark.ml vector or an array of"
            + " float or double. For numeric columns, set inputCols or use VectorAssembler.",
        column, field.dataType().simpleString());
  }

  /** A feature's name for messages: its own, or else like {@code features[2]}. */
  public String name(int feature) {
    return feature < names.size() ? names.get(feature) : column + "[" + feature + "]";
  }

  /** The cell at position 0 of a row in which it is not null. */
  Object cell(InternalRow row) {
    return layout == Layout.VECTOR ? row.getStruct(0, VECTOR_FIELDS) : row.getArray(0);
  }

  int length(Object cell) {
    if (cell instanceof InternalRow vector) {
      return vector.getByte(0) == 0 ? vector.getInt(1) : vector.getArray(3).numElements();
    }
    return ((ArrayData) cell).numElements();
  }

  /** Copies a cell of the right length; a null element becomes NaN. */
  void read(Object cell, double[] out) {
    copy(cell, out);
    recoding.apply(out);
  }

  private void copy(Object cell, double[] out) {
    if (!(cell instanceof InternalRow vector)) {
      ArrayData array = (ArrayData) cell;
      for (int f = 0; f < out.length; f++) {
        out[f] =
            array.isNullAt(f)
                ? Double.NaN
                : layout == Layout.FLOATS ? array.getFloat(f) : array.getDouble(f);
      }
      return;
    }
    ArrayData values = vector.getArray(3);
    if (vector.getByte(0) == 0) {
      ArrayData indices = vector.getArray(2);
      Arrays.fill(out, 0);
      for (int i = 0; i < indices.numElements(); i++) {
        out[indices.getInt(i)] = values.getDouble(i);
      }
    } else {
      for (int f = 0; f < out.length; f++) {
        out[f] = values.getDouble(f);
      }
    }
  }

  /** What is wrong with a value that is not finite. */
  String fault(int feature, double value) {
    String what =
        Double.isNaN(value)
            ? (layout == Layout.VECTOR ? "NaN" : "null or NaN")
                + (recoding.missing().isEmpty() ? "" : " or one of missingValues")
            : "infinite";
    return "\"" + name(feature) + "\" is " + what;
  }
}
