package robustmix.model.feature;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import robustmix.core.kernel.QuadraticForm;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.math.Symmetric;
import robustmix.core.math.Triangular;
import robustmix.core.rows.Block;
import robustmix.core.rows.Moments;
import robustmix.core.rows.Pass;
import robustmix.core.rows.Rows;
import robustmix.model.feature.Subspace.Relation;

/**
 * Finds the features that are constant, or linear functions of those before them. Features of few
 * values come first, the fewest foremost: a sum has more than its parts, wherever it stands.
 */
final class Collinearity {
  /** A feature follows from others if they leave it this share of its variance: float rounding. */
  private static final double UNEXPLAINED = 1e-12;

  /** No row may miss a relation by more than this share of the terms in it. */
  private static final double MISS = 1e-5;

  /** Beyond so many, chance decides which of two features has more. */
  private static final int FEW_VALUES = 50;

  private Collinearity() {}

  /**
   * The sample suggests relations, and one pass checks that every row obeys them. Only constants,
   * unless {@code dense}.
   */
  static Subspace find(Sample sample, Rows rows, boolean dense) {
    int dimension = sample.dimension();
    Point medians = sample.medians();
    Point none = Point.zero(dimension);
    Sample complete = sample.with(sample.rows().complete());
    Optional<Moments> moments =
        Optional.of(complete)
            .filter(whole -> dense && whole.rows().length() > 0)
            .map(Collinearity::tamedMoments);
    Optional<Symmetric> singular =
        moments.map(Moments::covariance).filter(covariance -> !isRegular(covariance));
    List<Integer> kept = new ArrayList<>();
    List<Integer> unjudged = new ArrayList<>();
    List<Relation> suggested = new ArrayList<>(); // With slopes on all features.
    Point distinct =
        Point.of(
            dimension,
            f ->
                singular.isEmpty()
                    ? 0
                    : (double)
                        Arrays.stream(complete.rows().column(f))
                            .distinct()
                            .limit(FEW_VALUES)
                            .count());
    for (int f : Quantiles.order(distinct.toArray())) {
      Optional<Relation> relation = Optional.empty();
      // A column may be constant in the sample alone; the pass would then refute it.
      if (sample.columns().get(f).spread() == 0) {
        relation = Optional.of(new Relation(f, medians.get(f), medians, none));
      } else if (sample.rows().hasHoles() && isConstant(complete.rows().column(f))) {
        // Any slopes on rounding errors would fit it, and rows with holes could not refute them.
        unjudged.add(f);
        continue;
      } else if (singular.isPresent()
          && !kept.isEmpty()
          && kept.size() + 1 < complete.rows().length()) {
        // With no more rows than that, any feature at all would follow from the others.
        relation = regress(f, kept, moments.orElseThrow().mean(), singular.get());
      }
      if (relation.isPresent()) {
        suggested.add(relation.get());
      } else {
        kept.add(f);
      }
    }
    suggested.sort(Comparator.comparingInt(Relation::feature));
    if (suggested.isEmpty()) {
      return Subspace.whole(dimension);
    }
    Point breaches =
        rows.aggregate(
            new Breaches(suggested, Point.of(dimension, f -> sample.columns().get(f).spread())));
    kept.addAll(unjudged);
    for (int r = 0; r < suggested.size(); r++) {
      if (breaches.get(r) > 0) {
        kept.add(suggested.get(r).feature());
      }
    }
    int[] independent =
        kept.isEmpty() ? new int[] {0} : kept.stream().mapToInt(f -> f).sorted().toArray();
    UnaryOperator<Point> reduce = point -> point.select(independent);
    Map<Point, Point> reduced = new HashMap<>(); // Thousands of constants share one origin.
    return new Subspace(
        Arrays.stream(independent).boxed().toList(),
        suggested.stream()
            .filter(each -> Arrays.binarySearch(independent, each.feature()) < 0)
            .map(
                each ->
                    new Relation(
                        each.feature(),
                        each.value(),
                        reduced.computeIfAbsent(each.origin(), reduce),
                        reduced.computeIfAbsent(each.slopes(), reduce)))
            .toList());
  }

  private static boolean isConstant(double[] values) {
    return Arrays.stream(values).allMatch(value -> value == values[0]);
  }

  /** Gross rows obey a true relation too, but would drown all others, so they are weighted down. */
  private static Moments tamedMoments(Sample sample) {
    Triangular standardiser =
        Triangular.cholesky(Symmetric.diagonal(sample.standardisers().map(x -> x * x)))
            .orElseThrow();
    double[] weights =
        sample.rows().squaredDistances(new QuadraticForm(sample.medians(), standardiser));
    Arrays.setAll(weights, i -> 1 / (sample.dimension() + weights[i]));
    return sample.rows().moments(weights, sample.medians());
  }

  private static boolean isRegular(Symmetric covariance) {
    return Triangular.cholesky(covariance)
        .filter(
            factor ->
                IntStream.range(0, factor.size())
                    .allMatch(
                        f -> Math.pow(factor.get(f, f), 2) > UNEXPLAINED * covariance.get(f, f)))
        .isPresent();
  }

  private static Optional<Relation> regress(
      int feature, List<Integer> kept, Point mean, Symmetric covariance) {
    int[] basis = kept.stream().mapToInt(f -> f).toArray();
    double variance = covariance.get(feature, feature);
    return Triangular.cholesky(covariance.select(basis))
        .flatMap(
            factor -> {
              Point explained =
                  factor.solve(Point.of(basis.length, i -> covariance.get(basis[i], feature)));
              if (variance - explained.dot(explained) > UNEXPLAINED * variance) {
                return Optional.empty();
              }
              Point found = factor.solveTransposed(explained);
              double[] slopes = new double[mean.size()];
              for (int i = 0; i < basis.length; i++) {
                boolean matters =
                    Math.pow(found.get(i), 2) * covariance.get(basis[i], basis[i])
                        > UNEXPLAINED * variance;
                slopes[basis[i]] = matters ? found.get(i) : 0;
              }
              return Optional.of(new Relation(feature, mean.get(feature), mean, Point.of(slopes)));
            });
  }

  /** Counts the rows that break each relation. */
  private record Breaches(List<Relation> relations, Point spreads) implements Pass<Point> {
    @Override
    public Point over(Iterator<Block> blocks) {
      double[] counts = new double[relations.size()];
      blocks.forEachRemaining(
          block -> Arrays.setAll(counts, r -> counts[r] + count(block, relations.get(r))));
      return Point.of(counts);
    }

    private long count(Block block, Relation relation) {
      double[] miss = Block.lanes();
      double[] size = Block.lanes();
      Arrays.setAll(miss, i -> block.get(i, relation.feature()) - relation.value());
      Arrays.fill(size, spreads.get(relation.feature()));
      for (int f = 0; f < spreads.size(); f++) {
        double slope = relation.slopes().get(f);
        for (int i = 0; slope != 0 && i < block.rows(); i++) {
          double term = slope * (block.get(i, f) - relation.origin().get(f));
          miss[i] -= term;
          size[i] += Math.abs(term);
        }
      }
      return IntStream.range(0, block.rows())
          .filter(i -> Math.abs(miss[i]) > MISS * size[i])
          .count();
    }

    @Override
    public Point merge(Point earlier, Point later) {
      return earlier.plus(later);
    }

    @Override
    public String description() {
      return "check for constant and collinear columns";
    }
  }
}
