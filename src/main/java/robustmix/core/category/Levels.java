package robustmix.core.category;

import java.io.Serializable;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import robustmix.core.math.Point;

/**
 * The categorical term of one cluster's density: its share of each level. Densities are taken over
 * those under the overall shares, so a cluster that has no shares yet, and the noise, need no term.
 */
public final class Levels implements Serializable {
  private static final long serialVersionUID = 1;

  public static final Levels NONE = of(LevelProfile.NONE, Point.zero(0), Point.zero(0));

  private final LevelProfile profile;
  private final Point smoothed;
  private final Point shares;
  private final Point strengths;
  private final BitSet foreign;

  /** What each level adds to the log-density, and then 0 for a missing cell. */
  private final double[] tilts;

  /** The columns in which some level adds anything. */
  private final int[] telling;

  Levels(LevelProfile profile, Point smoothed, Point shares, Point strengths, BitSet foreign) {
    this.smoothed = smoothed;
    this.profile = profile;
    this.shares = shares;
    this.strengths = strengths;
    this.foreign = foreign;
    this.telling =
        IntStream.range(0, strengths.size())
            .filter(c -> Double.isFinite(strengths.get(c)) && profile.powers().get(c) > 0)
            .toArray();
    Point powers = profile.spread(profile.powers()::get);
    this.tilts =
        Point.of(
                shares.size() + 1,
                l ->
                    l < shares.size()
                        ? powers.get(l) * Math.log(smoothed.get(l) / profile.overall().get(l))
                        : 0)
            .toArray();
  }

  /** From given shares, all above 0. */
  public static Levels of(LevelProfile profile, Point smoothed, Point shares) {
    return new Levels(profile, smoothed, shares, Point.of(profile.columns(), c -> 1), new BitSet());
  }

  /** Of several parts of one cluster, with weights that add up to 1. */
  public static Levels mean(List<Levels> parts, Point weights) {
    Function<Function<Levels, Point>, Point> mean =
        figure ->
            IntStream.range(0, parts.size())
                .mapToObj(j -> figure.apply(parts.get(j)).times(weights.get(j)))
                .reduce(Point::plus)
                .orElseThrow();
    return parts.get(0).isEmpty()
        ? NONE
        : of(parts.get(0).profile, mean.apply(Levels::smoothed), mean.apply(Levels::shares));
  }

  /**
   * In another table, whose levels have these places among its own. It favours none that it has not
   * seen.
   */
  public Levels in(LevelProfile other, int[] places) {
    Point moved =
        other.normalised(
            Point.of(
                places.length,
                l -> places[l] < 0 ? other.overall().get(l) : smoothed.get(places[l])));
    return of(other, moved, moved);
  }

  /** With the levels that its regular rows do not have; see {@link ForeignLevels}. */
  public Levels withForeign(IntStream levels) {
    return new Levels(
        profile, smoothed, shares, strengths, levels.collect(BitSet::new, BitSet::set, BitSet::or));
  }

  public boolean isEmpty() {
    return profile.isEmpty();
  }

  public LevelProfile profile() {
    return profile;
  }

  /** As its density has them, drawn towards the overall ones. */
  public Point smoothed() {
    return smoothed;
  }

  /** As its rows have them; in a column that is unrelated to the clusters, the overall ones. */
  public Point shares() {
    return shares;
  }

  public boolean isForeign(int code) {
    return foreign.get(code);
  }

  /** How many of a row's cells are foreign. */
  public int foreignAmong(int[] codes) {
    int count = 0;
    for (int c = 0; !foreign.isEmpty() && c < codes.length; c++) {
      count += foreign.get(codes[c]) ? 1 : 0;
    }
    return count;
  }

  /** For each of so many levels and a missing cell, 1 if it is foreign to any of some clusters. */
  public static double[] foreignToAny(List<Levels> clusters, int levels) {
    double[] table = new double[levels + 1];
    clusters.forEach(each -> each.foreign.stream().forEach(level -> table[level] = 1));
    return table;
  }

  /** For each column, the rows of the overall shares that it has borrowed. */
  public Point strengths() {
    return strengths;
  }

  /** The summed say of the columns that differ between the clusters. */
  public double differingColumns() {
    return profile.powers().dot(strengths.map(strength -> Double.isFinite(strength) ? 1 : 0));
  }

  /** Adds the term of a block's rows to their log-densities. */
  public void addTo(Codes codes, int rows, double[] logDensities) {
    codes.lookUp(telling, tilts, rows, logDensities);
  }

  /** The term of one row. */
  public double logTilt(int[] codes) {
    double sum = 0;
    for (int c = 0; !isEmpty() && c < codes.length; c++) {
      sum += tilts[codes[c]];
    }
    return sum;
  }

  /** The terms of rows with these counts of the levels. */
  double logTilt(Point counts) {
    return Point.of(shares.size(), l -> counts.get(l) * tilts[l]).sum();
  }

  /**
   * The terms of the rows that it has borrowed, which an iteration raises together with the
   * likelihood.
   */
  public double logPrior() {
    return logTilt(
        profile
            .overall()
            .times(profile.spread(c -> Double.isFinite(strengths.get(c)) ? strengths.get(c) : 0)));
  }

  /** Kullback and Leibler's, of the other's shares from its own; 0 unless both have some. */
  public double divergence(Levels other) {
    return isEmpty() || other.isEmpty() ? 0 : logTilt(smoothed) - other.logTilt(smoothed);
  }
}
