package robustmix.model.feature;

import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import robustmix.core.category.Levels;
import robustmix.core.math.Point;
import robustmix.core.rows.LocalRows;
import robustmix.core.rows.Rows;

/**
 * From the user's columns to the coordinates of a fit: the independent ones that are left for the
 * ellipse, in workable units.
 *
 * @param names of all numeric columns, for messages
 * @param dates by their positions among those
 * @param sentinels of those, in the user's units
 */
public record FeatureMap(
    Subspace subspace,
    Binning binning,
    Units units,
    List<String> names,
    Dates dates,
    Sentinels sentinels) {
  /** Chooses from a sample of the independent features; some of those are dates. */
  public interface Chooser {
    Chooser NONE = (sample, subspace, dates) -> Binning.NONE;

    Binning of(Sample sample, Subspace subspace, IntPredicate dates);
  }

  /**
   * The sample suggests the map, and all rows confirm its relations.
   *
   * @param dense whether the fit has full covariances, which collinear columns would make singular
   */
  public static FeatureMap find(
      Sample sample, Rows all, List<String> names, Dates dates, boolean dense, Chooser chooser) {
    Subspace subspace = Collinearity.find(sample, all, dense);
    Sample independent =
        new Sample(
            (LocalRows) projected(sample.rows(), subspace),
            subspace.independent().stream().map(sample.columns()::get).toList(),
            sample.levels(),
            sample.directions());
    Binning binning =
        chooser.of(independent, subspace, f -> dates.has(subspace.independent().get(f)));
    List<ColumnProfile> ellipse =
        IntStream.range(0, independent.dimension())
            .filter(f -> binning.column(f) < 0)
            .mapToObj(independent.columns()::get)
            .toList();
    return new FeatureMap(
        subspace,
        binning,
        ellipse.isEmpty() ? new Units(Point.of(1.0)) : Units.of(ellipse),
        names,
        dates,
        Sentinels.in(sample));
  }

  public boolean changesNothing() {
    return subspace.relations().isEmpty() && binning.isEmpty() && units.areUsers();
  }

  private static Rows projected(Rows rows, Subspace subspace) {
    return subspace.relations().isEmpty()
        ? rows
        : rows.project(subspace.indices(), Point.of(subspace.independent().size(), f -> 1));
  }

  public Rows apply(Rows rows) {
    if (binning.isEmpty()) {
      return rows.project(subspace.indices(), units.factors());
    }
    int dimension = units.factors().size();
    Rows binned = projected(rows, subspace).mapped(dimension, binning::apply);
    return units.areUsers()
        ? binned
        : binned.project(IntStream.range(0, dimension).toArray(), units.factors());
  }

  /** Ordered anew, so that the columns left out leave no trace in the random choices. */
  public Sample apply(Sample sample) {
    return Sample.of(RowOrder.canonical((LocalRows) apply(sample.rows())));
  }

  public Point apply(Point point) {
    return units.fromUsers(Point.of(binning.ellipse(point.select(subspace.indices()).toArray())));
  }

  /** In all numeric features, from the ellipse's in the user's units and a cluster's levels. */
  public Point lift(Point point, Levels cluster) {
    return subspace.lift(binning.merged(point, c -> binning.mean(cluster, c)));
  }

  /** A coordinate's position among the numeric columns. */
  public int feature(int coordinate) {
    return subspace.independent().get(binning.featureOfEllipse(coordinate));
  }

  /** The name of a coordinate's column. */
  public String name(int coordinate) {
    return names.get(feature(coordinate));
  }
}
