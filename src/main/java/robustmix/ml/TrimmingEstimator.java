package robustmix.ml;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.apache.spark.ml.param.DoubleArrayParam;
import org.apache.spark.ml.param.DoubleParam;
import robustmix.fit.Data;
import robustmix.fit.Plan;
import robustmix.fit.Settings;
import robustmix.method.trimming.Restriction;
import robustmix.method.trimming.TrimmingMethod;
import robustmix.search.TrimmingCurves;
import robustmix.search.TrimmingRules;

/**
 * The params of the two methods that leave out a given share of the rows.
 *
 * @param <E> the estimator itself, which setters return
 */
public abstract class TrimmingEstimator<E extends TrimmingEstimator<E>>
    extends MixtureEstimator<E> {
  private static final long serialVersionUID = 1L;

  TrimmingEstimator(String uid) {
    super(uid, true, TrimmingRules.STARTS);
    setDefault(trim(), 0.05);
    setDefault(ratio(), 12.0);
    setDefault(trimCandidates(), new double[0]);
  }

  abstract TrimmingMethod method();

  @Override
  Plan plan(int dimension, double rows) {
    return new Plan(new TrimmingRules(method()));
  }

  /** The share of the rows to leave out: at least 0 and below 1, and 0.05 by default. */
  public final DoubleParam trim() {
    return Declare.number(
        this,
        "trim",
        "share of the rows to leave out",
        "at least 0 and below 1",
        TrimmingEstimator::isTrim);
  }

  /** The bound on the greatest eigenvalue or determinant over the least; 12 by default. */
  public final DoubleParam ratio() {
    return Declare.number(
        this,
        "ratio",
        "bound on the clusters' greatest eigenvalue, or determinant, over their least",
        "at least 1",
        value -> {
          Restriction.checkRatio(value);
          return true;
        });
  }

  /** The trims of {@link RobustMixtureSummary#trimmingCurves()}; they do not change the model. */
  public final DoubleArrayParam trimCandidates() {
    return new DoubleArrayParam(
        this,
        "trimCandidates",
        "trims for the summary's table of the objective against k and trim; they do not change the"
            + " model",
        new Declare.Check<double[]>(
            "trimCandidates",
            "trims",
            trims -> Arrays.stream(trims).allMatch(TrimmingEstimator::isTrim)));
  }

  private static boolean isTrim(double value) {
    TrimmingMethod.checkTrim(value);
    return true;
  }

  public double getTrim() {
    return (Double) getOrDefault(trim());
  }

  public double getRatio() {
    return (Double) getOrDefault(ratio());
  }

  public double[] getTrimCandidates() {
    return getOrDefault(trimCandidates()).clone();
  }

  public E setTrim(double value) {
    return assign(trim(), value);
  }

  public E setRatio(double value) {
    return assign(ratio(), value);
  }

  public E setTrimCandidates(double... values) {
    return assign(trimCandidates(), values.clone());
  }

  @Override
  List<TrimmingCurves.Entry> curves(Data data, Settings settings) {
    return TrimmingCurves.of(
        method(),
        settings.task(data, Collections.max(settings.candidates())),
        settings.candidates(),
        getTrimCandidates(),
        data.map().units());
  }
}
