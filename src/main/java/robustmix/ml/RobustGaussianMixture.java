package robustmix.ml;

import com.esotericsoftware.kryo.DefaultSerializer;
import java.util.Optional;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import robustmix.fit.Plan;
import robustmix.method.adaptive.AdaptiveMethod;
import robustmix.method.em.EmOptions;
import robustmix.method.sestimator.PublishedMethod;
import robustmix.method.sestimator.RefinedMethod;
import robustmix.ml.saving.StageReader;
import robustmix.search.AdaptiveSearch;
import robustmix.search.CoreSearch;
import robustmix.search.PublishedRules;
import robustmix.search.Search;
import robustmix.spark.Sealed;

/**
 * A Gaussian mixture fitted with S-estimators (RMBC). It needs no contamination level, and flags
 * whatever lies outside the clusters' Gaussian cores.
 *
 * <pre>{@code
 * RobustMixtureModel model = new RobustGaussianMixture().setK(3).fit(data);
 * model.transform(data).filter("outlier").show();
 * }</pre>
 */
@DefaultSerializer(Sealed.ForKryo.class)
public final class RobustGaussianMixture extends MixtureEstimator<RobustGaussianMixture> {
  private static final long serialVersionUID = 1L;

  public RobustGaussianMixture() {
    this(Identifiable.randomUID("RobustGaussianMixture"));
  }

  public RobustGaussianMixture(String uid) {
    super(uid, false, Search.STARTS);
    setDefault(maxK(), 0);
    setDefault(minClusterSize(), 0.0);
    setDefault(refine(), true);
  }

  /** Whether to improve on the published procedure; true by default. */
  public BooleanParam refine() {
    return new BooleanParam(
        this,
        "refine",
        "search by likelihood, borrow between covariances and reweight; false gives the published"
            + " procedure");
  }

  public boolean getRefine() {
    return (Boolean) getOrDefault(refine());
  }

  public RobustGaussianMixture setRefine(boolean value) {
    return assign(refine(), value);
  }

  /** Chooses k from 1 up to this, at most 256. Default: 0, to use k or kCandidates. */
  public IntParam maxK() {
    return FitParams.maxK(this);
  }

  /**
   * Rows, or below 1 their share, from which a tight group is a cluster. Default: 0, which follows
   * the sizes of the other clusters.
   */
  public DoubleParam minClusterSize() {
    return FitParams.minClusterSize(this);
  }

  public int getMaxK() {
    return (Integer) getOrDefault(maxK());
  }

  public double getMinClusterSize() {
    return (Double) getOrDefault(minClusterSize());
  }

  public RobustGaussianMixture setMaxK(int value) {
    return assign(maxK(), value);
  }

  public RobustGaussianMixture setMinClusterSize(double value) {
    return assign(minClusterSize(), value);
  }

  @Override
  int mostClusters() {
    return getMaxK();
  }

  @Override
  double leastClusterSize() {
    return getMinClusterSize();
  }

  @Override
  Plan plan(int dimension, double rows) {
    return getRefine()
        ? new Plan(new RefinedMethod(), CoreSearch::of, true)
        : new Plan(new PublishedRules(new PublishedMethod()));
  }

  /** Gaussian clusters beside a noise component, in the user's units. */
  @Override
  Optional<Plan> planForIncompleteRows() {
    EmOptions gaussian =
        new EmOptions(Optional.empty(), Optional.of(false), Optional.empty(), true, 0);
    return getRefine()
        ? Optional.of(
            new Plan(
                new AdaptiveMethod(gaussian),
                task -> new AdaptiveSearch(task, gaussian, false),
                true))
        : Optional.empty();
  }

  @Override
  Optional<String> updatedAs() {
    return Optional.of(getRefine() ? "auto" : "full");
  }

  @Override
  String methodName() {
    return "robust";
  }

  public static MLReader<RobustGaussianMixture> read() {
    return StageReader.ofParams(RobustGaussianMixture.class, RobustGaussianMixture::new);
  }

  public static RobustGaussianMixture load(String path) {
    return read().load(path);
  }
}
