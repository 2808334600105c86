package robustmix.ml;

import com.esotericsoftware.kryo.DefaultSerializer;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import robustmix.fit.Plan;
import robustmix.method.median.MedianMethod;
import robustmix.method.median.MedianSolver;
import robustmix.method.median.VarianceSolver;
import robustmix.ml.saving.StageReader;
import robustmix.model.mixture.Family;
import robustmix.model.mixture.Student;
import robustmix.search.MedianRules;
import robustmix.search.Search;
import robustmix.spark.Sealed;

/**
 * A mixture of Gaussian, Student or Laplace clusters, fitted with geometric medians and median
 * covariation matrices (RGMM). With k = 1 it is a robust location and covariance in its own right.
 */
@DefaultSerializer(Sealed.ForKryo.class)
public final class MedianMixture extends MixtureEstimator<MedianMixture> {
  private static final long serialVersionUID = 1L;

  public MedianMixture() {
    this(Identifiable.randomUID("MedianMixture"));
  }

  public MedianMixture(String uid) {
    super(uid, false, Search.STARTS);
    setDefault(family(), "gaussian");
    setDefault(degreesOfFreedom(), 3.0);
    setDefault(solver(), "weiszfeld");
    setDefault(varianceSolver(), "fixedPoint");
    setDefault(initMode(), "auto");
  }

  /** The clusters' law: "gaussian" (default), "student" or "laplace". */
  public Param<String> family() {
    return Declare.choice(
        this, "family", "the law of the clusters", "gaussian", "student", "laplace");
  }

  /** Of Student clusters: above 2, and 3 by default. */
  public DoubleParam degreesOfFreedom() {
    return Declare.number(
        this,
        "degreesOfFreedom",
        "degrees of freedom of Student clusters",
        "above 2",
        value -> {
          Student.checkFreedom(value);
          return true;
        });
  }

  /** For the medians: "weiszfeld" (default), or "asg", the averaged stochastic gradient. */
  public Param<String> solver() {
    return Declare.choice(this, "solver", "solver for the medians", "weiszfeld", "asg");
  }

  /** For the covariances: "fixedPoint" (default), "gradient" or "robbinsMonro". */
  public Param<String> varianceSolver() {
    return Declare.choice(
        this,
        "varianceSolver",
        "solver that rebuilds the covariances",
        "fixedPoint",
        "gradient",
        "robbinsMonro");
  }

  /** The starts: "genie", "random", or "auto" (default), which tries both and seeded ones. */
  public Param<String> initMode() {
    return Declare.choice(
        this,
        "initMode",
        "kind of starts; auto tries all and keeps the best",
        "auto",
        "genie",
        "random");
  }

  public String getFamily() {
    return getOrDefault(family());
  }

  public double getDegreesOfFreedom() {
    return (Double) getOrDefault(degreesOfFreedom());
  }

  public String getSolver() {
    return getOrDefault(solver());
  }

  public String getVarianceSolver() {
    return getOrDefault(varianceSolver());
  }

  public String getInitMode() {
    return getOrDefault(initMode());
  }

  public MedianMixture setFamily(String value) {
    return assign(family(), value);
  }

  public MedianMixture setDegreesOfFreedom(double value) {
    return assign(degreesOfFreedom(), value);
  }

  public MedianMixture setSolver(String value) {
    return assign(solver(), value);
  }

  public MedianMixture setVarianceSolver(String value) {
    return assign(varianceSolver(), value);
  }

  public MedianMixture setInitMode(String value) {
    return assign(initMode(), value);
  }

  private MedianMethod medianMethod() {
    String law = getFamily();
    double freedom = getDegreesOfFreedom();
    return new MedianMethod(
        dimension -> Family.named(law, dimension, freedom),
        Declare.constant(MedianSolver.class, getSolver()),
        Declare.constant(VarianceSolver.class, getVarianceSolver()));
  }

  @Override
  Plan plan(int dimension, double rows) {
    return new Plan(
        new MedianRules(medianMethod(), Declare.constant(MedianRules.Init.class, getInitMode())));
  }

  @Override
  String methodName() {
    return "median";
  }

  public static MLReader<MedianMixture> read() {
    return StageReader.ofParams(MedianMixture.class, MedianMixture::new);
  }

  public static MedianMixture load(String path) {
    return read().load(path);
  }
}
