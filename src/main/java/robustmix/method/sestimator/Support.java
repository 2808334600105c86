package robustmix.method.sestimator;

import java.util.List;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.core.rows.Rows;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Family;
import robustmix.model.mixture.Gaussian;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Regulariser;
import robustmix.model.shape.Scatter;

/** What the clusters' covariances rest on besides their own rows. */
interface Support {
  /** The variances that ties add to a cluster whose rows have this covariance. */
  Point intervals(int cluster, Symmetric covariance);

  /** The law by which rows are shared among the clusters. */
  Family tails();

  /** The factor from a Gaussian core's covariance to that of a cluster with those tails. */
  default double widening() {
    return new Gaussian(tails().dimension()).squaredRadius(0.5) / tails().squaredRadius(0.5);
  }

  /** The cores with their tails. Its distances are those from the cores over {@link #widening}. */
  default Mixture withTails(Mixture cores) {
    return widening() == 1
        ? cores
        : new Mixture(
            tails(),
            cores.components().stream()
                .map(each -> each.withCovariance(each.shape().times(widening())))
                .toList());
  }

  /** The estimates, with whatever they borrow. */
  List<Symmetric> borrowed(List<Scatter> scatters);

  /** Keeps a cluster's covariance above the data's resolution. */
  Regulariser floor(int cluster);

  /** What follows the last iteration. */
  default Mixture finished(Mixture mixture, Rows rows) {
    return mixture;
  }

  /** The published procedure keeps to its own steps. */
  default boolean allowsAcceleration() {
    return false;
  }

  /** The least that keeps the published procedure's arithmetic sound. */
  record Minimal(Regulariser regulariser) implements Support {
    static Minimal of(Sample sample) {
      return new Minimal(
          new Regulariser(
              Point.of(sample.dimension(), f -> sample.columns().get(f).coarseFloor())));
    }

    @Override
    public List<Symmetric> borrowed(List<Scatter> scatters) {
      return scatters.stream()
          .map(each -> Regulariser.shrink(each.covariance(), each.rows()))
          .toList();
    }

    @Override
    public Point intervals(int cluster, Symmetric covariance) {
      return Point.zero(covariance.size());
    }

    @Override
    public Family tails() {
      return new Gaussian(regulariser.floor().size());
    }

    @Override
    public Regulariser floor(int cluster) {
      return regulariser;
    }
  }
}
