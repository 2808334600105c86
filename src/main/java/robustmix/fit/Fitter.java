package robustmix.fit;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import robustmix.error.BadInputException;
import robustmix.feature.UserCluster;
import robustmix.math.Point;
import robustmix.math.Quantiles;
import robustmix.method.Estimate;
import robustmix.method.Iteration;
import robustmix.method.Method;
import robustmix.mixture.ClusterCounts;
import robustmix.mixture.Clustering;
import robustmix.mixture.Component;
import robustmix.mixture.Mixture;
import robustmix.rows.LocalRows;
import robustmix.rows.Rows;
import robustmix.select.Criteria;
import robustmix.select.Rules;
import robustmix.select.Score;
import robustmix.select.Tournament;

/**
 * Fits a method to prepared data: for each k, search on the sample and iterate on all rows; then
 * keep the best k.
 *
 * @param progress told what is about to be done, in words
 */
public record Fitter(
    Method method, Rules rules, Data data, Settings settings, Consumer<String> progress) {

  private record Run(Iteration iteration, Estimate.Outcome outcome) {}

  public Fit fit() {
    List<String> warnings = new ArrayList<>(Warnings.ofColumns(data, method));
    List<Run> runs = feasible(warnings).stream().map(this::run).toList();
    progress.accept("summarising");
    Rows rows = data.rows();
    List<Score> scores =
        Criteria.of(
            method,
            rows,
            data.sample(),
            data.map().units(),
            runs.stream().map(run -> run.outcome.clustering().consistent()).toList());
    int best =
        Quantiles.argMax(
            scores.stream()
                .mapToDouble(score -> settings.byIcl() ? score.icl() : score.bic())
                .toArray());
    Run run = runs.get(best);
    Clustering clustering = run.outcome.clustering();
    ClusterCounts census =
        ClusterCounts.of(rows, clustering.mixture(), settings.outlierRule().of(clustering));
    Point sizes = census.sizes().times(1 / rows.unit());
    Point outliers = census.outliers().times(1 / rows.unit());
    warnings.addAll(Warnings.ofClusters(data, clustering.mixture(), sizes, outliers));
    if (!run.iteration.converged() && settings.tolerance() > 0) {
      warnings.add(
          Warnings.format(
              "The fit did not converge in %d iterations; the last one is returned. Raise maxIter"
                  + " or tol.",
              settings.maxIterations()));
    }
    if (runs.size() > 1 && best == runs.size() - 1) {
      warnings.add(
          Warnings.format(
              "The best k, %d, is the largest that was tried. Try larger ones.",
              scores.get(best).k()));
    }
    Optional<Estimate.Kept> kept = run.outcome.kept();
    double gain = data.map().units().logJacobian() * method.countedWeight(rows);
    return new Fit(
        clustering.toUsers(data.map().units()),
        data.map().subspace(),
        sizes,
        outliers,
        run.iteration.objectives().stream().map(objective -> objective + gain).toList(),
        run.iteration.converged(),
        kept.map(sums -> sums.objective() + gain).orElse(scores.get(best).logLikelihood()),
        kept.map(Estimate.Kept::logLikelihood).orElse(census.logLikelihood()) + gain,
        scores.get(best),
        scores,
        List.copyOf(warnings));
  }

  /**
   * The values of k that the data can bear. If the smallest is not among them, that is an error.
   */
  private List<Integer> feasible(List<String> warnings) {
    List<Integer> feasible = new ArrayList<>();
    for (int k : settings.candidates()) {
      try {
        checkDistinctRows(k);
        method.check(data.rows(), k);
        feasible.add(k);
      } catch (BadInputException tooMany) {
        if (feasible.isEmpty()) {
          throw tooMany;
        }
        warnings.add(
            Warnings.format("k = %d and above were not tried. %s", k, tooMany.getMessage()));
        break;
      }
    }
    return feasible;
  }

  private void checkDistinctRows(int k) {
    int distinct = data.sample().rows().length();
    if (distinct < k) {
      throw new BadInputException(
          data.rows() instanceof LocalRows
              ? "There are fewer distinct rows (%d) than clusters (k = %d). Lower k."
              : "The sample has fewer distinct rows (%d) than clusters (k = %d). Lower k, or raise"
                  + " sampleSize.",
          distinct,
          k);
    }
  }

  private Run run(int k) {
    Mixture start = settings.initial().map(this::given).orElseGet(() -> search(k));
    Iteration iteration =
        Iteration.run(
            method.begin(start, data.sample()),
            data.rows(),
            settings.maxIterations(),
            settings.tolerance(),
            step -> progress.accept("k = " + k + ", iteration " + step));
    progress.accept("k = " + k + ", finishing");
    return new Run(iteration, iteration.estimate().finish(data.rows()));
  }

  private Mixture search(int k) {
    progress.accept("k = " + k + ", searching for a start");
    int starts = settings.starts().orElse(rules.defaultStarts(k, data.rows().dimension()));
    return new Tournament(rules, data.sample(), data.rows().count(), k, settings.seed())
        .best(starts);
  }

  private Mixture given(List<UserCluster> clusters) {
    return Mixture.gaussian(
        clusters.stream()
            .map(
                each ->
                    new Component(
                        each.weight(),
                        data.map().apply(each.mean()),
                        data.sample().regulariser().bound(data.map().apply(each.covariance()))))
            .toList());
  }
}
