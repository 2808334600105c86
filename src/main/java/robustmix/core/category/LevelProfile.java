package robustmix.core.category;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Gamma;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;

/**
 * The categorical columns over all rows, and how a cluster's shares of their levels are estimated:
 * as its counts plus some rows of the overall shares. That strength is each column's own, of the
 * greatest evidence, so a column that is unrelated to the clusters is the same in all.
 *
 * @param starts each column's first level, and last the number of all
 * @param overall each level's share of its column
 * @param powers the power on each column's factor in a density: 1, or less where others say the
 *     same
 */
@SuppressWarnings("ArrayRecordComponent") // Shared with the blocks, and never changed.
public record LevelProfile(int[] starts, Point overall, Point powers) implements Serializable {
  public static final LevelProfile NONE =
      new LevelProfile(new int[1], Point.zero(0), Point.zero(0));

  /**
   * A cluster borrows at least this share of its own rows. So no single cell can veto a cluster,
   * and cutting along one column leaves rows in doubt.
   */
  private static final double LEAST = 0.2;

  /** The multiples of that which are tried; the last leaves the clusters no difference. */
  private static final Point STRENGTHS = Point.of(1, 2, 4, 16, 64, Double.POSITIVE_INFINITY);

  /**
   * Of rows, each with the codes of a block like this one and a weight that counts rows. If it is
   * strict, columns gain nothing from their relations alone.
   */
  public static LevelProfile of(Codes like, List<int[]> rows, Point weights, boolean strict) {
    int[] starts = like.starts();
    double[] counts = new double[like.levels() + 1];
    for (int i = 0; i < rows.size(); i++) {
      for (int code : rows.get(i)) {
        counts[code] += weights.get(i);
      }
    }
    return new LevelProfile(
            starts, Point.zero(like.levels()), Redundancy.powers(starts, rows, weights, strict))
        .withCounts(Point.of(counts));
  }

  /** With the overall shares from these. Half a row more keeps each above 0. */
  public LevelProfile withCounts(Point counts) {
    return new LevelProfile(
        starts, normalised(Point.of(overall.size(), l -> counts.get(l) + 0.5)), powers);
  }

  public LevelProfile withPowers(Point others) {
    return new LevelProfile(starts, overall, others);
  }

  public int columns() {
    return starts.length - 1;
  }

  public boolean isEmpty() {
    return columns() == 0;
  }

  public IntStream levelsOf(int column) {
    return IntStream.range(starts[column], starts[column + 1]);
  }

  /** For each level, its column's value. */
  public Point spread(IntToDoubleFunction ofColumn) {
    double[] values = new double[overall.size()];
    for (int c = 0; c < columns(); c++) {
      Arrays.fill(values, starts[c], starts[c + 1], ofColumn.applyAsDouble(c));
    }
    return Point.of(values);
  }

  /** Scaled to add up to 1 in each column. */
  public Point normalised(Point counts) {
    return counts.times(spread(c -> 1 / levelsOf(c).mapToDouble(counts::get).sum()));
  }

  /** The log-probability of a row's cells under the overall shares. */
  public double logShare(int[] codes) {
    return Arrays.stream(codes)
        .filter(code -> code < overall.size())
        .mapToDouble(code -> Math.log(overall.get(code)))
        .sum();
  }

  /** Of the counts under their own shares, with one row borrowed, over that under the overall. */
  public double logLikelihood(Point counts) {
    Point shares = normalised(overall.plus(counts));
    Point tilts = Point.of(shares.size(), l -> Math.log(shares.get(l) / overall.get(l)));
    return tilts.times(spread(powers::get)).dot(counts);
  }

  /** The rows that a cluster of these counts borrows at least. */
  private double least(Point counts) {
    return Math.max(1, LEAST * counts.sum() / columns());
  }

  /** For each column, the best of the {@link #STRENGTHS}. */
  private Point multiples(List<Point> counts) {
    double usual = counts.stream().mapToDouble(Point::sum).average().orElseThrow() / columns();
    double price = Math.log1p(usual) / 2; // As BIC would have it, of a column that differs at all.
    return Point.of(
        columns(),
        c ->
            STRENGTHS.get(
                Quantiles.argMax(
                    STRENGTHS
                        .map(
                            each -> evidence(counts, c, each) - (Double.isFinite(each) ? price : 0))
                        .toArray())));
  }

  /** Of several clusters, which borrow as much as suits their counts. */
  public List<Levels> fitted(List<Point> counts) {
    Point multiples = multiples(counts);
    return counts.stream().map(own -> fitted(own, multiples.times(least(own)))).toList();
  }

  /** Each borrows as much as it did. */
  public List<Levels> refitted(List<Point> counts, List<Levels> before) {
    return IntStream.range(0, counts.size())
        .mapToObj(j -> fitted(counts.get(j), before.get(j).strengths()))
        .toList();
  }

  private Levels fitted(Point counts, Point strengths) {
    return new Levels(
        this,
        borrowing(counts, strengths),
        borrowing(counts, strengths.map(rows -> Double.isFinite(rows) ? Math.min(1, rows) : rows)),
        strengths,
        new BitSet());
  }

  private Point borrowing(Point counts, Point strengths) {
    Point lent = spread(strengths::get);
    return normalised(Point.of(overall.size(), l -> counts.get(l) / lent.get(l) + overall.get(l)));
  }

  /**
   * The latent class model as it is in the books: each column has its full say, and next to nothing
   * is lent.
   */
  public Levels plain(Point counts) {
    return withPowers(powers.map(power -> 1))
        .fitted(counts, powers.map(power -> Quantiles.ROUNDING));
  }

  /** What the clusters' shares cost: the log-likelihood of their counts less its evidence. */
  public double cost(List<Point> counts, List<Levels> clusters) {
    Point best = multiples(counts);
    return IntStream.range(0, counts.size())
            .mapToDouble(j -> clusters.get(j).logTilt(counts.get(j)))
            .sum()
        - powers.dot(Point.of(columns(), c -> evidence(counts, c, best.get(c))));
  }

  /**
   * The Dirichlet-multinomial log-probability of a column's counts, over that under the overall
   * shares.
   */
  private double evidence(List<Point> counts, int column, double multiple) {
    double sum = 0;
    for (Point own : Double.isFinite(multiple) ? counts : List.<Point>of()) {
      double strength = multiple * least(own);
      double total = 0;
      for (int l = starts[column]; l < starts[column + 1]; l++) {
        double count = own.get(l);
        double lent = strength * overall.get(l);
        sum +=
            count > Quantiles.ROUNDING
                ? Gamma.logGamma(count + lent)
                    - Gamma.logGamma(lent)
                    - count * Math.log(overall.get(l))
                : 0;
        total += count;
      }
      sum -= Gamma.logGamma(total + strength) - Gamma.logGamma(strength);
    }
    return sum;
  }
}
