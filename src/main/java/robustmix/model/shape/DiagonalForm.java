package robustmix.model.shape;

import java.util.List;
import java.util.OptionalDouble;
import robustmix.core.math.Point;

/** The classical forms with independent features, each by maximum likelihood at p a row. */
public enum DiagonalForm implements Form {
  DIAGONAL(false, false, "independent columns"),
  SHARED_DIAGONAL(true, false, "independent columns, with shared variances"),
  SPHERICAL(false, true, "round clusters"),
  SHARED_SPHERICAL(true, true, "round clusters of one size");

  private final boolean shared;
  private final boolean spherical;
  private final String words;

  DiagonalForm(boolean shared, boolean spherical, String words) {
    this.shared = shared;
    this.spherical = spherical;
    this.words = words;
  }

  @Override
  public boolean dependsOnUnits() {
    return spherical;
  }

  @Override
  public boolean accepts(List<Shape> shapes) {
    return shapes.stream().allMatch(Diagonal.class::isInstance);
  }

  @Override
  public List<Shape> adopted(List<Scatter> clusters, Regulariser regulariser) {
    return next(List.of(), clusters, regulariser, 1);
  }

  @Override
  public List<Shape> next(
      List<Shape> current, List<Scatter> clusters, Regulariser regulariser, double scale) {
    double rows = clusters.stream().mapToDouble(Scatter::rows).sum();
    Point pooled =
        clusters.stream()
            .map(each -> each.known().diagonal().times(each.rows() / rows))
            .reduce(Point::plus)
            .orElseThrow();
    Point floor = regulariser.lenient().floor();
    return clusters.stream()
        .map(
            each -> (shared || each.freedom() == 0 ? pooled : each.known().diagonal()).times(scale))
        .<Shape>map(variances -> bounded(variances, floor))
        .toList();
  }

  @Override
  public List<Shape> allowed(List<Shape> shapes, Regulariser regulariser) {
    Point floor = regulariser.lenient().floor();
    return shapes.stream().<Shape>map(each -> bounded(each.variances(), floor)).toList();
  }

  private Diagonal bounded(Point variances, Point floor) {
    double round = Math.max(floor.min(), variances.sum() / variances.size());
    return new Diagonal(
        Point.of(floor.size(), f -> spherical ? round : Math.max(floor.get(f), variances.get(f))));
  }

  @Override
  public double cost(List<Scatter> clusters, List<Shape> fitted, Regulariser regulariser) {
    double parameters =
        (shared ? 1.0 : clusters.size()) * (spherical ? 1 : fitted.get(0).dimension());
    return parameters * Scatter.priceOfParameter(clusters);
  }

  @Override
  public OptionalDouble merit(List<Shape> shapes, List<Scatter> clusters) {
    Point misfits =
        Point.of(
            shapes.size(),
            j ->
                clusters.get(j).rows()
                    * (shapes.get(j).logDeterminant()
                        + shapes.get(j).precisions().dot(clusters.get(j).known().diagonal())));
    return OptionalDouble.of(-misfits.sum() / 2);
  }

  @Override
  public String inWords(List<Shape> shapes, double rows) {
    return words;
  }
}
