package robustmix.ml.saving;

import robustmix.error.BadInputException;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.MedianMixture;
import robustmix.ml.MixtureEstimator;
import robustmix.ml.RobustGaussianMixture;
import robustmix.ml.TClust;
import robustmix.ml.TrimmedGaussianMixture;

/** Our estimators by the names of their classes. */
public final class Estimators {
  private Estimators() {}

  /** The name may have its package. */
  public static MixtureEstimator<?> of(String name, String uid) {
    return switch (name.replaceFirst("^robustmix\\.ml\\.", "")) {
      case "RobustGaussianMixture" -> new RobustGaussianMixture(uid);
      case "AdaptiveMixture" -> new AdaptiveMixture(uid);
      case "MedianMixture" -> new MedianMixture(uid);
      case "TrimmedGaussianMixture" -> new TrimmedGaussianMixture(uid);
      case "TClust" -> new TClust(uid);
      default ->
          throw new BadInputException("This release of robustmix has no estimator %s.", name);
    };
  }
}
