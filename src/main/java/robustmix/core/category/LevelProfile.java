package robustmix.core.category;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;

/**
 * The columns that have a {@link Term} of their own, over all rows, and how a cluster's shares of
 * their levels are estimated: as its counts plus some rows of the overall shares. That strength is
 * each column's own, of the greatest evidence, so a column that is unrelated to the clusters is the
 * same in all.
 *
 * @param starts each column's first level, and last the number of all
 * @param terms of each column
 * @param overall each level's share of its column
 * @param powers the power on each column's factor in a density: 1, or less where others say the
 *     same
 */
@SuppressWarnings("ArrayRecordComponent") // Shared with the blocks, and never changed.
public record LevelProfile(int[] starts, List<Term> terms, Point overall, Point powers)
    implements Serializable {
  public static final LevelProfile NONE = nominal(new int[1], Point.zero(0), Point.zero(0));

  /**
   * A cluster borrows at least this share of its own rows. So no single cell can veto a cluster,
   * and cutting along one column leaves rows in doubt.
   */
  private static final double LEAST = 0.2;

  /** Of categories alone. */
  static LevelProfile nominal(int[] starts, Point overall, Point powers) {
    return new LevelProfile(
        starts, Collections.nCopies(starts.length - 1, new Nominal()), overall, powers);
  }

  /** Of the columns that some codes have. */
  public static LevelProfile of(Codes like, Point overall, Point powers) {
    return new LevelProfile(like.starts(), like.terms(), overall, powers);
  }

  /**
   * Of rows, each with the codes of a block like this one and a weight that counts rows. If it is
   * strict, columns gain nothing from their relations alone.
   */
  public static LevelProfile of(Codes like, List<int[]> rows, Point weights, boolean strict) {
    double[] counts = new double[like.levels() + 1];
    for (int i = 0; i < rows.size(); i++) {
      for (int code : rows.get(i)) {
        counts[code] += weights.get(i);
      }
    }
    Point says = Point.of(like.columns(), c -> like.terms().get(c).say());
    LevelProfile profile = of(like, Point.zero(like.levels()), says).withCounts(Point.of(counts));
    return profile.withPowers(
        says.times(Redundancy.powers(new States(profile), rows, weights, strict)));
  }

  /** With the overall shares from these. Half a row more keeps each above 0. */
  public LevelProfile withCounts(Point counts) {
    return new LevelProfile(
        starts, terms, normalised(Point.of(overall.size(), l -> counts.get(l) + 0.5)), powers);
  }

  public LevelProfile withPowers(Point others) {
    return new LevelProfile(starts, terms, overall, others);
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

  /** The number of a column's levels. */
  public int size(int column) {
    return starts[column + 1] - starts[column];
  }

  /** A column's part of a value for each level. */
  public Point part(int column, Point values) {
    return values.slice(starts[column], starts[column + 1]);
  }

  /** The other way, from each column's part. */
  private Point joined(IntFunction<Point> parts) {
    double[] values = new double[overall.size()];
    for (int c = 0; c < columns(); c++) {
      System.arraycopy(parts.apply(c).toArray(), 0, values, starts[c], size(c));
    }
    return Point.of(values);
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
    return counts.times(spread(c -> 1 / part(c, counts).sum()));
  }

  /** For each level, the log-density of a cell under the overall shares. */
  public Point logDensities() {
    return joined(c -> Point.of(size(c), l -> logDensity(c, starts[c] + l)));
  }

  /** Of a row's cells. */
  public double logDensity(int[] codes) {
    double sum = 0;
    for (int c = 0; c < codes.length; c++) {
      sum += codes[c] < overall.size() ? logDensity(c, codes[c]) : 0;
    }
    return sum;
  }

  private double logDensity(int column, int code) {
    return Math.log(overall.get(code)) - terms.get(column).logWidth(code - starts[column]);
  }

  /** The rows that a cluster of these counts borrows at least. */
  private double least(Point counts) {
    return Math.max(1, LEAST * counts.sum() / columns());
  }

  /** How much a column borrows, as one of its {@link Term#multiples}, and the evidence then. */
  private record Loan(double multiple, double evidence) {}

  /** For each column, the best. */
  private List<Loan> loans(List<Point> counts) {
    double usual = counts.stream().mapToDouble(Point::sum).average().orElseThrow() / columns();
    double price = Math.log1p(usual) / 2; // As BIC would have it, of a column that differs at all.
    Point least = Point.of(counts.size(), j -> least(counts.get(j)));
    return IntStream.range(0, columns()).mapToObj(c -> loan(c, counts, least, price)).toList();
  }

  private Loan loan(int column, List<Point> counts, Point least, double price) {
    Term term = terms.get(column);
    Point shares = part(column, overall);
    List<Point> own = counts.stream().map(each -> part(column, each)).toList();
    Loan best = new Loan(Double.POSITIVE_INFINITY, 0);
    double most = price;
    for (double multiple : term.multiples().toArray()) {
      double evidence =
          Point.of(own.size(), j -> term.evidence(own.get(j), shares, multiple * least.get(j)))
              .sum();
      if (evidence > most) {
        most = evidence;
        best = new Loan(multiple, evidence);
      }
    }
    return best;
  }

  /** Of several clusters, which borrow as much as suits their counts. */
  public List<Levels> fitted(List<Point> counts) {
    List<Loan> loans = loans(counts);
    Point multiples = Point.of(columns(), c -> loans.get(c).multiple);
    return counts.stream().map(own -> fitted(own, multiples.times(least(own)))).toList();
  }

  /** Each borrows as much as it did. */
  public List<Levels> refitted(List<Point> counts, List<Levels> before) {
    return IntStream.range(0, counts.size())
        .mapToObj(j -> fitted(counts.get(j), before.get(j).strengths()))
        .toList();
  }

  private Levels fitted(Point counts, Point strengths) {
    Point borrowed = borrowing(counts, strengths);
    // A number's mean is that of the cluster's rows, even where it has no say.
    Point little =
        Point.of(
            columns(),
            c ->
                Double.isFinite(strengths.get(c)) || terms.get(c).isNumeric()
                    ? Math.min(1, strengths.get(c))
                    : strengths.get(c));
    return new Levels(
        this,
        joined(
            c ->
                Double.isFinite(strengths.get(c))
                    ? terms.get(c).fitted(part(c, borrowed), part(c, overall))
                    : part(c, overall)),
        borrowing(counts, little),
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
    return withPowers(Point.of(columns(), c -> terms.get(c).say()))
        .fitted(counts, powers.map(power -> Quantiles.ROUNDING));
  }

  /** What the clusters' shares cost: the log-likelihood of their counts less its evidence. */
  public double cost(List<Point> counts, List<Levels> clusters) {
    List<Loan> loans = loans(counts);
    return IntStream.range(0, counts.size())
            .mapToDouble(j -> clusters.get(j).logTilt(counts.get(j)))
            .sum()
        - powers.dot(Point.of(columns(), c -> loans.get(c).evidence));
  }
}
