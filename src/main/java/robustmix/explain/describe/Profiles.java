package robustmix.explain.describe;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import robustmix.core.threads.Parallel;
import robustmix.error.Words;
import robustmix.model.feature.Dates;

/** Each feature in each cluster, and the one way in which its values are written for people. */
public final class Profiles {
  /** Of a value, unless more are needed to tell the clusters apart. */
  private static final int DIGITS = 3;

  private final Dates dates;
  private final List<List<Profile>> clusters;
  private final List<Profile> overall;

  Profiles(Described subject, Tabulation tabulation) {
    dates = subject.dates();
    List<SampledRow> regular = subject.regular();
    Map<Integer, List<SampledRow>> rows =
        regular.stream().collect(Collectors.groupingBy(SampledRow::cluster));
    Supplier<Tabulation.Totals> none =
        () -> new Tabulation.Totals(subject.width(), subject.model().categories());
    IntFunction<Tabulation.Totals> totals =
        j -> Objects.requireNonNullElseGet(tabulation.totals[j], none);
    clusters =
        Parallel.map(
            IntStream.range(0, subject.k()).boxed().toList(),
            j -> Profile.of(j, subject, totals.apply(j), rows.getOrDefault(j, List.of())));
    Tabulation.Totals all = none.get();
    IntStream.range(0, subject.k()).forEach(j -> all.plus(totals.apply(j)));
    overall = Profile.of(Profile.ALL, subject, all, List.of());
  }

  /** By cluster, and then by feature. */
  public List<Profile> all() {
    return clusters.stream().flatMap(List::stream).toList();
  }

  public Profile of(int cluster, int feature) {
    return clusters.get(cluster).get(feature);
  }

  /** Of all regular rows, without quartiles. */
  public Profile overall(int feature) {
    return overall.get(feature);
  }

  /**
   * A value of a numeric feature, to three digits, or to a tenth of the range of the clusters'
   * means if that is finer. A null is a dash.
   */
  public String shown(int feature, @Nullable Double value) {
    if (value == null) {
      return "-";
    }
    List<Profile> own = clusters.stream().map(each -> each.get(feature)).toList();
    DoubleSummaryStatistics means =
        own.stream()
            .map(Profile::mean)
            .filter(Objects::nonNull)
            .mapToDouble(mean -> mean)
            .summaryStatistics();
    double spread =
        own.stream().mapToDouble(Profile::spread).filter(each -> each > 0).min().orElse(0);
    double range = Math.max(spread, means.getCount() == 0 ? 0 : means.getMax() - means.getMin());
    // Digits far below every cluster's spread, as of a mean that is about 0, say nothing.
    double unit =
        Math.max(
            spread / 100,
            Math.min(
                Math.abs(value) / Math.pow(10, DIGITS - 1),
                range > 0 ? range / 10 : Double.MAX_VALUE));
    return dates.shown(feature, value, range).orElseGet(() -> rounded(value, unit));
  }

  /** To the power of ten at or below the unit, but never to less than whole numbers. */
  private static String rounded(double value, double unit) {
    if (unit == 0 || Math.abs(value) >= 1e12) {
      return Words.number(value);
    }
    int decimals = (int) Math.max(0, -Math.floor(Math.log10(unit)));
    BigDecimal rounded = BigDecimal.valueOf(value).setScale(decimals, RoundingMode.HALF_UP);
    // Zeros at the end are kept unless the value is exact.
    return rounded.doubleValue() == value || rounded.signum() == 0 || decimals > 9
        ? Words.number(rounded.doubleValue(), 15)
        : rounded.toPlainString();
  }

  /** In whole percent, but so that only none is 0% and only all is 100%. */
  public static String percent(double share) {
    double percent = 100 * share;
    boolean near = Math.abs(percent - 50) >= 49.5 && Math.abs(percent - 50) < 50 - 1e-9;
    return near
        ? percent < 50 ? "under 1%" : "over 99%"
        : String.format(Locale.ROOT, "%.0f%%", percent);
  }
}
