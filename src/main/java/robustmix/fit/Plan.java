package robustmix.fit;

import java.util.Optional;
import java.util.function.Function;
import robustmix.method.Method;
import robustmix.method.em.EmOptions;
import robustmix.search.Rules;
import robustmix.search.Search;

/**
 * What an estimator's params come to, for rows of some size.
 *
 * @param dense whether the covariances are full matrices
 * @param anyShape present if clusters may be unions of pieces
 */
public record Plan(
    Method method,
    Function<Search.Task, Search> search,
    boolean dense,
    Optional<EmOptions> anyShape) {
  public Plan(Method method, Function<Search.Task, Search> search, boolean dense) {
    this(method, search, dense, Optional.empty());
  }

  public Plan(Rules rules) {
    this(rules.method(), rules::search, true);
  }
}
