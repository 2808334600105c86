package robustmix.cli.io.columns;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.attribute.NumericAttribute;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import robustmix.cli.io.Table;
import robustmix.cli.io.text.Amount;
import robustmix.cli.io.text.Numbers;
import robustmix.core.category.Categories;
import robustmix.core.category.Category;
import robustmix.core.category.Cells;
import robustmix.explain.describe.SqlColumn;
import robustmix.explain.report.FrameDigest;
import robustmix.model.feature.Dates;
import robustmix.model.feature.MissingValues;
import scala.collection.Seq;

/** The cells of a table that make a row's features and weight. A missing one becomes NaN. */
public final class FeatureColumns implements Serializable {
  private static final long serialVersionUID = 1L;
  public static final String FEATURES = "features";
  public static final String WEIGHT = "weight";

  /**
   * A column, or one element of a column of vectors (otherwise -1).
   *
   * @param type that of its levels or its dates; null for numbers
   */
  record Origin(
      String name, int position, int element, boolean decimalComma, @Nullable DataType type)
      implements Serializable {
    Origin(String name, int position, int element, boolean decimalComma) {
      this(name, position, element, decimalComma, null);
    }

    boolean isDate() {
      return DataTypes.DateType.equals(type) || DataTypes.TimestampType.equals(type);
    }

    boolean categorical() {
      return type != null && !isDate();
    }
  }

  private final List<Origin> sources;
  private final @Nullable Origin weight;
  private final Numbers numbers;
  private final Categories categories;
  private final MissingValues missing;

  /** For each file that ends in a row of totals, that row's line. */
  private final Map<String, Long> totalsRows;

  FeatureColumns(
      List<Origin> sources,
      @Nullable Origin weight,
      Numbers numbers,
      Map<String, Long> totalsRows,
      Categories categories,
      MissingValues missing) {
    this.categories = categories;
    this.missing = missing;
    this.totalsRows = totalsRows;
    this.sources = sources;
    this.weight = weight;
    this.numbers = numbers;
  }

  public List<String> names() {
    return sources.stream().map(Origin::name).toList();
  }

  public List<String> categorical() {
    return sources.stream().filter(Origin::categorical).map(Origin::name).toList();
  }

  /** Whether the rows to fit have a column for each feature, as categories and dates need. */
  public boolean isSpread() {
    return sources.stream().anyMatch(source -> source.type != null);
  }

  public Dates dates() {
    Function<DataType, List<Integer>> typed =
        type ->
            IntStream.range(0, sources.size())
                .filter(f -> type.equals(sources.get(f).type))
                .boxed()
                .toList();
    return new Dates(typed.apply(DataTypes.DateType), typed.apply(DataTypes.TimestampType));
  }

  /** Its categorical cells become the codes of a model's levels. */
  public FeatureColumns codedBy(Categories model) {
    return new FeatureColumns(sources, weight, numbers, totalsRows, model, missing);
  }

  /** Its {@link #values} then lack these numbers. */
  public FeatureColumns without(double... codes) {
    return new FeatureColumns(
        sources, weight, numbers, totalsRows, categories, new MissingValues(codes));
  }

  /** Of the weights in the rows to fit. */
  public String weightColumn() {
    return isSpread()
        ? Table.distinct(Stream.concat(names().stream(), Stream.of(WEIGHT)).toList())
            .get(sources.size())
        : WEIGHT;
  }

  /** A column for each feature, with dates as their days, and then the weights. */
  public StructType spreadSchema() {
    return new StructType(
            sources.stream()
                .map(
                    source ->
                        DataTypes.createStructField(
                            source.name,
                            source.type == null || source.isDate()
                                ? DataTypes.DoubleType
                                : source.type,
                            true))
                .toArray(StructField[]::new))
        .add(weightColumn(), DataTypes.DoubleType);
  }

  public Row spread(Row row) {
    Object[] cells = new Object[sources.size() + 1];
    for (int f = 0; f < sources.size(); f++) {
      cells[f] = sources.get(f).categorical() ? cell(row, f) : (Object) value(row, sources.get(f));
    }
    cells[sources.size()] = weight(row);
    return RowFactory.create(cells);
  }

  /** The text of a categorical feature; null if it is missing. */
  public @Nullable String level(Row row, int feature) {
    Origin source = sources.get(feature);
    Object cell = row.get(source.position);
    if (source.element >= 0 || cell instanceof Number) {
      double number = value(row, source);
      return Double.isNaN(number) ? null : Cells.nameOf(cell instanceof Long ? cell : number);
    }
    String text = cell == null ? "" : cell.toString().strip();
    return numbers.isMissing(text) && !isNone(text) ? null : text;
  }

  /** Among levels, "none" is one like any other. */
  static boolean isNone(String text) {
    return text.strip().equalsIgnoreCase("none");
  }

  /**
   * A categorical cell in its column's type. A file does not say whether a number is a label that
   * the fit saw or the code of one, so it is a label if it is spelled as one.
   */
  private @Nullable Object cell(Row row, int feature) {
    String text = level(row, feature);
    if (text == null || DataTypes.StringType.equals(sources.get(feature).type)) {
      return text;
    }
    Object typed = Cells.isBoolean(text) ? Boolean.valueOf(text) : (Object) Cells.numberOf(text);
    return categories
        .at(feature)
        .filter(known -> typed instanceof Double && !known.text() && known.levels().contains(text))
        .<Object>map(known -> known.codeOf(text))
        .orElse(typed);
  }

  /** The columns {@link #FEATURES}, with the features' names attached, and {@link #WEIGHT}. */
  StructType schema() {
    Attribute[] attributes =
        sources.stream()
            .map(source -> NumericAttribute.defaultAttr().withName(source.name))
            .toArray(Attribute[]::new);
    return new StructType()
        .add(new AttributeGroup(FEATURES, attributes).toStructField())
        .add(WEIGHT, DataTypes.DoubleType, false);
  }

  Row extract(Row row) {
    return extract(source -> value(row, source));
  }

  /** Without the rows of totals. */
  Iterator<Row> extract(Readings readings) {
    return IntStream.range(0, readings.rowsWithout(totalsRows))
        .mapToObj(
            row ->
                extract(
                    source ->
                        source.element < 0
                            ? present(readings.get(row, source.position, source.decimalComma))
                            : Double.NaN))
        .iterator();
  }

  private Row extract(ToDoubleFunction<Origin> cell) {
    return RowFactory.create(
        Vectors.dense(values(cell)), weight == null ? 1 : cell.applyAsDouble(weight));
  }

  public double[] values(Row row) {
    double[] values =
        values(source -> source.categorical() ? 0 : missing.masked(value(row, source)));
    for (Category column : categories.columns()) {
      Object cell = cell(row, column.position());
      boolean absent = cell instanceof Double code && Double.isNaN(missing.masked(code));
      values[column.position()] = cell == null || absent ? Double.NaN : column.codeOf(cell);
    }
    return values;
  }

  private double[] values(ToDoubleFunction<Origin> cell) {
    double[] values = new double[sources.size()];
    for (int f = 0; f < values.length; f++) {
      values[f] = cell.applyAsDouble(sources.get(f));
    }
    return values;
  }

  public double weight(Row row) {
    return weight == null ? 1 : value(row, weight);
  }

  public List<SqlColumn> sqlColumns() {
    return sources.stream()
        .map(
            source -> {
              String suffix = "[" + source.element + "]";
              boolean element = source.name.endsWith(suffix);
              return new SqlColumn(
                  source.name.substring(0, source.name.length() - (element ? suffix.length() : 0)),
                  element ? source.element : -1,
                  source.type == null ? SqlColumn.Type.NUMBER : FrameDigest.sqlType(source.type),
                  List.of(),
                  missing.codes());
            })
        .toList();
  }

  public boolean isWeighted() {
    return weight != null;
  }

  public boolean hasTotals() {
    return !totalsRows.isEmpty();
  }

  public boolean isTotals(Row row) {
    return Table.isAmong(row, totalsRows);
  }

  /** Whether a column of the table holds the weight, or a feature that was not left out. */
  boolean uses(int position) {
    Stream<Origin> used =
        IntStream.range(0, sources.size())
            .filter(f -> categories.at(f).filter(column -> column.levels().isEmpty()).isEmpty())
            .mapToObj(sources::get);
    return Stream.concat(used, Stream.ofNullable(weight))
        .anyMatch(source -> source.position == position);
  }

  private double value(Row row, Origin source) {
    return present(written(row, source));
  }

  private double present(double value) {
    return numbers.isMissing(value) ? Double.NaN : value;
  }

  private double written(Row row, Origin source) {
    Object cell = row.get(source.position);
    if (source.isDate()) {
      return cell == null || numbers.isMissing(cell.toString()) ? Double.NaN : Dates.numberOf(cell);
    }
    if (cell instanceof String text) {
      return numbers.isMissing(text) ? Double.NaN : Amount.parse(text, source.decimalComma);
    }
    if (cell instanceof Number number) {
      return number.doubleValue();
    }
    if (cell instanceof Vector vector) {
      // LIBSVM does not write a vector's length, so trailing zeros can be cut from a whole file.
      return source.element < vector.size()
          ? vector.apply(source.element)
          : cell instanceof SparseVector ? 0 : Double.NaN;
    }
    return cell instanceof Seq<?> array
            && source.element < array.length()
            && array.apply(source.element) instanceof Number number
        ? number.doubleValue()
        : Double.NaN;
  }
}
