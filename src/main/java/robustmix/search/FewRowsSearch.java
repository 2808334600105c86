package robustmix.search;

import robustmix.method.em.EmOptions;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.FactorForm;
import robustmix.model.shape.Regulariser;
import robustmix.model.shape.Shape;

/**
 * The search of the methods with full covariances, where a cluster has too few rows for one. Every
 * partition then fits about equally well, so their own objectives cannot rank starts or choose k.
 * Low-rank clusters do both.
 */
record FewRowsSearch(EmSearch lowRank) implements Search {
  /** This search if the rows call for it, and otherwise the usual one. */
  static Search or(Search usual, Task task) {
    int dimension = task.sample().dimension();
    double rows = task.sample().rows().count() / task.largestK();
    return dimension > Shape.NARROW && rows < Regulariser.rowsForFullCovariance(dimension)
        ? new FewRowsSearch(
            new EmSearch(
                task,
                task.sample().withoutRemoteRows(),
                EmOptions.ALL.with(FactorForm.of(0)),
                false))
        : usual;
  }

  @Override
  public Found find(int k) {
    return lowRank.best(k).found();
  }

  @Override
  public Stability stability(Found found) {
    return lowRank.stability(found.start(), true);
  }

  @Override
  public Mixture conclude(Found winner) {
    Mixture start = winner.start();
    return start.with(j -> start.get(j).withCovariance(start.get(j).covariance()));
  }
}
