package robustmix.model.shape;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.core.math.Dispersion;
import robustmix.core.math.Factored;
import robustmix.core.math.Point;
import robustmix.core.math.Sketch;
import robustmix.core.threads.Cancellation;

/**
 * Covariances of {@link LowRank}: Σⱼ = sⱼ D + Wⱼ Wⱼᵀ, where the clusters either share their
 * directions or each have their own. A step is one of the power method on each sketch.
 *
 * @param rank 0 to take the directions that earn their price
 * @param frozen whether each shape keeps the rank that it has
 * @param even whether all clusters have one size, and D is a multiple of the identity
 */
public record FactorForm(int rank, boolean frozen, boolean even) implements Form {
  /** The most directions that are taken unasked: each costs as much as a cluster in every pass. */
  private static final int MOST = 32;

  /** The objective's charges were set on data of up to about so many features. */
  private static final int CHARGED = 32;

  /** Rounds on fixed scatters after the rank has stopped growing. */
  private static final int ROUNDS = 2;

  public static FactorForm of(int rank) {
    return new FactorForm(rank, false, false);
  }

  /**
   * In sparse rows each common word would take a direction, so there are none unless they are asked
   * for.
   */
  @Override
  public Form forDirections(boolean sparse) {
    return sparse && rank == 0 ? DiagonalForm.SHARED_SPHERICAL : new FactorForm(rank, frozen, true);
  }

  @Override
  public boolean accepts(List<Shape> shapes) {
    return shapes.stream()
        .allMatch(shape -> shape instanceof LowRank low && low.probes().count() > low.rank());
  }

  /** Shared directions or own ones, whichever are likelier after their cost. */
  @Override
  public List<Shape> adopted(List<Scatter> clusters, Regulariser regulariser) {
    Point variances =
        DiagonalForm.SHARED_DIAGONAL.adopted(clusters, regulariser).get(0).variances();
    Supplier<Shape> first =
        () -> new LowRank(Factored.diagonal(variances), Factoring.arbitrary(variances));
    return Stream.of(
            Collections.nCopies(clusters.size(), first.get()),
            Stream.generate(first).limit(clusters.size()).toList())
        .limit(clusters.size())
        .parallel()
        .map(start -> settled(start, clusters, regulariser))
        .max(
            Comparator.comparingDouble(
                shapes ->
                    -Point.of(
                                shapes.size(),
                                j -> clusters.get(j).freedom() * shapes.get(j).logDeterminant() / 2)
                            .sum()
                        - cost(clusters, shapes, regulariser)))
        .orElseThrow();
  }

  private List<Shape> settled(List<Shape> start, List<Scatter> clusters, Regulariser regulariser) {
    List<Shape> shapes = start;
    for (int calm = 0, most = 0; calm <= ROUNDS; calm++) {
      Cancellation.check();
      List<Shape> current = shapes;
      List<Scatter> sketched =
          IntStream.range(0, clusters.size())
              .mapToObj(
                  j ->
                      new Scatter(
                          clusters.get(j).rows(),
                          ((Dispersion) clusters.get(j).known()).sketch(low(current, j).probes())))
              .toList();
      shapes = next(current, sketched, regulariser, 1);
      if (ranks(shapes).max() > most) {
        most = (int) ranks(shapes).max();
        calm = 0;
      }
    }
    return shapes;
  }

  @Override
  public List<Shape> next(
      List<Shape> current, List<Scatter> clusters, Regulariser regulariser, double scale) {
    Point floor = regulariser.lenient().floor();
    UnaryOperator<Point> bounded =
        own -> {
          double mean = own.sum() / own.size();
          return Point.of(own.size(), f -> Math.max(floor.get(f), even ? mean : own.get(f)));
        };
    List<LowRank> shapes =
        isShared(current)
            ? shared(low(current, 0), clusters, bounded)
            : own(current, clusters, bounded);
    return shapes.stream().<Shape>map(shape -> shape.times(scale)).toList();
  }

  private List<LowRank> shared(
      LowRank current, List<Scatter> clusters, UnaryOperator<Point> bounded) {
    Point sizes = sizes(clusters, j -> current.traceOfRatio(sketch(clusters, j)));
    double freedom = freedom(clusters);
    Sketch pooled =
        IntStream.range(0, clusters.size())
            .mapToObj(
                j -> sketch(clusters, j).times(clusters.get(j).rows() / freedom / sizes.get(j)))
            .reduce(Sketch::plus)
            .orElseThrow();
    Factoring found = factoring(pooled, freedom, current);
    LowRank common = found.above(bounded.apply(found.residuals()));
    return Arrays.stream(sizes.toArray()).mapToObj(common::times).toList();
  }

  private List<LowRank> own(
      List<Shape> current, List<Scatter> clusters, UnaryOperator<Point> bounded) {
    int k = clusters.size();
    List<Factoring> found =
        IntStream.range(0, k)
            .mapToObj(
                j -> factoring(sketch(clusters, j), clusters.get(j).freedom(), low(current, j)))
            .toList();
    Point precisions = low(current, 0).own().map(variance -> 1 / variance);
    Point sizes = sizes(clusters, j -> precisions.dot(found.get(j).residuals()));
    double freedom = freedom(clusters);
    Point common =
        IntStream.range(0, k)
            .mapToObj(
                j ->
                    found.get(j).residuals().times(clusters.get(j).rows() / freedom / sizes.get(j)))
            .reduce(Point::plus)
            .orElseThrow();
    return IntStream.range(0, k)
        .mapToObj(j -> found.get(j).above(bounded.apply(common.times(sizes.get(j)))))
        .toList();
  }

  private Factoring factoring(Sketch scatter, double rows, LowRank current) {
    return Factoring.of(
        scatter,
        rows,
        current.own(),
        frozen ? current.rank() : rank > 0 ? rank : MOST,
        rank == 0 && !frozen);
  }

  /** Relative to the pool, from which each borrows one row: a wide row says much of a size. */
  private Point sizes(List<Scatter> clusters, IntToDoubleFunction trace) {
    Point sums = Point.of(clusters.size(), j -> clusters.get(j).rows() * trace.applyAsDouble(j));
    double all = sums.sum() / freedom(clusters);
    return Point.of(
        clusters.size(),
        j -> all > 0 && !even ? (sums.get(j) / all + 1) / (clusters.get(j).freedom() + 1) : 1);
  }

  private static double freedom(List<Scatter> clusters) {
    return Math.max(1, clusters.stream().mapToDouble(Scatter::freedom).sum());
  }

  private static Sketch sketch(List<Scatter> clusters, int cluster) {
    return (Sketch) clusters.get(cluster).known();
  }

  private static LowRank low(List<Shape> shapes, int cluster) {
    return (LowRank) shapes.get(cluster);
  }

  private static Point ranks(List<Shape> shapes) {
    return Point.of(shapes.size(), j -> low(shapes, j).rank());
  }

  private static boolean isShared(List<Shape> shapes) {
    return IntStream.range(0, shapes.size())
        .allMatch(j -> low(shapes, j).sharesProbesWith(low(shapes, 0)));
  }

  /**
   * A mean costs as much as a direction. Were it dearer, one cluster with a direction towards each
   * of the others would beat them all.
   */
  @Override
  public double cost(List<Scatter> clusters, List<Shape> fitted, Regulariser regulariser) {
    int dimension = fitted.get(0).dimension();
    double directions = isShared(fitted) ? ranks(fitted).max() : ranks(fitted).sum();
    return directions * Factoring.price(dimension, freedom(clusters))
        + clusters.size() * Factoring.PRICE * (dimension - chargedCoordinates(dimension))
        + (dimension + clusters.size() - 1) * Scatter.priceOfParameter(clusters);
  }

  @Override
  public int chargedCoordinates(int dimension) {
    return Math.min(dimension, CHARGED);
  }

  @Override
  public Form fixed(List<Scatter> clusters, Regulariser regulariser) {
    return new FactorForm(rank, true, even);
  }

  @Override
  public OptionalDouble merit(List<Shape> shapes, List<Scatter> clusters) {
    return OptionalDouble.empty();
  }

  /**
   * The mean and each direction take a row's worth from the fitted rows' residuals, and add as much
   * to a new row's. With many features even that little would put a new row outside the ellipsoid.
   */
  @Override
  public List<Shape> predictive(List<Shape> shapes, Point rows) {
    boolean shared = isShared(shapes);
    double all = Math.max(4, rows.sum());
    return IntStream.range(0, shapes.size())
        .mapToObj(
            j -> {
              double own = Math.max(4, rows.get(j));
              double spent = Math.min(0.5, low(shapes, j).rank() / (shared ? all : own));
              return shapes.get(j).times((1 + 1 / own + spent) / (1 - spent) * (1 + 2 / all));
            })
        .toList();
  }

  @Override
  public String inWords(List<Shape> shapes, double rows) {
    int most = (int) ranks(shapes).max();
    String directions = most + (most == 1 ? " direction" : " directions") + " of correlation";
    return most == 0
        ? "independent columns"
        : shapes.size() == 1
            ? directions
            : isShared(shapes)
                ? directions + ", shared"
                : "up to " + directions + " in each cluster";
  }

  @Override
  public boolean isLowRank() {
    return true;
  }
}
