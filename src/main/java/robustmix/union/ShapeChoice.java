package robustmix.union;

import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.em.EmOptions;
import robustmix.feature.Sample;
import robustmix.feature.Warps;
import robustmix.math.Point;
import robustmix.math.Quantiles;
import robustmix.mixture.BlockScorer;
import robustmix.mixture.Clustering;
import robustmix.mixture.Mixture;
import robustmix.mixture.OutlierRule;
import robustmix.mixture.PointScorer;
import robustmix.mixture.Unions;
import robustmix.rows.Block;
import robustmix.rows.LocalRows;

/**
 * Whether unions of pieces describe a sample better than ellipses do. Where in doubt, the ellipses
 * stay.
 */
public final class ShapeChoice {
  /** Pieces need so many times p² rows; with fewer, they fit any table better and part it worse. */
  private static final int ROWS = 12;

  /**
   * In log-likelihood for each row, beyond what the pieces' parameters buy: with k given, ellipses
   * that lose less describe their rows well.
   */
  private static final double GAIN = 0.07;

  /**
   * With k chosen, a row of ellipses may follow a band as well as the pieces do. Whichever loses
   * this much has not followed it.
   */
  private static final double LOST = 0.4;

  /**
   * Pieces cannot show the valleys between ellipses that are more than this share of their own
   * number.
   */
  private static final double COARSEST = 0.75;

  /**
   * Unions that are not bent must have borders through at most this share of the rows on the
   * ellipses' borders.
   */
  private static final double CLEANER = 0.6;

  /** Each mean and variance buys about this much on the rows that it was fitted to. */
  private static final double PRICE = 0.6;

  /** No row counts for more. */
  private static final double CLIP = 3;

  /**
   * A shape has one density throughout, to within this deviation of its logarithm. Skewed and tied
   * columns have far more.
   */
  private static final double EVEN = 1.35;

  /**
   * Ellipses are parts of one shape if the density between them is at least this share of their
   * own.
   */
  private static final double FLAT = 0.55;

  /**
   * A union is bent if, for this share of the pairs of its pieces, the point midway has a
   * log-density so far below both that it is empty.
   */
  private static final double BENT = 0.1;

  private static final double DIP = 4;

  private final Mixture pieces;
  private final Links links;
  private final int ellipses;
  private final double gain;

  /** The rows that each piece has of each ellipse, and of each piece. */
  private final double[][] ofEllipses;

  private final double[][] ofPieces;

  /** The elliptical clusters are in warped coordinates. */
  public ShapeChoice(Sample sample, Mixture pieces, Links links, Mixture elliptical, Warps warps) {
    LocalRows rows = sample.rows();
    LocalRows warped = warps.apply(sample).rows();
    double[] theirs = logDensities(elliptical, warped);
    double[] own = logDensities(pieces, rows);
    this.pieces = pieces;
    this.links = links;
    this.ellipses = elliptical.k();
    this.gain =
        Point.of(
                        own.length,
                        i ->
                            rows.weight(i)
                                * Math.max(
                                    -CLIP,
                                    Math.min(
                                        CLIP, own[i] - theirs[i] - warps.logSlope(rows.point(i)))))
                    .sum()
                / rows.weight()
            - PRICE * (2 * rows.dimension() + 1) * (pieces.k() - ellipses) / rows.count();
    this.ofEllipses = table(rows, elliptical.likeliest(warped), ellipses);
    this.ofPieces = table(rows, pieces.likeliest(rows), pieces.k());
  }

  /** Why pieces are not worth trying on these complete rows, if so. */
  public static Optional<String> obstacle(Sample sample, EmOptions options) {
    int dimension = sample.dimension();
    int needed = ROWS * dimension * dimension;
    if (dimension == 1) {
      return Optional.of("other shapes need two numeric features");
    }
    if (sample.directions() || !options.isDense()) {
      return Optional.of("the rows are too wide for other shapes, or are unit vectors");
    }
    return Optional.of(
            "other shapes in "
                + dimension
                + " features need "
                + needed
                + " distinct, complete rows, and the sample has "
                + sample.rows().length()
                + ". Leave out features or mostly empty columns, or raise sampleSize")
        .filter(any -> sample.rows().length() < needed);
  }

  private static double[] logDensities(Mixture mixture, LocalRows rows) {
    BlockScorer scorer = new BlockScorer(mixture);
    return rows.perRow((block, out) -> scorer.score(block).logDensity(out));
  }

  /** Σ τ for each piece and label. */
  private double[][] table(LocalRows rows, double[] labels, int count) {
    double[][] table = new double[pieces.k()][count];
    BlockScorer scorer = new BlockScorer(pieces);
    int before = 0;
    for (Block block : rows.blocks()) {
      int first = before;
      scorer
          .score(block)
          .shareSoftly(
              block.weights(),
              (j, claims) ->
                  IntStream.range(0, block.rows())
                      .forEach(i -> table[j][(int) labels[first + i]] += claims[i]));
      before += block.rows();
    }
    return table;
  }

  /**
   * With k given: the ellipses describe their rows badly, and the unions' borders run through fewer
   * rows.
   */
  public boolean prefersAsMany(Unions unions) {
    return gain > GAIN
        && links.unevenness(unions) < EVEN
        && impurity(Stream.of(ofPieces).map(each -> unions.sums(Point.of(each))))
            <= (bend(unions) > BENT ? 1 : CLEANER) * impurity(Stream.of(ofEllipses).map(Point::of));
  }

  /**
   * With k chosen: the unions are bent, and the ellipses either fail or lie along them without
   * valleys. Two that cross are no band.
   */
  public boolean prefers(Unions unions, int k) {
    boolean along =
        gain > -LOST
            && ellipses >= k + 2
            && ellipses < COARSEST * pieces.k()
            && links.flatness(unions, Stream.of(ofEllipses).mapToInt(Quantiles::argMax).toArray())
                > FLAT;
    return (gain > LOST || along) && links.unevenness(unions) < EVEN && bend(unions) > BENT;
  }

  /** The rows of the pieces that are not of their piece's label, by Gini. */
  private static double impurity(Stream<Point> table) {
    return table
        .filter(each -> each.sum() > 0)
        .mapToDouble(each -> each.sum() - each.dot(each) / each.sum())
        .sum();
  }

  private double bend(Unions unions) {
    return unions
        .sums(pieces.weights())
        .dot(
            Point.of(
                unions.k(),
                cluster -> {
                  Mixture part = unions.part(pieces, cluster);
                  PointScorer scorer =
                      new PointScorer(part, OutlierRule.Choice.DEFAULT.of(Clustering.of(part)));
                  ToDoubleFunction<Point> density = at -> scorer.predict(at.toArray()).logDensity();
                  Point own = Point.of(part.k(), j -> density.applyAsDouble(part.get(j).mean()));
                  return part.weights()
                      .dot(
                          Point.of(
                              part.k(),
                              i ->
                                  part.weights()
                                      .dot(
                                          Point.of(
                                              part.k(),
                                              j ->
                                                  density.applyAsDouble(
                                                              part.get(i)
                                                                  .mean()
                                                                  .plus(part.get(j).mean())
                                                                  .times(0.5))
                                                          < Math.min(own.get(i), own.get(j)) - DIP
                                                      ? 1
                                                      : 0))));
                }));
  }
}
