package robustmix.model.shape;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import robustmix.core.formula.Formula;
import robustmix.core.formula.Marginal;
import robustmix.core.formula.Reduction;
import robustmix.core.math.Basis;
import robustmix.core.math.Factored;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.math.Symmetric;
import robustmix.core.math.Triangular;

/**
 * A row's distances from some clusters, with a cell for each.
 *
 * @param residuals the largest of a cell given the others, in its deviations
 */
public record DistanceFormula(Formula squared, Formula logDeterminants, Formula residuals) {
  /** Of a row that has every cell. Its steps get names that start as given. */
  public static DistanceFormula of(
      Formula row, List<Point> means, List<Shape> shapes, String name) {
    Formula logDeterminants =
        row.constant(Point.of(shapes.size(), j -> shapes.get(j).logDeterminant()));
    boolean dense = shapes.stream().anyMatch(shape -> shape instanceof Covariance);
    Groups own = dense ? dense(row, means, shapes, name) : compact(row, means, shapes, name);
    return new DistanceFormula(
        own.squared.transposed(), logDeterminants, own.residuals.abs().max().transposed());
  }

  /** With a group for each cluster. */
  private record Groups(Formula squared, Formula residuals) {}

  /**
   * Each coordinate is taken from the mean of the cluster that is tightest in it, so that one
   * offset serves all clusters and loses none of them any digits.
   */
  private static Groups dense(Formula row, List<Point> means, List<Shape> shapes, String name) {
    int size = row.cells();
    Point centre =
        Point.of(
            size,
            f ->
                means
                    .get(
                        Quantiles.argMax(
                            Point.of(means.size(), j -> -shapes.get(j).variance(f)).toArray()))
                    .get(f));
    List<Basis> whiteners = new ArrayList<>();
    List<Basis> solvers = new ArrayList<>();
    for (Shape shape : shapes) {
      Triangular whitener = shape.dense().whitener();
      Symmetric inverse = shape.dense().inverse();
      whiteners.add(Basis.of(size, size, i -> Point.of(size, f -> f > i ? 0 : whitener.get(i, f))));
      solvers.add(
          Basis.of(
              size,
              size,
              i -> Point.of(size, f -> inverse.get(i, f) / Math.sqrt(inverse.get(i, i)))));
    }
    Formula centred = row.minus(centre).named(name + "centred");
    Function<List<Basis>, Formula> ofOffsets =
        matrices ->
            centred
                .dots(matrices)
                .plus(
                    row.constant(
                        IntStream.range(0, means.size())
                            .mapToObj(j -> matrices.get(j).dots(centre.minus(means.get(j))))
                            .toList()));
    return new Groups(
        ofOffsets.apply(whiteners).named(name + "z").reduce(Reduction.SUM_OF_SQUARES),
        ofOffsets.apply(solvers));
  }

  /** In units of the own deviations the inverse is I − G Gᵀ; a lower rank is padded with zeros. */
  private static Groups compact(Formula row, List<Point> means, List<Shape> shapes, String name) {
    int size = row.cells();
    int rank = rank(shapes);
    Formula scaled = scaled(row, means, shapes).named(name + "z");
    Formula squares = scaled.reduce(Reduction.SUM_OF_SQUARES);
    if (rank == 0) {
      return new Groups(squares, scaled);
    }
    List<Basis> directions = new ArrayList<>();
    List<Point> factors = new ArrayList<>();
    for (Shape shape : shapes) {
      Point own = ((Factored) shape.matrix()).own();
      Basis found =
          shape instanceof LowRank low
              ? low.whitener().scaled(own.map(Math::sqrt))
              : Basis.none(size);
      directions.add(
          Basis.of(size, rank, c -> c < found.count() ? found.get(c) : Point.zero(size)));
      factors.add(shape.precisions().times(own).map(precision -> 1 / Math.sqrt(precision)));
    }
    Formula along = scaled.dots(directions).named(name + "factor");
    List<Basis> back =
        directions.stream()
            .map(own -> Basis.of(rank, size, f -> Point.of(rank, c -> own.get(f, c))))
            .toList();
    return new Groups(
        squares.minus(along.reduce(Reduction.SUM_OF_SQUARES)).greatest(0),
        scaled.minus(along.dots(back)).times(row.constant(factors)));
  }

  private static int rank(List<Shape> shapes) {
    return shapes.stream()
        .mapToInt(shape -> shape instanceof LowRank low ? low.rank() : 0)
        .max()
        .orElseThrow();
  }

  private static Formula scaled(Formula row, List<Point> means, List<Shape> shapes) {
    return row.minus(row.constant(means))
        .times(
            row.constant(
                shapes.stream()
                    .map(shape -> ((Factored) shape.matrix()).own().map(own -> 1 / Math.sqrt(own)))
                    .toList()));
  }

  /** Where a row is wanted, on the cells that are present; elsewhere as they are. */
  public DistanceFormula given(
      Formula row, Formula present, Formula wanted, List<Point> means, List<Shape> shapes) {
    Marginal own;
    if (shapes.stream().allMatch(shape -> shape instanceof Diagonal)) {
      Formula scaled = present.then(scaled(row, means, shapes), 0);
      Formula logs =
          row.constant(shapes.stream().map(shape -> shape.variances().map(Math::log)).toList());
      own =
          new Marginal(
              scaled.reduce(Reduction.SUM_OF_SQUARES).transposed(),
              present.then(logs, 0).sum().transposed(),
              scaled.abs().max().transposed());
    } else {
      own = row.marginal(present, wanted, means, shapes.stream().map(Shape::matrix).toList());
    }
    Formula found = own.residuals();
    return new DistanceFormula(
        wanted.then(own.squaredDistances().greatest(0), squared),
        wanted.then(own.logDeterminants(), logDeterminants),
        found == null ? residuals : wanted.then(found, residuals));
  }

  public DistanceFormula named(String name) {
    return new DistanceFormula(squared.named(name), logDeterminants, residuals);
  }
}
