package robustmix.fit.update;

import java.util.List;
import java.util.stream.Stream;
import robustmix.core.math.Factored;
import robustmix.core.math.Point;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.DiagonalForm;
import robustmix.model.shape.FactorForm;
import robustmix.model.shape.Form;
import robustmix.model.shape.NamedForm;
import robustmix.model.shape.Prior;

/** Finds the form that a model's covariances were fitted in. */
final class Forms {
  private Forms() {}

  /**
   * From the estimator's param, or where that left the choice to the data, from the shapes
   * themselves.
   */
  static Form of(String covariance, Mixture mixture) {
    if (!mixture.isCompact()) {
      return Stream.<Form>of(NamedForm.values())
          .filter(form -> form.toString().equalsIgnoreCase(covariance))
          .findAny()
          .orElse(Prior.moderate(mixture.dimension()));
    }
    List<Factored> matrices =
        mixture.shapes().stream().map(each -> (Factored) each.matrix()).toList();
    Point first = matrices.get(0).own();
    boolean round = first.min() == first.max();
    int rank = matrices.stream().mapToInt(Factored::rank).max().orElseThrow();
    boolean shared = matrices.stream().allMatch(each -> each.own().equals(first));
    if (rank > 0 || (List.of("auto", "lowRank").contains(covariance) && !(round && shared))) {
      return new FactorForm(rank, false, round);
    }
    return round
        ? (shared ? DiagonalForm.SHARED_SPHERICAL : DiagonalForm.SPHERICAL)
        : (shared ? DiagonalForm.SHARED_DIAGONAL : DiagonalForm.DIAGONAL);
  }
}
