package robustmix.model.feature;

import java.util.List;
import robustmix.core.math.Dispersion;
import robustmix.core.math.Point;
import robustmix.core.rows.Rows;

/**
 * From the user's columns to the coordinates of a fit: the independent ones, in workable units.
 *
 * @param names of all columns, for messages
 */
public record FeatureMap(Subspace subspace, Units units, List<String> names) {
  /**
   * The sample suggests the map, and all rows confirm its relations.
   *
   * @param dense whether the fit has full covariances, which collinear columns would make singular
   */
  public static FeatureMap find(Sample sample, Rows all, List<String> names, boolean dense) {
    Subspace subspace = Collinearity.find(sample, all, dense);
    return new FeatureMap(
        subspace,
        Units.of(subspace.independent().stream().map(sample.columns()::get).toList()),
        names);
  }

  public boolean changesNothing() {
    return subspace.relations().isEmpty() && units.areUsers();
  }

  public Rows apply(Rows rows) {
    return rows.project(subspace.indices(), units.factors());
  }

  /** Ordered anew, so that the columns left out leave no trace in the random choices. */
  public Sample apply(Sample sample) {
    return Sample.of(
        RowOrder.canonical(sample.rows().project(subspace.indices(), units.factors())));
  }

  public Point apply(Point point) {
    return units.fromUsers(point.select(subspace.indices()));
  }

  public Dispersion apply(Dispersion covariance) {
    return covariance.select(subspace.indices()).scaled(units.factors());
  }

  /** The name of a coordinate's column. */
  public String name(int coordinate) {
    return names.get(subspace.independent().get(coordinate));
  }
}
