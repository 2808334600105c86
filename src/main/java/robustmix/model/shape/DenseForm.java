package robustmix.model.shape;

import java.util.List;
import java.util.OptionalDouble;
import robustmix.core.math.Dispersion;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;

/** A form whose covariances are full matrices. */
public interface DenseForm extends Form {
  List<Symmetric> estimates(List<Scatter> clusters, Regulariser regulariser);

  @Override
  default boolean accepts(List<Shape> shapes) {
    return shapes.stream().allMatch(Covariance.class::isInstance);
  }

  @Override
  default List<Shape> adopted(List<Scatter> clusters, Regulariser regulariser) {
    return clusters.stream()
        .<Shape>map(each -> regulariser.lenient().bound(((Dispersion) each.known()).dense()))
        .toList();
  }

  @Override
  default List<Shape> next(
      List<Shape> current, List<Scatter> clusters, Regulariser regulariser, double scale) {
    Regulariser lenient = regulariser.lenient();
    return estimates(clusters, regulariser).stream()
        .<Shape>map(each -> lenient.bound(each.times(scale)))
        .toList();
  }

  @Override
  default OptionalDouble merit(List<Shape> shapes, List<Scatter> clusters) {
    Point misfits =
        Point.of(
            shapes.size(),
            j ->
                clusters.get(j).rows()
                    * (shapes.get(j).logDeterminant()
                        + shapes.get(j).traceOfRatio(clusters.get(j).covariance())));
    return OptionalDouble.of(logPrior(shapes) - misfits.sum() / 2);
  }

  @Override
  default boolean isDense() {
    return true;
  }
}
