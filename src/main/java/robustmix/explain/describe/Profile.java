package robustmix.explain.describe;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import robustmix.core.category.Categories;
import robustmix.core.category.Category;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;

/**
 * One feature in one cluster's regular rows. A figure is null where they have no value for it.
 *
 * @param levels of a category: each one's share of the cells that are present, the largest first.
 *     What they leave is the share of rare and unknown values.
 * @param missing the share of the rows that lack the cell
 */
public record Profile(
    int cluster,
    String feature,
    @Nullable Double mean,
    @Nullable Double q1,
    @Nullable Double median,
    @Nullable Double q3,
    @Nullable Map<String, Double> levels,
    @Nullable Double missing) {
  /** The cluster of the profiles of all regular rows together. */
  static final int ALL = -1;

  /** Of each feature, from the rows' totals and a sample of them. */
  static List<Profile> of(
      int cluster, Described subject, Tabulation.Totals totals, List<SampledRow> rows) {
    return IntStream.range(0, subject.width())
        .mapToObj(f -> of(cluster, subject, totals, rows, f))
        .toList();
  }

  private static Profile of(
      int cluster, Described subject, Tabulation.Totals totals, List<SampledRow> rows, int f) {
    String name = subject.names().get(f);
    double present = totals.present[f];
    Double missing =
        totals.weight > 0 ? Double.valueOf(Math.max(0, 1 - present / totals.weight)) : null;
    Optional<Category> category = subject.category(f);
    if (present == 0 || category.isPresent()) {
      Map<String, Double> levels = category.map(own -> levels(subject, own, totals)).orElse(null);
      return new Profile(cluster, name, null, null, null, null, levels, missing);
    }
    double[] values = new double[rows.size()];
    double[] weights = new double[rows.size()];
    int count = 0;
    for (SampledRow row : rows) {
      values[count] = row.cells()[f];
      weights[count] = row.weight();
      count += Double.isNaN(values[count]) ? 0 : 1;
    }
    double[] cells = Arrays.copyOf(values, count);
    double[] own = Arrays.copyOf(weights, count);
    return new Profile(
        cluster,
        name,
        totals.sums[f] / present,
        quantile(cells, own, 0.25),
        quantile(cells, own, 0.5),
        quantile(cells, own, 0.75),
        null,
        missing);
  }

  private static Map<String, Double> levels(
      Described subject, Category category, Tabulation.Totals totals) {
    Categories all = subject.model().categories();
    int start = all.start(all.columns().indexOf(category));
    Map<String, Double> shares = new LinkedHashMap<>();
    Arrays.stream(
            Quantiles.order(
                Point.of(category.levels().size(), l -> -totals.levels[start + l]).toArray()))
        .filter(l -> totals.levels[start + l] > 0)
        .forEach(
            l ->
                shares.put(
                    category.levels().get(l),
                    totals.levels[start + l] / totals.present[category.position()]));
    return shares;
  }

  /** Between two neighbours, as Spark's {@code percentile} and pandas have it for copies. */
  private static @Nullable Double quantile(double[] values, double[] weights, double share) {
    if (values.length == 0) {
      return null;
    }
    double total = Arrays.stream(weights).sum();
    double unit = Math.min(1, total / values.length);
    double place = (total / unit - 1) * share;
    double low = Quantiles.atWeight(values, weights, unit * (Math.floor(place) + 1));
    double high = Quantiles.atWeight(values, weights, unit * (Math.ceil(place) + 1));
    return low + (place - Math.floor(place)) * (high - low);
  }

  /** The range of the middle half; 0 if it is unknown. */
  double spread() {
    return q1 == null || q3 == null ? 0 : q3 - q1;
  }

  /** Of one level. */
  public double share(String level) {
    return levels == null ? 0 : levels.getOrDefault(level, 0.0);
  }
}
