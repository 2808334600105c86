package robustmix.fit;

import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.core.rows.LocalRows;
import robustmix.model.feature.FeatureMap;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Gaussian;
import robustmix.search.grow.Group;

/** The {@link Clumps} among the outliers of a finished model, in rows of all its features. */
public final class ModelClumps {
  /** An ellipsoid around a clump holds this share of it. */
  private static final double LEVEL = 0.9999;

  private final ModelValues model;
  private final FeatureMap map;
  private final Clumps clumps;

  /** The names are those of all features. */
  public ModelClumps(ModelValues model, List<String> names) {
    this.model = model;
    this.map = model.map(names::get);
    this.clumps = new Clumps(map, model.clustering().mixture(), model.warps());
  }

  /** From some of so many outliers. The regular rows are weighted to stand for all. */
  public List<Group> among(LocalRows some, double flagged, LocalRows regular) {
    LocalRows outliers = mapped(some).complete();
    if (outliers.length() == 0 || !model.hasEllipse()) {
      return List.of();
    }
    LocalRows usual = mapped(regular);
    return clumps.groups(
        outliers, flagged, usual, Sample.of(usual.length() > 0 ? usual : outliers).regulariser());
  }

  public Clumps.Found described(Group group) {
    return clumps.described(group);
  }

  /** Whether a row lies in a clump's ellipsoid. */
  public Predicate<double[]> holding(Group group) {
    double radius = new Gaussian(group.rows().dimension()).squaredRadius(LEVEL);
    return row -> group.core().squaredDistance(coordinates(row)) <= radius;
  }

  private Point coordinates(double[] row) {
    return model.warps().apply(map.apply(Point.of(model.categories().numbers(row))));
  }

  private LocalRows mapped(LocalRows rows) {
    LocalRows.Builder builder = new LocalRows.Builder(map.units().factors().size());
    IntStream.range(0, rows.length())
        .forEach(i -> builder.add(coordinates(rows.row(i)).toArray(), rows.weight(i)));
    return builder.build();
  }
}
