package robustmix.model.shape;

import java.util.List;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;

/**
 * A {@link Prior} whose targets no longer move: each cluster has so many further rows with its
 * target's covariance.
 */
record FixedPrior(Prior prior, List<Symmetric> targets, double rows) implements DenseForm {
  @Override
  public List<Symmetric> estimates(List<Scatter> clusters, Regulariser regulariser) {
    return IntStream.range(0, clusters.size())
        .mapToObj(
            j -> {
              double own = clusters.get(j).rows() / (clusters.get(j).rows() + rows);
              return clusters.get(j).covariance().blend(own, targets.get(j), 1 - own);
            })
        .toList();
  }

  /** Less its greatest value, so that it is near 0. */
  @Override
  public double logPrior(List<Shape> covariances) {
    return -rows
        / 2
        * Point.of(
                targets.size(),
                j -> {
                  Shape own = covariances.get(j);
                  double least =
                      Covariance.ifDefinite(targets.get(j))
                              .map(Covariance::logDeterminant)
                              .orElse(0.0)
                          + own.dimension();
                  return own.logDeterminant() + own.traceOfRatio(targets.get(j)) - least;
                })
            .sum();
  }

  @Override
  public double cost(List<Scatter> clusters, List<Shape> fitted, Regulariser regulariser) {
    return prior.cost(clusters, fitted, regulariser);
  }

  @Override
  public String inWords(List<Shape> shapes, double typical) {
    return prior.inWords(shapes, typical);
  }

  @Override
  public Form reopened() {
    return prior;
  }
}
