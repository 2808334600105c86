package robustmix.fit;

import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import robustmix.core.math.Point;
import robustmix.core.rows.Rows;
import robustmix.method.Estimate;
import robustmix.method.Iteration;
import robustmix.model.feature.Ranges;
import robustmix.model.feature.Units;
import robustmix.model.feature.Warps;
import robustmix.model.mixture.ClusterCounts;
import robustmix.model.mixture.Clustering;
import robustmix.model.mixture.OutlierRule;
import robustmix.search.Score;

/**
 * Where a fit has ended, in its own coordinates.
 *
 * @param scores of every k that was tried; {@code chosen} is among them
 * @param warped the data under the scales
 */
record FinishedFit(
    List<Score> scores,
    Score chosen,
    Warps scales,
    Data warped,
    Iteration iteration,
    Estimate.Outcome outcome) {
  /** Counts the rows, adds to the warnings, and goes back to the user's units. */
  Fit summarised(Plan plan, Data data, Settings settings, List<String> warnings) {
    Rows rows = warped.rows();
    Units units = data.map().units();
    Clustering clustering = outcome.clustering();
    OutlierRule rule = settings.outlierRule().of(clustering);
    ClusterCounts counts = ClusterCounts.of(rows, clustering, rule, true);
    Point sizes = counts.sizes().times(1 / rows.unit());
    Point outliers = counts.outliers().times(1 / rows.unit());
    if (clustering.unions().isNone()) {
      warnings.addAll(
          new ClusterWarnings(warped, clustering.mixture(), sizes.minus(outliers)).all());
    }
    // One cluster that was asked for is a ruler for anomalies, whatever it covers.
    if (plan.anyShape().isEmpty() && !settings.candidates().equals(List.of(1))) {
      HollowWarning.warning(warped.sample(), clustering.mixture()).ifPresent(warnings::add);
    }

    if (!plan.method().choosesTails()) {
      FringeWarning.warning(warped, clustering.consistent(), rule, outliers.sum())
          .ifPresent(warnings::add);
    }

    Warps warps = scales.toUsers(units);
    List<String> words = ColumnWords.of(data, warps, clustering.mixture().get(0).levels());
    double logShares = data.logShares();
    UnaryOperator<Score> score =
        each ->
            each.extended(
                rows.count() / data.sample().rows().count(),
                units.logJacobian() * rows.count() + logShares / rows.unit());
    Optional<Estimate.Kept> kept = outcome.kept();
    IntPredicate regular = rule.regular(warped.sample().rows(), clustering.mixture());
    double gain =
        units.logJacobian() * plan.method().countedWeight(rows)
            + scales.logSlope(data.rows())
            + logShares;
    return new Fit(
        clustering.toUsers(units),
        data.map().subspace(),
        data.map().binning(),
        warps,
        Ranges.of(data.sample().rows().where(regular), data.sample().medians()).map(units::toUsers),
        units.toUsers(units.toUsers(warped.sample().regulariser().floor())),
        Stream.concat(words.stream(), outcome.choices().stream()).toList(),
        sizes,
        outliers,
        Clumps.of(warped, clustering.mixture(), scales, counts, regular),
        iteration.objectives().stream().map(objective -> objective + gain).toList(),
        iteration.converged(),
        kept.map(sums -> sums.objective() + gain).orElse(score.apply(chosen).logLikelihood()),
        kept.map(Estimate.Kept::logLikelihood).orElse(counts.logLikelihood()) + gain,
        score.apply(chosen),
        scores.stream().map(score).toList(),
        !data.isComplete(),
        List.copyOf(warnings));
  }
}
