package robustmix.method.em;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.model.mixture.Family;
import robustmix.model.mixture.Student;
import robustmix.model.shape.Shape;

/**
 * A histogram of the rows' d² from their clusters, eight bins to a doubling or more, and the law
 * that suits it. Rows with different numbers of cells have a histogram each.
 */
final class Tails implements Serializable {
  private static final long serialVersionUID = 1;

  /**
   * Below 3 a covariance hardly exists; beyond 50 only millions of rows tell the law from a
   * Gaussian.
   */
  private static final double[] FREEDOMS = {3, 4, 5, 6.5, 8, 11, 15, 22, 32, 50};

  /**
   * The quantile that {@link #upperStudent} matches: few strays lie below it, and many rows above.
   */
  private static final double UPPER = 0.95;

  /** From 2⁻¹⁰ up. */
  private static final int DOUBLINGS = 40;

  private final int dimension;
  private final int bits;

  /** By the number of cells: each bin's weight, and then its sum of d². */
  private final TreeMap<Integer, double[]> histograms = new TreeMap<>();

  private transient @Nullable List<Bin> filled;

  /** A law, the factor on the covariances that suits it best, and the log-likelihood then. */
  record Law(Family family, double scale, double logLikelihood) {}

  private record Bin(int cells, double weight, double mean) {}

  Tails(int dimension) {
    this.dimension = dimension;
    this.bits = dimension > Shape.NARROW ? 6 : 3;
  }

  private long key(double value) {
    return Double.doubleToRawLongBits(value) >>> (52 - bits);
  }

  /**
   * Wide rows have many different numbers of cells. They are rounded to within 2%, with d² in
   * proportion, which bounds the number of histograms.
   */
  void add(double[] squaredDistances, double[] posteriors, int rows, IntUnaryOperator cells) {
    int bins = DOUBLINGS << bits;
    int last = 0;
    double[] histogram = {};
    for (int i = 0; i < rows; i++) {
      int own = posteriors[i] > 0 ? cells.applyAsInt(i) : 0;
      if (own > 0) {
        int rounded =
            dimension
                - (dimension - own)
                    / (1 + dimension / Shape.NARROW)
                    * (1 + dimension / Shape.NARROW);
        if (rounded != last) {
          last = rounded;
          histogram = histograms.computeIfAbsent(rounded, any -> new double[2 * bins]);
        }
        double value = rounded == own ? squaredDistances[i] : squaredDistances[i] * rounded / own;
        int bin = (int) Math.max(0, Math.min(bins - 1, key(value) - key(0x1p-10)));
        histogram[2 * bin] += posteriors[i];
        histogram[2 * bin + 1] += posteriors[i] * value;
      }
    }
  }

  Tails plus(Tails other) {
    other.histograms.forEach(
        (cells, more) ->
            histograms.merge(
                cells, more, (one, two) -> Point.of(one).plus(Point.of(two)).toArray()));
    return this;
  }

  /** Once all rows have been added. */
  private List<Bin> bins() {
    if (filled == null) {
      filled = filled();
    }
    return filled;
  }

  private List<Bin> filled() {
    List<Bin> bins = new ArrayList<>();
    histograms.forEach(
        (cells, histogram) -> {
          for (int at = 0; at < histogram.length; at += 2) {
            if (histogram[at] > 0) {
              bins.add(new Bin(cells, histogram[at], histogram[at + 1] / histogram[at]));
            }
          }
        });
    return bins;
  }

  /** Between the best of the grid and its neighbours, to within 3%. */
  Law closestStudent() {
    Law best = bestStudent();
    for (double step : new double[] {1.16, 1.08, 1.04}) {
      double degrees = best.family.freedom();
      best =
          Stream.of(
                  best,
                  fit(new Student(dimension, Math.max(FREEDOMS[0], degrees / step))),
                  fit(new Student(dimension, degrees * step)))
              .max(Comparator.comparingDouble(Law::logLikelihood))
              .orElseThrow();
    }
    return best;
  }

  /**
   * The law that spreads as the upper half of the rows does, to within 15% in its degrees of
   * freedom. Rows of unit length have a long lower tail and a short upper one, and the likeliest
   * law would answer the first with an ellipsoid that holds every stray.
   */
  Law upperStudent() {
    List<Bin> bins = bins();
    Student law = new Student(dimension, FREEDOMS[0]);
    if (bins.isEmpty()) {
      return fit(law);
    }
    double[] means = bins.stream().mapToDouble(bin -> bin.mean / bin.cells).toArray();
    double[] weights = bins.stream().mapToDouble(Bin::weight).toArray();
    double ratio = Quantiles.of(means, weights, UPPER) / Quantiles.of(means, weights, 0.5);
    int cells = (int) Quantiles.of(bins.stream().mapToDouble(Bin::cells).toArray(), weights, 0.5);
    for (double freedom = FREEDOMS[0]; freedom < 16.0 * dimension; freedom *= 1.15) {
      Student lighter = new Student(cells, freedom);
      if (lighter.squaredRadius(UPPER) < ratio * lighter.squaredRadius(0.5)) {
        break;
      }
      law = lighter.in(dimension);
    }
    return fit(law);
  }

  /** From the lightest tails on, while they gain: the likelihood has one hump. */
  Law bestStudent() {
    DoubleStream lighter =
        DoubleStream.iterate(
            75,
            freedom -> dimension > Shape.NARROW && freedom < 16.0 * dimension,
            freedom -> 1.5 * freedom);
    double[] freedoms = DoubleStream.concat(Arrays.stream(FREEDOMS), lighter).toArray();
    Law best = fit(new Student(dimension, freedoms[freedoms.length - 1]));
    for (int i = freedoms.length - 2; i >= 0; i--) {
      Law heavier = fit(new Student(dimension, freedoms[i]));
      if (heavier.logLikelihood < best.logLikelihood) {
        break;
      }
      best = heavier;
    }
    return best;
  }

  Law fit(Family family) {
    List<Bin> bins = bins();
    Family[] laws = new Family[bins.size()];
    for (int b = 0; b < laws.length; b++) {
      int cells = bins.get(b).cells;
      laws[b] = b > 0 && laws[b - 1].dimension() == cells ? laws[b - 1] : family.in(cells);
    }
    double scale = 1;
    for (int round = 0; round < (family instanceof Student ? 8 : 1) && !bins.isEmpty(); round++) {
      double spread = 0;
      double total = 0;
      for (int b = 0; b < laws.length; b++) {
        Bin bin = bins.get(b);
        double pulled = bin.weight * laws[b].weight(bin.mean / scale, bin.cells);
        spread += pulled * bin.mean;
        total += pulled * bin.cells;
      }
      scale = Math.max(1e-3, spread * family.meanWeight() / total);
    }
    double logLikelihood = 0;
    double logScale = Math.log(scale);
    for (int b = 0; b < laws.length; b++) {
      Bin bin = bins.get(b);
      logLikelihood +=
          bin.weight * (laws[b].logDensity(bin.mean / scale) - bin.cells * logScale / 2);
    }
    return new Law(family, scale, logLikelihood);
  }
}
