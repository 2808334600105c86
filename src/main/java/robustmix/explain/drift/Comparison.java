package robustmix.explain.drift;

import java.io.Serializable;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.core.math.Point;
import robustmix.core.rows.LocalRows;
import robustmix.fit.Baseline;
import robustmix.fit.Clumps;
import robustmix.fit.ModelClumps;
import robustmix.fit.ModelValues;
import robustmix.fit.Repeats;
import robustmix.method.start.Neighbourhood;
import robustmix.model.feature.RowOrder;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.ModelScorer;

/**
 * How new rows differ from a model's training rows; {@code robustmix.ml.Drift} documents the parts.
 */
public record Comparison(
    long rows,
    double outlierShare,
    double trainingOutlierShare,
    Point clusterShares,
    Point trainingClusterShares,
    List<Clumps.Found> clumps,
    List<Finding> findings)
    implements Serializable {
  /** Where a model does not know its rows, it is taken to rest on so many for each cluster. */
  private static final double ASSUMED_ROWS = 100;

  /**
   * Judges a census. Columns that have changed as a whole are put right first, so that what follows
   * from them is not reported again.
   *
   * @param names of all features
   * @param rule as {@link Baseline#rule(OutlierRule.Choice, double)} has it
   */
  public static Comparison of(
      ModelValues pieces, ModelScorer scorer, List<String> names, String rule, Census census) {
    ModelValues model = pieces.merged();
    Baseline baseline = model.baseline();
    double usual =
        baseline != null && baseline.rule().equals(rule)
            ? baseline.outliers() / baseline.rows()
            : Double.NaN;
    Outages outages = new Outages(model, names);
    if (census.rows() == 0) {
      return new Comparison(
          0,
          0,
          usual,
          Point.of(census.regular),
          shares(trainingSizes(model)),
          List.of(),
          outages.ofMissing(census).toList());
    }
    List<double[]> sample = census.sample.values();
    List<double[]> shaping = withoutRepeats(sample);
    List<Repairs.Change> changes = new Repairs(pieces, scorer, shaping).find();
    Census repaired = changes.isEmpty() ? census : recounted(model, scorer, sample, changes);
    Census located =
        shaping.size() == sample.size() ? repaired : recounted(model, scorer, shaping, changes);
    List<Finding> stuck = outages.ofStuck(sample);
    Predicate<Finding> free =
        move ->
            stuck.stream()
                .noneMatch(each -> each.matters() && each.feature().equals(move.feature()));
    Moves moves = new Moves(model, names);
    Counts counts = new Counts(model, usual);
    List<Clumps.Found> clumps =
        clumps(pieces, scorer, names, repaired, census.rows() / repaired.rows());
    Stream<Finding> findings =
        Stream.of(
                outages.ofMissing(census),
                stuck.stream(),
                changes.stream().map(moves::ofColumn).filter(free),
                moves.ofRelations(sample),
                moves.inClusters(located).filter(free),
                new LevelChanges(model, names).all(census),
                counts.ofClumps(clumps, census),
                counts.ofClusters(repaired).stream(),
                counts.ofOutliers(census).stream())
            .flatMap(each -> each);
    return new Comparison(
        (long) census.rows(),
        census.outliers.weight() / census.rows(),
        usual,
        shares(Point.of(census.regular)),
        shares(trainingSizes(model)),
        clumps,
        findings.toList());
  }

  /**
   * A row that is repeated very often had next to no say in the clusters' means, so it cannot show
   * that they have moved.
   */
  private static List<double[]> withoutRepeats(List<double[]> rows) {
    if (rows.isEmpty()) {
      return rows;
    }
    LocalRows found =
        Repeats.in(Sample.of(RowOrder.canonical(LocalRows.of(rows.toArray(double[][]::new)))))
            .rows();
    List<Point> repeated = IntStream.range(0, found.length()).mapToObj(found::point).toList();
    return rows.stream()
        .filter(row -> !repeated.contains(Point.of(row).map(cell -> cell + 0.0)))
        .toList();
  }

  private static Census recounted(
      ModelValues model, ModelScorer scorer, List<double[]> rows, List<Repairs.Change> changes) {
    Census.Builder census = new Census.Builder(model, 0, 0);
    rows.stream()
        .map(row -> Repairs.repaired(row, changes))
        .forEach(
            row ->
                census.add(
                    row,
                    scorer.score(row, ModelScorer.Extras.NONE).prediction(),
                    position -> null));
    return census.build();
  }

  private static Point shares(Point sizes) {
    return sizes.times(sizes.sum() > 0 ? 1 / sizes.sum() : 0);
  }

  static Point trainingSizes(ModelValues model) {
    Baseline baseline = model.baseline();
    return baseline == null
        ? model.clustering().mixture().weights().times(ASSUMED_ROWS * model.clusters().size())
        : baseline.regular();
  }

  static double trainingRows(ModelValues model) {
    return Math.max(1, trainingSizes(model).sum());
  }

  /** Each row of the census stands for so many. */
  private static List<Clumps.Found> clumps(
      ModelValues model, ModelScorer scorer, List<String> names, Census census, double factor) {
    LocalRows flagged = census.outliers.rows(1).complete();
    LocalRows all = census.sample.rows(1);
    if (flagged.length() < Neighbourhood.FEWEST || all.length() == 0) {
      return List.of();
    }
    LocalRows regular =
        all.reweighted(
            i ->
                scorer.score(all.row(i), ModelScorer.Extras.NONE).prediction().outlier()
                    ? 0
                    : factor * all.weight(i));
    ModelClumps clumps = new ModelClumps(model, names);
    return clumps.among(flagged, factor * census.outliers.weight(), regular).stream()
        .map(clumps::described)
        .toList();
  }

  /** Of the findings that matter. */
  public List<String> warnings() {
    return findings.stream().filter(Finding::matters).map(Finding::description).toList();
  }
}
