package robustmix.model.mixture;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.core.category.Levels;
import robustmix.core.math.Basis;
import robustmix.core.math.Dispersion;
import robustmix.core.math.Factored;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.math.Seeds;
import robustmix.core.math.Symmetric;
import robustmix.core.rows.LocalRows;
import robustmix.core.rows.MomentAccumulator;
import robustmix.model.shape.Covariance;
import robustmix.model.shape.Shape;

/** Components of one family, whose weights add up to 1. */
public record Mixture(Family family, List<Component> components) implements Serializable {

  /** Room for the directions between some tens of clusters, and as many within them. */
  private static final int TOTAL_RANK = 64;

  /** Scales the weights to add up to 1. */
  public static Mixture of(Family family, List<Component> components) {
    double total = components.stream().mapToDouble(Component::weight).sum();
    return new Mixture(
        family, components.stream().map(each -> each.withWeight(each.weight() / total)).toList());
  }

  public static Mixture gaussian(List<Component> components) {
    return of(new Gaussian(components.get(0).mean().size()), components);
  }

  public int k() {
    return components.size();
  }

  public int dimension() {
    return family.dimension();
  }

  public Component get(int cluster) {
    return components.get(cluster);
  }

  public Point weights() {
    return Point.of(k(), cluster -> get(cluster).weight());
  }

  /** A mixture of the same family and size; its weights are scaled to add up to 1. */
  public Mixture with(IntFunction<Component> component) {
    return of(family, IntStream.range(0, k()).mapToObj(component).toList());
  }

  public Mixture largestFirst() {
    return new Mixture(
        family,
        components.stream()
            .sorted(Comparator.comparingDouble(Component::weight).reversed())
            .toList());
  }

  /** An empty accumulator of full moments for each cluster, around its mean. */
  public List<MomentAccumulator> accumulators() {
    return means().stream().map(MomentAccumulator::new).toList();
  }

  public List<Point> means() {
    return components.stream().map(Component::mean).toList();
  }

  public List<Levels> levels() {
    return components.stream().map(Component::levels).toList();
  }

  public List<Shape> shapes() {
    return components.stream().map(Component::shape).toList();
  }

  public Mixture withLevels(List<Levels> others) {
    return new Mixture(
        family, IntStream.range(0, k()).mapToObj(j -> get(j).withLevels(others.get(j))).toList());
  }

  public Mixture withShapes(List<Shape> others) {
    return new Mixture(
        family,
        IntStream.range(0, k()).mapToObj(j -> get(j).withCovariance(others.get(j))).toList());
  }

  /** Whether no cluster is stored as a p × p matrix, so that nothing may make one for it. */
  public boolean isCompact() {
    return components.stream().noneMatch(each -> each.shape() instanceof Covariance);
  }

  /** What cells with intervals of these variances add to each cluster's d², on average. */
  public Point blur(List<Point> intervals) {
    return Point.of(
        k(),
        j -> intervals.get(j).max() > 0 ? intervals.get(j).dot(get(j).shape().precisions()) : 0);
  }

  /** Each row's least d². */
  public double[] nearest(LocalRows rows) {
    BlockScorer scorer = new BlockScorer(this);
    return rows.perRow((block, out) -> scorer.scoreFully(block).nearest(out));
  }

  /** With further clusters, whose weights are on the scale of these. */
  public Mixture and(Stream<Component> others) {
    return of(family, Stream.concat(components.stream(), others).toList());
  }

  /** Each row's likeliest cluster. */
  public double[] likeliest(LocalRows rows) {
    BlockScorer scorer = new BlockScorer(this);
    return rows.perRow(
        (block, out) ->
            scorer
                .score(block)
                .shareHard(
                    block.weights(), (j, won) -> Arrays.setAll(out, i -> won[i] > 0 ? j : out[i])));
  }

  public Point mean() {
    return components.stream()
        .map(each -> each.mean().times(each.weight()))
        .reduce(Point::plus)
        .orElseThrow();
  }

  /** Within and between the clusters. That of compact ones keeps only its strongest directions. */
  public Dispersion totalCovariance() {
    Point centre = mean();
    if (isCompact()) {
      Point own = Point.zero(dimension());
      Basis loadings =
          Basis.of(
              dimension(), k(), j -> get(j).mean().minus(centre).times(Math.sqrt(get(j).weight())));
      for (Component each : components) {
        Factored part = ((Factored) each.shape().matrix()).times(each.weight());
        own = own.plus(part.own());
        loadings = each.isEmpty() ? loadings : loadings.and(part.loadings());
      }
      return new Factored(own, loadings).truncated(TOTAL_RANK);
    }
    Symmetric total = pooledCovariance();
    for (Component each : components) {
      total = total.plusOuter(each.weight(), each.mean().minus(centre));
    }
    return total;
  }

  /** The average covariance within clusters. */
  public Symmetric pooledCovariance() {
    return components.stream()
        .map(each -> each.covariance().matrix().times(each.weight()))
        .reduce(Symmetric::plus)
        .orElseThrow();
  }

  /** A quantile of some figure of the components, each counted by its weight. */
  public double quantile(ToDoubleFunction<Component> figure, double share) {
    return Quantiles.of(
        components.stream().mapToDouble(figure).toArray(), weights().toArray(), share);
  }

  /**
   * The log-density on the 99.9% ellipsoid of the thinner clusters, which hold a seventh of the
   * rows.
   */
  public double edgeLogDensity() {
    return quantile(Component::height, 0.15)
        + family.logDensity(family.squaredRadius(Family.DEFAULT_LEVEL));
  }

  /**
   * The RMBC paper's stopping rule: the change of weights and the summed divergence. Low-rank
   * shapes have that much for each feature, since their weakest directions are never sharply
   * defined.
   */
  public boolean isWithin(double tolerance, Mixture previous) {
    return weights().minus(previous.weights()).norm() < tolerance
        && IntStream.range(0, k()).mapToDouble(j -> get(j).divergence(previous.get(j))).sum()
            < tolerance * (get(0).shape().form().isLowRank() ? dimension() : 1);
  }

  /** Whether each component of either diverges by less than this from one of the other's. */
  public boolean isLike(Mixture other, double divergence) {
    return isAmong(other, divergence) && other.isAmong(this, divergence);
  }

  private boolean isAmong(Mixture others, double divergence) {
    return components.stream()
        .allMatch(
            own ->
                others.components.stream()
                    .anyMatch(
                        other ->
                            own.squaredDistance(other.mean()) < divergence
                                && own.divergence(other) < divergence));
  }

  public boolean isLargestFirst() {
    return largestFirst().weights().equals(weights());
  }

  /** A row of one cluster. */
  public Point draw(int cluster, SplittableRandom random) {
    Point offset = get(cluster).shape().draw(size -> Seeds.normal(size, random));
    return get(cluster).mean().plus(offset.times(Math.sqrt(family.drawVariance(random))));
  }

  /** Rows that stand for all clusters; the same ones each time. */
  public LocalRows draws() {
    SplittableRandom random = Seeds.stream(0, 0);
    double[] weights = weights().toArray();
    return LocalRows.of(
        Stream.generate(() -> draw(Seeds.draw(weights, random), random).toArray())
            .limit(Reservoir.affordable(dimension()))
            .toArray(double[][]::new));
  }
}
