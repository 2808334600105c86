package robustmix.fit;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.core.math.Point;
import robustmix.core.rows.LocalRows;
import robustmix.error.Words;
import robustmix.model.feature.ColumnProfile;
import robustmix.model.mixture.BlockScorer;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Family;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Regulariser;
import robustmix.model.shape.Shape;
import robustmix.search.Objective;

/**
 * What is amiss with the clusters: each kind of fault once, however many have it.
 *
 * @param regular each cluster's rows that are not flagged
 */
record ClusterWarnings(Data data, Mixture mixture, Point regular) {
  /**
   * The divergence of equal Gaussians 1.2 deviations apart, whose sum is all but a Gaussian itself.
   */
  private static final double TWINS = 0.75;

  /** Ties matter if they have this share of the rows flagged, and at least so many. */
  private static final double TIED_SHARE = 0.01;

  private static final int TIED_ROWS = 5;

  List<String> all() {
    Point doubt = Objective.doubt(mixture, data.sample());
    int dimension = mixture.dimension();
    String keptAsCluster = "With a smaller k such rows may be flagged as outliers.";
    return Stream.of(
            once(
                this::isEmpty,
                j -> "is empty",
                "The data support fewer than " + mixture.k() + " clusters; try a smaller k."),
            once(
                j ->
                    !isEmpty(j)
                        && !mixture.isCompact()
                        && data.hasEllipse()
                        && regular.get(j) < Regulariser.rowsForFullCovariance(dimension),
                j ->
                    "has only "
                        + Words.count(Math.round(regular.get(j)), "row")
                        + " for "
                        + Words.count(dimension, "feature"),
                "A covariance cannot rest on so few; try a smaller k or fewer features"
                    + (dimension > Shape.NARROW
                        ? ", or AdaptiveMixture (--method adaptive), since new rows may look like"
                            + " outliers to this model."
                        : ".")),
            once(
                j -> !isEmpty(j) && hasTwin(j),
                j -> "nearly coincides with a larger one",
                "Try a smaller k."),
            once(
                j -> !isEmpty(j) && isRemote(j),
                j -> "looks like a lump of gross values",
                keptAsCluster),
            once(
                j -> !isEmpty(j) && !isRemote(j) && doubt.get(j) >= 1,
                j -> "looks like background noise, being far wider and thinner than the others",
                keptAsCluster),
            ofTies())
        .flatMap(Optional::stream)
        .toList();
  }

  private Optional<String> once(IntPredicate faulty, IntFunction<String> fault, String advice) {
    List<Integer> clusters = IntStream.range(0, mixture.k()).filter(faulty).boxed().toList();
    if (clusters.isEmpty()) {
      return Optional.empty();
    }
    List<Integer> others = clusters.subList(1, clusters.size());
    String likewise =
        others.isEmpty()
            ? ""
            : "; likewise cluster" + (others.size() > 1 ? "s " : " ") + Words.list(others);
    return Optional.of(
        "Cluster "
            + clusters.get(0)
            + " "
            + fault.apply(clusters.get(0))
            + likewise
            + ". "
            + advice);
  }

  private boolean isEmpty(int cluster) {
    return mixture.get(cluster).isEmpty() || regular.get(cluster) <= 0;
  }

  private boolean isRemote(int cluster) {
    return data.sample().isRemote(mixture.get(cluster).mean());
  }

  private boolean hasTwin(int cluster) {
    Component own = mixture.get(cluster);
    return mixture.largestFirst().components().stream()
        .takeWhile(other -> !other.equals(own))
        .anyMatch(
            other ->
                own.squaredDistance(other.mean()) < 2 * TWINS
                    && Math.max(own.divergence(other), other.divergence(own)) < TWINS);
  }

  /**
   * Columns in which an ordinary value is enough to have a row flagged, because its cluster ties.
   */
  private Optional<String> ofTies() {
    LocalRows rows = data.sample().rows();
    BlockScorer scorer = new BlockScorer(mixture);
    double radius = mixture.family().squaredRadius(Family.DEFAULT_LEVEL);
    double[] nearest = rows.perRow((block, out) -> scorer.scoreFully(block).nearest(out));
    double[] labels = mixture.likeliest(rows);
    double least = Math.max(TIED_SHARE * rows.weight(), TIED_ROWS * rows.unit());
    List<Integer> columns = new ArrayList<>();
    for (int f = 0; f < mixture.dimension(); f++) {
      ColumnProfile column = data.sample().columns().get(f);
      double[] values = rows.column(f);
      double flagged = 0;
      for (int i = 0; i < values.length && !column.ties().isEmpty(); i++) {
        Component own = mixture.get((int) labels[i]);
        boolean byThisCell =
            nearest[i] > radius
                && Math.pow((values[i] - own.mean().get(f)) / own.deviation(f), 2) > radius;
        boolean narrow = own.deviation(f) < column.ties().width(values[i]);
        flagged += byThisCell && narrow && !column.isRemote(values[i]) ? rows.weight(i) : 0;
      }
      if (flagged >= least) {
        columns.add(f);
      }
    }
    return columns.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "A cluster hardly varies in "
                + Warnings.names(data, columns.stream())
                + ", so rows are flagged just for having another common value there. If such a"
                + " column holds codes or yes/no answers, leave it out, or name it in"
                + " AdaptiveMixture's categoricalCols.");
  }
}
