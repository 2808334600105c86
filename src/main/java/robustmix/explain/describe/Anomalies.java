package robustmix.explain.describe;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.core.category.Cells;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.rows.LocalRows;
import robustmix.error.Words;
import robustmix.fit.Limits;
import robustmix.fit.ModelClumps;
import robustmix.fit.ModelValues;
import robustmix.method.start.Neighbourhood;
import robustmix.model.feature.ColumnProfile;
import robustmix.model.mixture.ModelScorer;
import robustmix.model.mixture.Surprise;

/** The strangest rows, with each clump as one entry. */
final class Anomalies {
  static final int LISTED = 20;

  /** Clumps are sought among so many outliers, beside so many regular rows. */
  private static final int SEARCHED = 5000;

  /** A clump's rows lie within so many of its deviations, in the feature that makes it odd. */
  private static final double REACH = 4;

  /**
   * The line for a cluster that is advised, as a share of a clump's rows: a fit may count fewer.
   */
  private static final double MARGIN = 0.7;

  /** Values lie beside one within this share of its distance from the median. */
  private static final double BESIDE = 0.15;

  /** What people write for no value. */
  private static final Pattern CODE = Pattern.compile("-1|-9|-?99+(\\.9+)?");

  private final Described subject;
  private final ModelValues merged;
  private final ModelScorer.Extras surprise;
  private final Reasons reasons;

  private record Outlier(SampledRow row, double surprise, Strangest.Reason reason) {}

  /**
   * The outliers that lie in some ellipsoids, or that are odd for one reason and in one range.
   *
   * @param cores empty for rows that only share a value
   */
  private record Clump(
      Strangest.Reason reason, double low, double high, List<Predicate<double[]>> cores) {
    boolean has(double[] cells, Strangest.Reason why) {
      double cell = cells[reason.feature()];
      return (why.equals(reason) && cell >= low && cell <= high)
          || cores.stream().anyMatch(core -> core.test(cells));
    }

    boolean meets(Clump other) {
      return reason.equals(other.reason) && low <= other.high && other.low <= high;
    }

    Clump with(Clump other) {
      return new Clump(
          reason,
          Math.min(low, other.low),
          Math.max(high, other.high),
          Stream.concat(cores.stream(), other.cores.stream()).toList());
    }
  }

  Anomalies(Described subject, Profiles profiles, Surprise scale) {
    this.subject = subject;
    this.merged = subject.model().merged();
    this.surprise = ModelScorer.Extras.only(scale);
    this.reasons = new Reasons(subject, profiles);
  }

  /** The identifier is a position among the rows' labels. Clumps have up to half of the entries. */
  List<Anomaly> of(Strangest strangest, OptionalInt identifier) {
    List<Outlier> outliers =
        SampledRow.thinned(
                subject.rows().stream().filter(SampledRow::outlier).toList(), SEARCHED, subject.k())
            .stream()
            .map(this::scored)
            .toList();
    double usual = usualWeight(outliers);
    List<Outlier> left = new ArrayList<>(outliers);
    List<Clump> shown = new ArrayList<>();
    List<Anomaly> entries = new ArrayList<>();
    for (Clump clump : joined(Stream.concat(tight(outliers), repeated(outliers)))) {
      Predicate<Outlier> member = each -> clump.has(each.row.cells(), each.reason);
      List<Outlier> members = left.stream().filter(member).toList();
      if (Math.max(members.size(), weight(members) / usual) >= Neighbourhood.FEWEST
          && shown.size() < LISTED / 2) {
        left.removeIf(member);
        shown.add(clump);
        entries.add(entry(clump, members));
      }
    }
    for (Strangest.Entry each : strangest.entries()) {
      if (entries.size() == LISTED) {
        break;
      }
      double[] cells = each.cells().map(Limits::tamed).toArray();
      Outlier single = scored(new SampledRow(cells, 1, each.cluster(), true));
      if (shown.stream().noneMatch(clump -> clump.has(cells, single.reason))) {
        entries.add(entry(each, single, identifier));
      }
    }
    return entries.stream().sorted(Comparator.comparingDouble(each -> -each.surprise())).toList();
  }

  private static double weight(List<Outlier> outliers) {
    return outliers.stream().mapToDouble(each -> each.row.weight()).sum();
  }

  /** One row is a clump too, if it weighs far more than most. */
  private double usualWeight(List<Outlier> outliers) {
    return Math.max(
        1,
        Math.min(
            median(outliers.stream().map(Outlier::row), SampledRow::weight),
            median(subject.rows().stream(), SampledRow::weight)));
  }

  private static <T> double median(Stream<T> items, ToDoubleFunction<T> figure) {
    double[] values = items.mapToDouble(figure).filter(value -> !Double.isNaN(value)).toArray();
    return values.length == 0 ? Double.NaN : Quantiles.median(values);
  }

  private Outlier scored(SampledRow row) {
    ModelScorer.Result result = subject.scorer().score(row.cells(), surprise);
    return new Outlier(
        row,
        result.surprise(),
        Strangest.Reason.of(
            reasons.cause(row.cells(), result.oddest()), row.cells(), result, merged));
  }

  /** The groups that the search would give birth to, the largest first. */
  private Stream<Clump> tight(List<Outlier> outliers) {
    ModelClumps clumps = new ModelClumps(subject.model(), subject.names());
    List<SampledRow> flagged = outliers.stream().map(Outlier::row).toList();
    List<SampledRow> regular = SampledRow.thinned(subject.regular(), SEARCHED, subject.k());
    return clumps.among(local(flagged), SampledRow.weight(flagged), local(regular)).stream()
        .map(clumps::holding)
        .flatMap(
            core ->
                around(core, outliers.stream().filter(each -> core.test(each.row.cells())).toList())
                    .stream());
  }

  private LocalRows local(List<SampledRow> rows) {
    LocalRows.Builder builder = new LocalRows.Builder(subject.width());
    rows.forEach(row -> builder.add(row.cells(), row.weight()));
    return builder.build();
  }

  /** By the commonest reason of the rows in an ellipsoid. */
  private static Optional<Clump> around(Predicate<double[]> core, List<Outlier> members) {
    return grouped(members, Outlier::reason)
        .findFirst()
        .map(
            alike -> {
              int f = alike.get(0).reason.feature();
              double centre = median(members.stream(), each -> each.row.cells()[f]);
              double reach =
                  REACH
                      * ColumnProfile.MAD_TO_DEVIATION
                      * median(members.stream(), each -> Math.abs(each.row.cells()[f] - centre));
              return new Clump(alike.get(0).reason, centre - reach, centre + reach, List.of(core));
            });
  }

  /**
   * Outliers whose oddest cell has one value, which is a foreign level, or a number that stands
   * out, as a code does.
   */
  private Stream<Clump> repeated(List<Outlier> outliers) {
    return grouped(outliers, each -> List.of(each.reason, each.row.cells()[each.reason.feature()]))
        .filter(alike -> alike.size() >= Neighbourhood.FEWEST)
        .map(alike -> alike.get(0))
        .map(
            first ->
                new Clump(
                    first.reason,
                    first.row.cells()[first.reason.feature()],
                    first.row.cells()[first.reason.feature()],
                    List.of()))
        .filter(
            clump ->
                subject.category(clump.reason.feature()).isPresent()
                    || standsOut(clump.reason.feature(), clump.low));
  }

  /**
   * No regular row has it, and it is no tie in a tail, where the values beside it have as many
   * rows.
   */
  private boolean standsOut(int feature, double value) {
    double distance =
        Math.abs(value - median(subject.rows().stream(), row -> row.cells()[feature]));
    double reach = BESIDE * distance;
    Map<Boolean, List<SampledRow>> near =
        subject.rows().stream()
            .filter(row -> Math.abs(row.cells()[feature] - value) <= reach)
            .collect(Collectors.partitioningBy(row -> row.cells()[feature] == value));
    List<SampledRow> own = near.getOrDefault(true, List.of());
    return own.stream().allMatch(SampledRow::outlier)
        && SampledRow.weight(own) > SampledRow.weight(near.getOrDefault(false, List.of()));
  }

  /** The largest first. */
  private static Stream<List<Outlier>> grouped(
      List<Outlier> outliers, Function<Outlier, Object> key) {
    return outliers.stream()
        .collect(Collectors.groupingBy(key, LinkedHashMap::new, Collectors.toList()))
        .values()
        .stream()
        .sorted(Comparator.comparingDouble(each -> -weight(each)));
  }

  /** Those that would get the same sentence are one. */
  private static List<Clump> joined(Stream<Clump> clumps) {
    List<Clump> joined = new ArrayList<>();
    clumps.forEachOrdered(
        clump ->
            IntStream.range(0, joined.size())
                .filter(i -> joined.get(i).meets(clump))
                .findFirst()
                .ifPresentOrElse(
                    i -> joined.set(i, joined.get(i).with(clump)), () -> joined.add(clump)));
    return joined;
  }

  private Anomaly entry(Clump clump, List<Outlier> members) {
    // A category's median means nothing, so the middle has the commonest level.
    Point middle =
        Point.of(
            subject.width(),
            f ->
                subject.category(f).isEmpty()
                    ? median(members.stream(), each -> each.row.cells()[f])
                    : grouped(members, each -> each.row.cells()[f])
                        .findFirst()
                        .orElseThrow()
                        .get(0)
                        .row
                        .cells()[f]);
    int feature = clump.reason.feature();
    long rows = Math.round(weight(members));
    return new Anomaly(
        rows,
        null,
        null,
        Quantiles.argMax(
            SampledRow.weights(members.stream().map(Outlier::row).toList(), subject.k())),
        median(members.stream(), Outlier::surprise),
        subject.names().get(feature),
        reasons.of(middle, feature, true),
        advice(clump, rows));
  }

  private String advice(Clump clump, long rows) {
    int feature = clump.reason.feature();

    long line =
        Math.max(
            1, Long.parseLong(Words.number(Math.min(1e11, Math.floor(MARGIN * (double) rows)), 2)));
    String segment =
        List.of("robust", "adaptive").contains(subject.model().method())
            ? "To make them a cluster, fit again with minClusterSize "
                + line
                + " (--min-cluster-size "
                + line
                + "), and with maxK or a higher k."
            : "To make them a cluster, fit again with a higher k.";
    return clump.low == clump.high
            && subject.category(feature).isEmpty()
            && CODE.matcher(Cells.nameOf(clump.low)).matches()
        ? segment + " If " + Cells.nameOf(clump.low) + " means no value, name it in missingValues."
        : segment;
  }

  private Anomaly entry(Strangest.Entry row, Outlier scored, OptionalInt identifier) {
    int cause = scored.reason.feature();
    return new Anomaly(
        1,
        row.index() + 1,
        identifier.isPresent() ? row.labels().get(identifier.getAsInt()) : null,
        row.cluster(),
        scored.surprise,
        subject.names().get(cause),
        reasons.of(row.cells(), cause, false),
        null);
  }
}
