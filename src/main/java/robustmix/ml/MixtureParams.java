package robustmix.ml;

import java.util.Arrays;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleArrayParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.param.StringArrayParam;

/**
 * The params that the estimators share with their model. An output column with an empty name is
 * left out.
 *
 * @param <S> the stage itself, which setters return
 */
public interface MixtureParams<S> extends Params {

  /** The input column: a dense or sparse vector, or an array of float or double. */
  default Param<String> featuresCol() {
    return Declare.text(
        this, "featuresCol", "features column: a vector, or an array of float or double");
  }

  /**
   * Numeric, boolean, date or timestamp columns, or for {@link AdaptiveMixture} text, which may
   * hold nulls, in place of {@link #featuresCol()}; none by default.
   */
  default StringArrayParam inputCols() {
    return new StringArrayParam(
        this, "inputCols", "numeric columns to use in place of featuresCol; empty for none");
  }

  /** The features with the conditional mean in each missing cell; left out by default. */
  default Param<String> imputedCol() {
    return Declare.text(
        this,
        "imputedCol",
        "optional output column: the features, with the conditional means in missing cells");
  }

  /** Each feature's part in the square of the distance; left out by default. */
  default Param<String> contributionsCol() {
    return Declare.text(
        this,
        "contributionsCol",
        "optional output column: each feature's part in the squared distance");
  }

  /** The likeliest cluster, 0 to k − 1, also for outliers. */
  default Param<String> predictionCol() {
    return Declare.text(
        this, "predictionCol", "output column: the likeliest cluster, also for outliers");
  }

  /** The posterior probability of each cluster. */
  default Param<String> probabilityCol() {
    return Declare.text(this, "probabilityCol", "output column: the probability of each cluster");
  }

  /** Whether the row is an outlier. */
  default Param<String> outlierCol() {
    return Declare.text(this, "outlierCol", "output column: whether the row is an outlier");
  }

  /** The least Mahalanobis distance from any cluster. */
  default Param<String> distanceCol() {
    return Declare.text(
        this, "distanceCol", "output column: the least Mahalanobis distance from any cluster");
  }

  /** The log of the mixture's density; left out by default. */
  default Param<String> logDensityCol() {
    return Declare.text(
        this, "logDensityCol", "optional output column: the log of the mixture's density");
  }

  /** How doubtful the row's assignment or trimming is: at most 0; left out by default. */
  default Param<String> bayesFactorCol() {
    return Declare.text(
        this,
        "bayesFactorCol",
        "optional output column: the log Bayes factor, near 0 where the decision is doubtful");
  }

  /** The share of a cluster that its ellipsoid holds; 0.999 by default. */
  default DoubleParam outlierLevel() {
    return Declare.number(
        this,
        "outlierLevel",
        "the share of a cluster inside its ellipsoid",
        "above 0 and below 1",
        level -> level > 0 && level < 1);
  }

  /** "ellipsoid", or "trimming", which is the default of the two methods that trim. */
  default Param<String> outlierRule() {
    return Declare.choice(
        this,
        "outlierRule",
        "whether an outlier is a row outside every ellipsoid, or one that the fit would trim",
        "ellipsoid",
        "trimming");
  }

  /**
   * For rows with null, NaN or infinite values: "error" (default), "skip", "keep" with nulls, or
   * "marginalize", which scores a row on the cells that it has.
   */
  default Param<String> handleInvalid() {
    return Declare.choice(
        this,
        "handleInvalid",
        "what to do with rows that hold null, NaN or infinite values; keep gives them null results,"
            + " and marginalize uses the cells that they have",
        "error",
        "skip",
        "keep",
        "marginalize");
  }

  /**
   * Numbers that mean "no value", such as -999. Such a cell is taken as a null; none by default.
   */
  default DoubleArrayParam missingValues() {
    return new DoubleArrayParam(
        this,
        "missingValues",
        "numbers that mean no value, such as -999; such a cell is taken as a null");
  }

  /** Empty unless they are set. */
  default double[] getMissingValues() {
    // Spark Connect cannot send an empty list, so NaN stands for it.
    return isDefined(missingValues())
        ? Arrays.stream(getOrDefault(missingValues())).filter(code -> !Double.isNaN(code)).toArray()
        : new double[0];
  }

  default S setMissingValues(double... values) {
    return with(missingValues(), values.clone());
  }

  /**
   * Whether a row is an outlier if it breaks a column that was constant, or an exact relation; by
   * default, only for {@link AdaptiveMixture}.
   */
  default BooleanParam flagBrokenRelations() {
    return new BooleanParam(
        this,
        "flagBrokenRelations",
        "flag the rows that break a column that was constant in training, or an exact linear"
            + " relation");
  }

  /**
   * A score for ranking anomalies, which also counts how rare and remote a row's cluster is; left
   * out by default.
   */
  default Param<String> outlierScoreCol() {
    return Declare.text(
        this,
        "outlierScoreCol",
        "optional output column: a score for ranking anomalies; larger is stranger");
  }

  /**
   * −log₁₀ of the share of regular rows that the model expects to be as strange: 3 for one in a
   * thousand. It means the same in every model. It is left out by default.
   */
  default Param<String> surpriseCol() {
    return Declare.text(
        this,
        "surpriseCol",
        "optional output column: -log10 of the share of regular rows expected to be as strange");
  }

  /**
   * Flags this share of the training rows by their score, and new rows by the same threshold; 0,
   * the default, for none.
   */
  default DoubleParam outlierShare() {
    return Declare.number(
        this,
        "outlierShare",
        "share of the training rows to flag by their outlier score; 0 to use outlierRule",
        "at least 0 and below 1",
        share -> share >= 0 && share < 1);
  }

  /** Empty unless they are set. */
  default String[] getInputCols() {
    return isDefined(inputCols()) ? Outputs.names(getOrDefault(inputCols())) : new String[0];
  }

  default String getImputedCol() {
    return getOrDefault(imputedCol());
  }

  default String getContributionsCol() {
    return getOrDefault(contributionsCol());
  }

  default S setInputCols(String... values) {
    return with(inputCols(), values.clone());
  }

  default S setImputedCol(String value) {
    return with(imputedCol(), value);
  }

  default S setContributionsCol(String value) {
    return with(contributionsCol(), value);
  }

  default String getOutlierScoreCol() {
    return getOrDefault(outlierScoreCol());
  }

  default String getSurpriseCol() {
    return getOrDefault(surpriseCol());
  }

  default double getOutlierShare() {
    return (Double) getOrDefault(outlierShare());
  }

  default S setOutlierScoreCol(String value) {
    return with(outlierScoreCol(), value);
  }

  default S setSurpriseCol(String value) {
    return with(surpriseCol(), value);
  }

  default S setOutlierShare(double value) {
    return with(outlierShare(), value);
  }

  default boolean getFlagBrokenRelations() {
    return (Boolean) getOrDefault(flagBrokenRelations());
  }

  default S setFlagBrokenRelations(boolean value) {
    return with(flagBrokenRelations(), value);
  }

  default String getFeaturesCol() {
    return getOrDefault(featuresCol());
  }

  default String getPredictionCol() {
    return getOrDefault(predictionCol());
  }

  default String getProbabilityCol() {
    return getOrDefault(probabilityCol());
  }

  default String getOutlierCol() {
    return getOrDefault(outlierCol());
  }

  default String getDistanceCol() {
    return getOrDefault(distanceCol());
  }

  default String getLogDensityCol() {
    return getOrDefault(logDensityCol());
  }

  default String getBayesFactorCol() {
    return getOrDefault(bayesFactorCol());
  }

  default double getOutlierLevel() {
    return (Double) getOrDefault(outlierLevel());
  }

  default String getOutlierRule() {
    return getOrDefault(outlierRule());
  }

  default String getHandleInvalid() {
    return getOrDefault(handleInvalid());
  }

  default S setFeaturesCol(String value) {
    return with(featuresCol(), value);
  }

  default S setPredictionCol(String value) {
    return with(predictionCol(), value);
  }

  default S setProbabilityCol(String value) {
    return with(probabilityCol(), value);
  }

  default S setOutlierCol(String value) {
    return with(outlierCol(), value);
  }

  default S setDistanceCol(String value) {
    return with(distanceCol(), value);
  }

  default S setLogDensityCol(String value) {
    return with(logDensityCol(), value);
  }

  default S setBayesFactorCol(String value) {
    return with(bayesFactorCol(), value);
  }

  default S setOutlierLevel(double value) {
    return with(outlierLevel(), value);
  }

  default S setOutlierRule(String value) {
    return with(outlierRule(), value);
  }

  default S setHandleInvalid(String value) {
    return with(handleInvalid(), value);
  }

  @SuppressWarnings("unchecked")
  private <T> S with(Param<T> param, T value) {
    set(param, value);
    return (S) this;
  }
}
