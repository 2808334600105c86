package robustmix.spark;

import java.io.Serializable;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Column;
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
import robustmix.error.BadInputException;
import robustmix.mixture.Predictor;
import robustmix.mixture.Scorer;

/** A model applied to single rows, whether from Java or from Spark's generated code. */
public final class RowScorer implements Serializable {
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
          .add("outlierScore", DataTypes.DoubleType, false);

  private final Scorer scorer;
  private final int dimension;
  private final Features features;
  private final boolean failOnInvalid;
  private final boolean withScore;

  /** The outlier score costs more than the rest, so a column holds it only {@code withScore}. */
  public RowScorer(Scorer scorer, Features features, boolean failOnInvalid, boolean withScore) {
    this.scorer = scorer;
    this.dimension = scorer.dimension();
    this.features = features;
    this.failOnInvalid = failOnInvalid;
    this.withScore = withScore;
  }

  /**
   * A column of {@link #RESULT} structs, null where a row is invalid, or else without such rows.
   *
   * <p>It is a generator of one row or none. Catalyst copies a plain expression into each condition
   * that uses it, and pushes those below joins, to rows that are not in the input. It does neither
   * with a generator, and still pushes conditions on the input's own columns past it.
   */
  public Column results(boolean skipInvalid) {
    DataType type = DataTypes.createArrayType(RESULT, !failOnInvalid);
    return functions.explode(
        Invocation.of(
            this, skipInvalid ? "scoreOrSkip" : "score", type, Columns.named(features.column())));
  }

  /** Scores a row, which is not changed. An invalid one is always an error here. */
  public Scorer.Result predict(double[] values, boolean scored) {
    checkLength(values.length);
    double[] row = values.clone();
    int bad = Features.tame(row);
    if (bad >= 0) {
      throw new BadInputException(
          "The vector cannot be scored: %s.", features.fault(bad, row[bad]));
    }
    return scorer.score(row, scored);
  }

  /** Called by generated code. */
  public ArrayData scoreOrSkip(boolean isNull, Object cell) {
    double[] row = read(isNull, cell);
    return new GenericArrayData(row == null ? new Object[0] : new Object[] {result(row)});
  }

  /** Called by generated code. */
  public ArrayData score(boolean isNull, Object cell) {
    double[] row = read(isNull, cell);
    return new GenericArrayData(new Object[] {row == null ? null : result(row)});
  }

  private InternalRow result(double[] row) {
    Scorer.Result whole = scorer.score(row, withScore);
    Predictor.Prediction result = whole.prediction();
    Object[] vector = {
      (byte) 1, null, null, UnsafeArrayData.fromPrimitiveArray(result.probabilities())
    };
    return new GenericInternalRow(
        new Object[] {
          result.cluster(),
          new GenericInternalRow(vector),
          result.outlier(),
          result.distance(),
          result.logDensity(),
          result.bayesFactor(),
          whole.outlierScore()
        });
  }

  private double @Nullable [] read(boolean isNull, Object cell) {
    if (isNull) {
      return invalid("it is null");
    }
    checkLength(features.length(cell));
    double[] row = new double[dimension];
    features.read(cell, row);
    int bad = Features.firstUnusual(row) < 0 ? -1 : Features.tame(row);
    return bad < 0 ? row : invalid(features.fault(bad, row[bad]));
  }

  private double @Nullable [] invalid(String why) {
    if (failOnInvalid) {
      throw new BadInputException(
          "Column \"%s\" is invalid in some row: %s. Set handleInvalid to \"skip\" or \"keep\", or"
              + " fill it in.",
          features.column(), why);
    }
    return null;
  }

  private void checkLength(int length) {
    if (length != dimension) {
      throw new BadInputException(
          "Column \"%s\" has a vector of length %d, but the model has %d features.",
          features.column(), length, dimension);
    }
  }

  /** As shown in query plans. */
  @Override
  public String toString() {
    return "robustmix";
  }
}
