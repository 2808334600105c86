package robustmix.method.start;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import robustmix.core.math.Basis;
import robustmix.core.math.Factored;
import robustmix.core.math.Point;
import robustmix.core.math.Sketch;
import robustmix.core.rows.LocalRows;
import robustmix.model.feature.BimodalColumns;
import robustmix.model.feature.Sample;
import robustmix.model.feature.StandIns;

/**
 * Wide rows in their few strongest principal components, where clusters can be sought with full
 * covariances. Columns are standardised and clipped first, so that no gross value takes a
 * component. Columns with {@link BimodalColumns} are further coordinates.
 *
 * @param clipped the rows that were projected, in their own units and order
 * @param scores their coordinates, in the same order
 * @param residuals each row's squared distance from the components' span
 */
public record Components(LocalRows clipped, Sample scores, Point residuals) {
  /** The variance of a component must exceed by this factor the most that noise alone gives one. */
  private static final double MARGIN = 1.1;

  /** Takes at least {@code least} components and at most {@code most}. */
  public static Components of(Sample sample, int least, int most) {
    LocalRows clipped = StandIns.clipped(sample);
    Group all = Group.of(clipped, row -> true).orElseThrow();
    Point diagonal = all.scatter().diagonal();
    Point floor = sample.regulariser().floor();
    Point variances = Point.of(diagonal.size(), f -> diagonal.get(f) + floor.get(f));
    Point precisions = variances.map(variance -> 1 / variance);
    Basis axes = Sketch.leadingAxes(all.scatter(), variances, most);
    Point strengths = Point.of(axes.count(), c -> axes.get(c).times(precisions).dot(axes.get(c)));
    // Marchenko and Pastur's edge, for the noise that the stronger components leave.
    double edge =
        MARGIN * Math.pow(1 + Math.sqrt(sample.dimension() / (double) clipped.length()), 2);
    double rest = diagonal.dot(precisions);
    int count = 0;
    while (count < axes.count()
        && (count < least || strengths.get(count) > edge * rest / (sample.dimension() - count))) {
      rest -= strengths.get(count++);
    }
    Basis directions =
        count == 0
            ? Basis.arbitrary(sample.dimension(), 1)
            : Basis.of(
                sample.dimension(),
                count,
                c -> axes.get(c).times(precisions).times(1 / Math.sqrt(strengths.get(c))));
    int[] parting = BimodalColumns.columns(sample);
    Point standardisers = precisions.map(Math::sqrt).select(parting);
    LocalRows.Builder scores = new LocalRows.Builder(directions.count() + parting.length);
    double[] residuals = new double[clipped.length()];
    for (int i = 0; i < clipped.length(); i++) {
      Point offset = clipped.point(i).minus(all.mean());
      Point along = directions.dots(offset);
      Point own = offset.select(parting).times(standardisers);
      scores.add(
          DoubleStream.concat(Arrays.stream(along.toArray()), Arrays.stream(own.toArray()))
              .toArray(),
          clipped.weight(i));
      residuals[i] = offset.times(precisions).dot(offset) - along.dot(along);
    }
    return new Components(
        clipped, Sample.of(scores.build().withUnit(clipped.unit())), Point.of(residuals));
  }

  /** Some wide rows, whose covariance is kept as the rows themselves. */
  public record Group(double count, Point mean, Factored scatter) {
    /** Empty if no row is chosen. */
    public static Optional<Group> of(LocalRows rows, IntPredicate chosen) {
      int[] members = IntStream.range(0, rows.length()).filter(chosen).toArray();
      if (members.length == 0) {
        return Optional.empty();
      }
      Point weights = Point.of(members.length, i -> rows.weight(members[i]));
      Point shares = weights.times(1 / weights.sum());
      Basis points = Basis.of(rows.dimension(), members.length, i -> rows.point(members[i]));
      Point mean = points.combine(shares);
      Basis offsets =
          Basis.of(
              rows.dimension(),
              members.length,
              i -> points.get(i).minus(mean).times(Math.sqrt(shares.get(i))));
      return Optional.of(new Group(weights.sum() / rows.unit(), mean, Factored.of(offsets)));
    }
  }
}
