package robustmix.simulate;

import java.io.Serializable;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import robustmix.core.math.Point;
import robustmix.core.math.Seeds;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Family;
import robustmix.model.mixture.Mixture;
import robustmix.model.mixture.Student;

/**
 * One replication of a scenario, from which any row can be drawn by its index alone.
 *
 * @param share of the rows that are outliers
 * @param exactCounts whether each class has exactly its share of the rows, not a random number
 * @param distortion makes a regular row of a draw from its cluster
 */
record Design(
    Mixture truth,
    double share,
    Contaminant contaminant,
    boolean exactCounts,
    long rows,
    long seed,
    Distortion distortion)
    implements Serializable {
  /** What happens to a cluster's draw before it is recorded. */
  interface Distortion extends Serializable {
    Distortion NONE = (cluster, draw, random) -> draw;

    Point apply(Component cluster, Point draw, SplittableRandom random);
  }

  /** Draws an outlier, which may depend on the cluster whose row it replaces. */
  interface Contaminant extends Serializable {
    Point draw(Component replaced, SplittableRandom random);
  }

  /** The label is the cluster from 1, or 0 for an outlier. */
  record Labelled(int label, Point point) {}

  /** The bounding box of the regular rows is measured on at most this many: all, in the papers. */
  private static final int BOX_ROWS = 10_000;

  Labelled row(long index, long stride) {
    SplittableRandom random = Seeds.stream(seed, index);
    // A position in [0, 1): its first part is outliers, and each part is divided by the weights.
    double position =
        exactCounts ? (Math.floorMod(index * stride, rows) + 0.5) / rows : random.nextDouble();
    boolean outlier = position < share;
    double left = outlier ? position / share : (position - share) / (1 - share);
    int cluster = 0;
    while (cluster < truth.k() - 1 && left >= truth.get(cluster).weight()) {
      left -= truth.get(cluster++).weight();
    }
    Component component = truth.get(cluster);
    return outlier
        ? new Labelled(0, contaminant.draw(component, random))
        : new Labelled(cluster + 1, regular(component, random));
  }

  Point regular(Component cluster, SplittableRandom random) {
    return distortion.apply(cluster, draw(truth.family(), cluster, random), random);
  }

  Stream<Labelled> rows(long from, long to) {
    long stride = Seeds.stride(rows);
    return LongStream.range(from, to).mapToObj(index -> row(index, stride));
  }

  static Point draw(Family family, Component component, SplittableRandom random) {
    double scale =
        Math.sqrt(
            family instanceof Student student
                ? (student.freedom() - 2) / chiSquare((int) student.freedom(), random)
                : 1);
    return component
        .mean()
        .plus(component.shape().draw(size -> Seeds.normal(size, random)).times(scale));
  }

  static double chiSquare(int freedom, SplittableRandom random) {
    return Math.pow(Seeds.normal(freedom, random).norm(), 2);
  }

  Design with(Contaminant other) {
    return new Design(truth, share, other, exactCounts, rows, seed, distortion);
  }

  Design distorted(Distortion other) {
    return new Design(truth, share, contaminant, exactCounts, rows, seed, other);
  }

  /** Uniform on the box of the regular rows, stretched about its centre. */
  Contaminant onBoundingBox(double stretch) {
    List<Point> regular =
        with((replaced, random) -> replaced.mean())
            .rows(0, Math.min(rows, BOX_ROWS))
            .map(Labelled::point)
            .toList();
    Point low =
        Point.of(
            truth.dimension(),
            f -> regular.stream().mapToDouble(row -> row.get(f)).min().orElseThrow());
    Point high =
        Point.of(
            truth.dimension(),
            f -> regular.stream().mapToDouble(row -> row.get(f)).max().orElseThrow());
    // A few rows may span no box at all outside the clusters' ellipsoids.
    Point least =
        Point.of(truth.dimension(), f -> regular.size() < 100 ? 10 * truth.get(0).deviation(f) : 0);
    Point margin = high.minus(low).times((stretch - 1) / 2).plus(least);
    return onBox(low.minus(margin), high.plus(margin), truth.dimension());
  }

  /** Uniform on a box in the first features, and standard normal in the others. */
  static Contaminant onBox(Point low, Point high, int dimension) {
    return (replaced, random) ->
        Point.of(
            dimension,
            f ->
                f < low.size()
                    ? low.get(f) + (high.get(f) - low.get(f)) * random.nextDouble()
                    : Seeds.normal(1, random).get(0));
  }

  /** Draws again while the point is inside any cluster's ellipsoid of this level. */
  Design outside(double level, Contaminant source) {
    Mixture mixture = truth;
    double radius = mixture.family().squaredRadius(level);
    return with(
        (replaced, random) ->
            Stream.generate(() -> source.draw(replaced, random))
                .filter(
                    point ->
                        mixture.components().stream()
                            .allMatch(each -> each.squaredDistance(point) > radius))
                .findFirst()
                .orElseThrow());
  }
}
