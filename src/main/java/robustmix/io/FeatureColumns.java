package robustmix.io;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.attribute.NumericAttribute;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import scala.collection.Seq;

/** The cells of a table that make a row's features and weight. A missing one becomes NaN. */
public final class FeatureColumns implements Serializable {
  private static final long serialVersionUID = 1L;
  public static final String FEATURES = "features";
  public static final String WEIGHT = "weight";

  /** Marks the rows of totals, whose features are all 0. */
  static final String TOTALS = "totals";

  /** A column, or one element of a column of vectors (otherwise -1). */
  record Origin(String name, int position, int element, boolean decimalComma)
      implements Serializable {}

  private final List<Origin> sources;
  private final @Nullable Origin weight;
  private final Numbers numbers;

  /** For each file that ends in a row of totals, that row's line. */
  private final Map<String, Long> totalsRows;

  FeatureColumns(
      List<Origin> sources,
      @Nullable Origin weight,
      Numbers numbers,
      Map<String, Long> totalsRows) {
    this.totalsRows = totalsRows;
    this.sources = sources;
    this.weight = weight;
    this.numbers = numbers;
  }

  public List<String> names() {
    return sources.stream().map(Origin::name).toList();
  }

  /** The columns {@link #FEATURES}, with the features' names attached, and {@link #WEIGHT}. */
  public Dataset<Row> extract(Dataset<Row> rows) {
    return assemble(rows, 0).filter("not " + TOTALS);
  }

  int totalsRows() {
    return totalsRows.size();
  }

  /** The table's own columns in the input's order, and then those two and {@link #TOTALS}. */
  public Dataset<Row> appendTo(Table table) {
    return assemble(table.ordered(), table.width());
  }

  private Dataset<Row> assemble(Dataset<Row> rows, int kept) {
    Attribute[] attributes =
        sources.stream()
            .map(source -> NumericAttribute.defaultAttr().withName(source.name))
            .toArray(Attribute[]::new);
    StructType schema =
        new StructType(Arrays.copyOf(rows.schema().fields(), kept))
            .add(new AttributeGroup(FEATURES, attributes).toStructField())
            .add(WEIGHT, DataTypes.DoubleType, false)
            .add(TOTALS, DataTypes.BooleanType, false);
    JavaRDD<Row> assembled =
        rows.javaRDD()
            .map(
                row -> {
                  Object[] cells = new Object[kept + 3];
                  boolean totals = Table.isAmong(row, totalsRows);
                  cells[kept + 2] = totals;
                  for (int i = 0; i < kept; i++) {
                    cells[i] = row.get(i);
                  }
                  cells[kept] =
                      Vectors.dense(
                          sources.stream()
                              .mapToDouble(source -> totals ? 0 : value(row, source))
                              .toArray());
                  cells[kept + 1] = weight == null ? 1 : value(row, weight);
                  return RowFactory.create(cells);
                });
    return rows.sparkSession().createDataFrame(assembled, schema);
  }

  private double value(Row row, Origin source) {
    Object cell = row.get(source.position);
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
