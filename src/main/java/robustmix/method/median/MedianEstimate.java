package robustmix.method.median;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import robustmix.core.math.Eigen;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.math.Symmetric;
import robustmix.core.rows.Rows;
import robustmix.method.Estimate;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Regulariser;

/**
 * An iterate of the median mixture: the mixture, and the medians that it was rebuilt from.
 *
 * @param floor of the log-density in the objective; that of the start, so that it stays comparable
 */
record MedianEstimate(Setting setting, Mixture mixture, List<Cluster> clusters, double floor)
    implements Estimate {
  /** V is smaller than the covariance, up to five times for Student's law, and so is its floor. */
  private static final double COVARIATION_FLOOR = 0.1;

  /** λ is solved only until its steps are this much smaller: the next iteration moves δ anyway. */
  private static final double GAIN = 0.1;

  /** What stays the same from step to step. */
  record Setting(
      MedianSolver solver, VarianceSolver varianceSolver, Draws draws, Regulariser regulariser) {
    Symmetric bound(Symmetric covariation) {
      return regulariser.times(COVARIATION_FLOOR).bound(covariation).matrix();
    }
  }

  /**
   * One cluster's state.
   *
   * @param ratios λ / δ by ascending eigenvalue, from which the next solution starts
   */
  record Cluster(Medians medians, Point ratios) {}

  private record Rebuilt(Cluster cluster, Component component) {}

  static MedianEstimate at(Setting setting, Mixture start) {
    List<Cluster> clusters = new ArrayList<>();
    for (Component component : start.components()) {
      Eigen eigen = Eigen.of(component.covariance().matrix());
      Point lambda = positive(eigen.values());
      Point delta = VarianceSolver.covariationEigenvalues(lambda, setting.draws);
      clusters.add(
          new Cluster(
              new Medians(component.mean(), setting.bound(eigen.with(delta))),
              ratios(lambda, delta)));
    }
    return new MedianEstimate(setting, start, clusters, start.edgeLogDensity());
  }

  @Override
  public Step step(Rows rows) {
    MedianPass.Result result = sums(rows);
    List<Rebuilt> rebuilt =
        IntStream.range(0, mixture.k())
            .parallel()
            .mapToObj(j -> update(j, result.weights().get(j) / rows.unit(), result.sums().get(j)))
            .toList();
    Mixture next = mixture.with(j -> rebuilt.get(j).component);
    return new Step(
        result.objective(),
        new MedianEstimate(setting, next, rebuilt.stream().map(Rebuilt::cluster).toList(), floor));
  }

  /** Most rows cannot be outliers: if they are out of reach, the start is far off. */
  private MedianPass.Result sums(Rows rows) {
    List<Medians> medians = clusters.stream().map(Cluster::medians).toList();
    DoubleFunction<MedianPass.Result> within =
        reach ->
            rows.aggregate(
                new MedianPass(mixture, medians, setting.solver, rows.unit(), floor, reach));
    MedianPass.Result result = within.apply(mixture.family().farRadius());
    return result.weights().sum() < rows.weight() / 2
        ? within.apply(Double.POSITIVE_INFINITY)
        : result;
  }

  /** The covariance has V's eigenvectors, and eigenvalues that the family's law ties to V's. */
  private Rebuilt update(int index, double count, MedianSolver.Sums sums) {
    Cluster current = clusters.get(index);
    if (count < Quantiles.ROUNDING) {
      return new Rebuilt(current, mixture.get(index).withWeight(0));
    }
    Medians moved = sums.update(current.medians);
    Symmetric covariation = setting.bound(moved.covariation());
    Eigen eigen = Eigen.of(covariation);
    Point delta = positive(eigen.values());
    Point guess = Point.of(delta.size(), l -> delta.get(l) * current.ratios.get(l));
    Point lambda = setting.varianceSolver.solve(delta, setting.draws, guess, GAIN);
    return new Rebuilt(
        new Cluster(new Medians(moved.median(), covariation), ratios(lambda, delta)),
        new Component(count, moved.median(), setting.regulariser.apply(eigen.with(lambda), count)));
  }

  /** Eigenvalues far below the greatest are rounding noise, and may come out negative. */
  private static Point positive(Point eigenvalues) {
    double least = 1e-16 * eigenvalues.max();
    return eigenvalues.map(value -> Math.max(least, value));
  }

  private static Point ratios(Point lambda, Point delta) {
    return Point.of(lambda.size(), l -> lambda.get(l) / delta.get(l));
  }
}
