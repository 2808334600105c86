package robustmix.spark;

import java.io.Serializable;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeArrayData;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.catalyst.util.GenericArrayData;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import robustmix.core.math.Point;
import robustmix.error.BadInputException;
import robustmix.fit.Limits;
import robustmix.model.mixture.ModelScorer;
import robustmix.model.mixture.PointScorer;

/** A model applied to single rows, whether from Java or from Spark's generated code. */
public final class ResultFunction implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The fields of a result, in order. */
  public static final StructType RESULT =
      new StructType()
          .add("prediction", DataTypes.IntegerType, false)
          .add("probability", SQLDataTypes.VectorType(), false)
          .add("outlier", DataTypes.BooleanType, false)
          .add("distance", DataTypes.DoubleType, false)
          .add("logDensity", DataTypes.DoubleType, false)
          .add("bayesFactor", DataTypes.DoubleType, false)
          .add("outlierScore", DataTypes.DoubleType, false)
          .add("imputed", SQLDataTypes.VectorType(), false)
          .add("contributions", SQLDataTypes.VectorType(), false)
          .add("surprise", DataTypes.DoubleType, false);

  private static final InternalRow EMPTY = vector(new double[0]);

  private final ModelScorer scorer;
  private final int dimension;
  private final Features features;
  private final Invalid invalid;
  private final ModelScorer.Extras extras;

  /** The fields of the extras that are not wanted hold NaN or empty vectors. */
  public ResultFunction(
      ModelScorer scorer, Features features, Invalid invalid, ModelScorer.Extras extras) {
    this.scorer = scorer;
    this.dimension = scorer.dimension();
    this.features = features;
    this.invalid = invalid;
    this.extras = extras;
  }

  /**
   * Appends a column of {@link #RESULT} structs, null where a row is invalid, or else drops such
   * rows.
   *
   * <p>It is a generator of one row or none. Catalyst copies a plain expression into each condition
   * that uses it, and pushes those below joins, to rows that are not in the input. It does neither
   * with a generator, and still pushes conditions on the input's own columns past it. Continuous
   * processing takes no generator, but no join either.
   */
  public Dataset<Row> appendResults(Dataset<?> dataset, String name) {
    return appendResults(dataset, name, this, features.expression(), invalid);
  }

  /** The same by any object that has the two methods that generated code calls. */
  static Dataset<Row> appendResults(
      Dataset<?> dataset, String name, Object function, Column cell, Invalid invalid) {
    boolean nullable = invalid != Invalid.ERROR;
    Column all = functions.col("*");
    if (Invocation.mayRunContinuously(dataset)) {
      Column result = Invocation.of(function, "scoreOrNull", RESULT, nullable, cell);
      Dataset<Row> scored = dataset.select(all, result.as(name));
      return invalid == Invalid.SKIP ? scored.filter(functions.col(name).isNotNull()) : scored;
    }
    DataType type = DataTypes.createArrayType(RESULT, nullable);
    Column results = Invocation.of(function, "score", type, false, cell);
    return dataset.select(all, functions.explode(results).as(name));
  }

  /** Scores a row, which is not changed. One that can have no results is always an error here. */
  public ModelScorer.Result predict(double[] values, ModelScorer.Extras wanted) {
    checkLength(values.length);
    double[] row = values.clone();
    features.recoding().mask(row);
    String fault = fault(row);
    if (fault != null) {
      throw new BadInputException("The vector cannot be scored: %s.", fault);
    }
    return scorer.score(row, wanted);
  }

  /** Called by generated code. */
  public ArrayData score(boolean isNull, @Nullable Object cell) {
    InternalRow result = scoreOrNull(isNull, cell);
    return new GenericArrayData(
        result == null && invalid == Invalid.SKIP ? new Object[0] : new Object[] {result});
  }

  /** Called by generated code. */
  public @Nullable InternalRow scoreOrNull(boolean isNull, @Nullable Object cell) {
    double[] row = read(isNull, cell);
    return row == null ? null : result(row);
  }

  private InternalRow result(double[] row) {
    ModelScorer.Result whole = scorer.score(row, extras);
    PointScorer.Prediction result = whole.prediction();
    return new GenericInternalRow(
        new Object[] {
          result.cluster(),
          vector(result.probabilities()),
          result.outlier(),
          result.distance(),
          result.logDensity(),
          result.bayesFactor(),
          whole.outlierScore(),
          optional(whole.imputed()),
          optional(whole.contributions()),
          whole.surprise()
        });
  }

  private static InternalRow optional(@Nullable Point values) {
    return values == null ? EMPTY : vector(values.toArray());
  }

  private static InternalRow vector(double[] values) {
    return new GenericInternalRow(
        new Object[] {(byte) 1, null, null, UnsafeArrayData.fromPrimitiveArray(values)});
  }

  /** The features at position 0 of a row, as they were given; all NaN if that is null. */
  public double[] values(InternalRow source) {
    return source.isNullAt(0)
        ? Point.of(dimension, f -> Double.NaN).toArray()
        : copy(features.cell(source));
  }

  /** Null if the row, which is not changed, can have no results. */
  public ModelScorer.@Nullable Result scoreIfValid(double[] values) {
    double[] row = checked(values.clone());
    return row == null ? null : scorer.score(row, extras);
  }

  private double @Nullable [] read(boolean isNull, @Nullable Object cell) {
    return isNull || cell == null ? invalid("it is null") : checked(copy(cell));
  }

  private double[] copy(Object cell) {
    checkLength(features.length(cell));
    double[] row = new double[dimension];
    features.read(cell, row);
    return row;
  }

  private double @Nullable [] checked(double[] row) {
    String fault = fault(row);
    return fault == null ? row : invalid(fault);
  }

  /** Tames a row, and says why it can have no results, if so. */
  private @Nullable String fault(double[] row) {
    if (Limits.firstUnusual(row) < 0) {
      return null;
    }
    int bad = Limits.tame(row, invalid == Invalid.MARGINALIZE);
    return bad >= 0
        ? features.fault(bad, row[bad])
        : scorer.canScore(row) ? null : "it has none of the features that distances use";
  }

  private double @Nullable [] invalid(String why) {
    if (invalid == Invalid.ERROR) {
      throw new BadInputException(
          "%s is invalid in some row: %s. Set handleInvalid to \"skip\", \"keep\" or"
              + " \"marginalize\", or fill it in.",
          features.subject(), why);
    }
    return null;
  }

  private void checkLength(int length) {
    if (length != dimension) {
      throw new BadInputException(
          "%s has a vector of length %d, but the model has %d features.",
          features.subject(), length, dimension);
    }
  }

  /** As shown in query plans. */
  @Override
  public String toString() {
    return "robustmix";
  }
}
