package robustmix.search.union;

import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.core.math.Point;
import robustmix.core.rows.Block;
import robustmix.core.rows.LocalRows;
import robustmix.method.em.EmOptions;
import robustmix.model.feature.Sample;
import robustmix.model.feature.Warps;
import robustmix.model.mixture.BlockScorer;
import robustmix.model.mixture.Clustering;
import robustmix.model.mixture.Mixture;
import robustmix.model.mixture.OutlierRule;
import robustmix.model.mixture.PointScorer;
import robustmix.model.mixture.Unions;
import robustmix.model.shape.Shape;

/**
 * Whether unions of pieces describe a sample better than ellipses do. Where in doubt, the ellipses
 * stay.
 */
public record ShapeChoice(Sample sample, Mixture pieces, Unions unions) {
  /**
   * In log-likelihood for each row, beyond what the pieces' parameters buy: with k given, ellipses
   * that lose less describe their rows well.
   */
  private static final double GAIN = 0.07;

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
   * A shape has one density throughout, to within this mean deviation of its logarithm. Skewed and
   * tied columns have far more.
   */
  private static final double EVEN = 1.08;

  /**
   * Unions are bent if, for this share of the pairs of their pieces, the point midway has a
   * log-density so far below both that it is empty.
   */
  private static final double BENT = 0.1;

  private static final double DIP = 4;

  /** Why pieces are not worth trying on these rows, if so. */
  public static Optional<String> obstacle(Sample sample, EmOptions options) {
    int dimension = sample.dimension();
    int needed = Tiling.fewestRows(dimension);
    if (dimension == 1) {
      return Optional.of("other shapes need two numeric features");
    }
    if (sample.directions() || !options.isDense() || dimension > Shape.NARROW) {
      return Optional.of("the rows are too wide for other shapes, or are unit vectors");
    }
    return Optional.of(
            "other shapes in "
                + dimension
                + " features need "
                + needed
                + " distinct rows, and the sample has "
                + sample.rows().length()
                + ". Leave out features, or raise sampleSize")
        .filter(any -> sample.rows().length() < needed);
  }

  /**
   * With k chosen, a row of ellipses may fit a band as well as its pieces do, so only the shape
   * decides. A single union must be twice as bent: ellipses that cross or fan out make one too.
   */
  public boolean areShapes() {
    return isEven() && bend() > (unions.k() > 1 ? BENT : 2 * BENT);
  }

  /**
   * With k given: as many ellipses, which are in warped coordinates, describe their rows badly, and
   * the unions' borders run through fewer rows.
   */
  public boolean beat(Mixture ellipses, Warps warps) {
    LocalRows warped = warps.apply(sample).rows();
    double[] owners =
        Point.of(pieces.likeliest(sample.rows())).map(j -> unions.owners().get((int) j)).toArray();
    return isEven()
        && gain(ellipses, warped, warps) > GAIN
        && impurity(owners, unions.k())
            <= (bend() > BENT ? 1 : CLEANER) * impurity(ellipses.likeliest(warped), ellipses.k());
  }

  private double gain(Mixture ellipses, LocalRows warped, Warps warps) {
    LocalRows rows = sample.rows();
    double[] theirs = logDensities(ellipses, warped);
    double[] own = logDensities(pieces, rows);
    Point gains =
        Point.of(own.length, i -> own[i] - theirs[i] - warps.logSlope(rows.point(i)))
            .map(gain -> Math.max(-CLIP, Math.min(CLIP, gain)));
    return gains.dot(Point.of(rows.weights())) / rows.weight()
        - PRICE * (2 * rows.dimension() + 1) * (pieces.k() - ellipses.k()) / rows.count();
  }

  private static double[] logDensities(Mixture mixture, LocalRows rows) {
    BlockScorer scorer = new BlockScorer(mixture);
    return rows.perRow((block, out) -> scorer.score(block).logDensity(out));
  }

  /** The rows of the pieces that are not of their piece's label, by Gini. */
  private double impurity(double[] labels, int count) {
    double[][] table = new double[pieces.k()][count];
    BlockScorer scorer = new BlockScorer(pieces);
    int before = 0;
    for (Block block : sample.rows().blocks()) {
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
    return Stream.of(table)
        .map(Point::of)
        .filter(each -> each.sum() > 0)
        .mapToDouble(each -> each.sum() - each.dot(each) / each.sum())
        .sum();
  }

  private boolean isEven() {
    return mean(ShapeChoice::unevenness) < EVEN;
  }

  private static double unevenness(Mixture union) {
    Point heights = Point.of(union.k(), j -> union.get(j).height());
    double level = union.weights().dot(heights);
    return union.weights().dot(heights.map(height -> Math.abs(height - level)));
  }

  private double bend() {
    return mean(ShapeChoice::bend);
  }

  private static double bend(Mixture union) {
    PointScorer scorer =
        new PointScorer(union, OutlierRule.Choice.DEFAULT.of(Clustering.of(union)));
    ToDoubleFunction<Point> density = at -> scorer.predict(at.toArray()).logDensity();
    Point own = Point.of(union.k(), j -> density.applyAsDouble(union.get(j).mean()));
    double share = 0;
    for (int i = 0; i < union.k(); i++) {
      for (int j = 0; j < i; j++) {
        Point midway = union.get(i).mean().plus(union.get(j).mean()).times(0.5);
        boolean empty = density.applyAsDouble(midway) < Math.min(own.get(i), own.get(j)) - DIP;
        share += empty ? 2 * union.get(i).weight() * union.get(j).weight() : 0;
      }
    }
    return share;
  }

  /** Over the unions, by their weights. */
  private double mean(ToDoubleFunction<Mixture> figure) {
    return unions
        .sums(pieces.weights())
        .dot(Point.of(unions.k(), cluster -> figure.applyAsDouble(unions.part(pieces, cluster))));
  }
}
