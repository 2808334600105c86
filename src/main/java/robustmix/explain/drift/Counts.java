package robustmix.explain.drift;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.fit.Baseline;
import robustmix.fit.Clumps;
import robustmix.fit.ModelValues;
import robustmix.method.start.Neighbourhood;

/**
 * The findings on how many rows go where.
 *
 * @param usual the share of outliers in training; NaN if it is unknown
 */
record Counts(ModelValues model, double usual) {
  /** A cluster's change matters from this factor on its odds. Halving its rows is one of 2. */
  private static final double ODDS = 1.5;

  /** A clump, or a rise of the outliers, matters from this share of the rows. */
  static final double SHARE = 0.01;

  /** Or, of a large share, whether the rest has halved. */
  static boolean hasDoubled(double share, double earlier) {
    return share > Math.min(2 * earlier + SHARE, (1 + earlier) / 2);
  }

  /** It matters if the share has doubled; or, where the usual one is unknown, if it is most. */
  Optional<Finding> ofOutliers(Census census) {
    double share = census.outliers.weight() / census.rows();
    boolean known = !Double.isNaN(usual);
    // A model fits its own rows better than new ones, by about its parameters over their number.
    double optimism =
        model.clusters().size() * model.independent().size() / Comparison.trainingRows(model);
    double expected = known ? Math.min(1, usual + optimism) : 0.5;
    return Optional.of(
            new Finding(
                "outliers",
                "",
                -1,
                share,
                !known || hasDoubled(share, expected),
                Finding.percent(share)
                    + " of the rows are outliers"
                    + (known ? ", against " + Finding.percent(usual) + " in training." : ".")))
        .filter(
            any ->
                Finding.evidence(share, census.rows(), expected, Comparison.trainingRows(model))
                    > Finding.EVIDENCE);
  }

  /**
   * The clearest change first, and then among the remaining clusters: when one shrinks, the shares
   * of all others rise.
   */
  List<Finding> ofClusters(Census census) {
    Point now = Point.of(census.regular);
    Point before = Comparison.trainingSizes(model);
    List<Integer> left = new ArrayList<>(IntStream.range(0, now.size()).boxed().toList());
    List<Finding> findings = new ArrayList<>();
    while (left.size() > 1) {
      double rows = left.stream().mapToDouble(now::get).sum();
      double trained = left.stream().mapToDouble(before::get).sum();
      Point evidence =
          Point.of(
              left.size(),
              i ->
                  Finding.evidence(
                      now.get(left.get(i)) / rows,
                      rows,
                      before.get(left.get(i)) / trained,
                      trained));
      // Of two, the one that fell is named.
      int clearest =
          Quantiles.argMax(
              evidence.map(each -> left.size() == 2 ? -each : Math.abs(each)).toArray());
      if (!(Math.abs(evidence.get(clearest)) > Finding.EVIDENCE)) {
        break;
      }
      int j = left.remove(clearest);
      double odds =
          (now.get(j) + 0.5)
              / (rows - now.get(j) + 0.5)
              * (trained - before.get(j) + 0.5)
              / (before.get(j) + 0.5);
      double share = now.get(j) / now.sum();
      double earlier = before.get(j) / before.sum();
      findings.add(
          new Finding(
              "share",
              "",
              j,
              share - earlier,
              odds > ODDS || odds < 1 / ODDS,
              "Cluster "
                  + j
                  + " has "
                  + Finding.percent(share)
                  + " of the regular rows, against "
                  + Finding.percent(earlier)
                  + " in training."));
    }
    return findings;
  }

  /**
   * A new one matters if the training rows were enough to have shown it, or had too few outliers to
   * hold it.
   */
  Stream<Finding> ofClumps(List<Clumps.Found> clumps, Census census) {
    Baseline baseline = model.baseline();
    double trained = Comparison.trainingRows(model);
    return clumps.stream()
        .filter(each -> baseline == null || !baseline.knows(each, each.rows() / census.rows()))
        .map(
            each -> {
              double share = each.rows() / census.rows();
              boolean risen = !(census.outliers.weight() / census.rows() - usual < share / 2);
              boolean unseen =
                  Finding.evidence(
                          share,
                          census.rows(),
                          Math.min(Double.isNaN(usual) ? 1 : usual, Neighbourhood.FEWEST / trained),
                          trained)
                      > Finding.EVIDENCE;
              return new Finding(
                  "clump",
                  "",
                  -1,
                  share,
                  share >= SHARE && risen && unseen,
                  "A new group of "
                      + Finding.percent(share)
                      + " of the rows: "
                      + each.description()
                      + ".");
            });
  }
}
