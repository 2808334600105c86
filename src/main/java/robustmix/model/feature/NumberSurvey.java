package robustmix.model.feature;

import java.io.Serializable;
import java.util.Arrays;
import java.util.TreeMap;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.core.math.Seeds;

/**
 * What tells labels from measurements in a column's numbers. Mutable, and mergeable in the rows'
 * order.
 */
public final class NumberSurvey implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Fewer rows than this may count up by chance. */
  private static final int ROWS_FOR_SEQUENCE = 12;

  /** A column is of one kind if this share of it is; the rest may stand for "unknown". */
  private static final double MOST = 0.9;

  /** Seconds since 1970, from 1995 to 2040. Milliseconds and so on have three more digits each. */
  private static final double EARLIEST = 7.9e8;

  private static final double LATEST = 2.2e9;

  private static final double[] POWERS = Point.of(20, digits -> Math.pow(10, digits)).toArray();

  /** Shorter numbers are never labels by their values alone. */
  static final int SHORTEST_CODE = 5;

  private static final int SAMPLE = 256;

  /** By the digits before the point. */
  private final long[] lengths = new long[POWERS.length + 1];

  /** The distinct long numbers of least hash. */
  private final TreeMap<Long, Double> sample = new TreeMap<>();

  private long greatestHash = Long.MAX_VALUE;
  private long count;
  private long round;
  private long times;
  private long dates;
  private boolean whole = true;
  private boolean leadingZeros;
  private boolean rising = true;
  private double first = Double.NaN;
  private double last = Double.NaN;
  private double least = Double.POSITIVE_INFINITY;
  private double greatest = Double.NEGATIVE_INFINITY;
  private double sum;

  /** NaN is a missing cell. */
  public void add(double value) {
    if (Double.isNaN(value)) {
      return;
    }
    count++;
    whole &= value == Math.rint(value);
    rising &= !(value <= last);
    first = Double.isNaN(first) ? value : first;
    last = value;
    least = Math.min(least, value);
    greatest = Math.max(greatest, value);
    sum += value;
    if (whole || value >= EARLIEST) {
      addDigits(value);
    }
  }

  private void addDigits(double value) {
    int digits = 0;
    while (digits < POWERS.length && value >= POWERS[digits]) {
      digits++;
    }
    lengths[digits]++;
    if (digits >= SHORTEST_CODE) {
      long number = (long) value;
      double seconds = value / POWERS[Math.min(9, Math.max(0, digits - 9) / 3 * 3)];
      round += number % 100 == 0 ? 1 : 0;
      times += seconds >= EARLIEST && seconds <= LATEST ? 1 : 0;
      dates += isDate(digits == 14 ? number / 1_000_000 : number) ? 1 : 0;
      keep(Seeds.mix(0, number), value);
    }
  }

  /** As in 20240131. */
  private static boolean isDate(long number) {
    long month = number / 100 % 100;
    long day = number % 100;
    return number > 1900_00_00
        && number < 2100_00_00
        && month >= 1
        && month <= 12
        && day >= 1
        && day <= 31;
  }

  private void keep(long hash, double value) {
    if (hash < greatestHash && sample.put(hash, value) == null && sample.size() > SAMPLE) {
      greatestHash = sample.pollLastEntry().getKey();
    }
  }

  /** One of them was written as in 007. */
  public void noteLeadingZero() {
    leadingZeros = true;
  }

  public NumberSurvey plus(NumberSurvey later) {
    Arrays.setAll(lengths, digits -> lengths[digits] + later.lengths[digits]);
    later.sample.forEach(this::keep);
    count += later.count;
    round += later.round;
    times += later.times;
    dates += later.dates;
    whole &= later.whole;
    leadingZeros |= later.leadingZeros;
    rising &= later.rising && !(later.first <= last);
    first = Double.isNaN(first) ? later.first : first;
    last = Double.isNaN(later.last) ? last : later.last;
    least = Math.min(least, later.least);
    greatest = Math.max(greatest, later.greatest);
    sum += later.sum;
    return this;
  }

  boolean isWhole() {
    return whole;
  }

  double least() {
    return least;
  }

  /** Whole numbers with leading zeros, or that rise row after row, or that number the rows. */
  public boolean countsRows() {
    boolean numbering =
        greatest - least + 1 == (double) count && sum == (least + greatest) / 2 * count;
    return whole && (leadingZeros || (count >= ROWS_FOR_SEQUENCE && (rising || numbering)));
  }

  /** Whether most have from so many digits to so many. */
  boolean hasDigits(int fewest, int most) {
    return isMost(Arrays.stream(lengths, fewest, Math.min(most + 1, lengths.length)).sum());
  }

  /** The digits that most have; 0 if they differ, or if the rows are too few to tell. */
  int commonDigits() {
    return IntStream.range(1, lengths.length)
        .filter(digits -> count >= ROWS_FOR_SEQUENCE && isMost(lengths[digits]))
        .findAny()
        .orElse(0);
  }

  boolean areTimes() {
    return isMost(times);
  }

  boolean areDates() {
    return whole && isMost(dates);
  }

  /** Amounts are often whole hundreds, and labels only by chance. */
  boolean areRound() {
    return round > count / 4;
  }

  private boolean isMost(long part) {
    return part > 0 && part >= MOST * count;
  }

  /**
   * The range of the long numbers if they are spread evenly over it, and otherwise 0. By
   * Greenwood's statistic, which is 2 ± 2 / √n for uniform values, and larger for any that have a
   * peak.
   */
  double evenRange() {
    double[] values = sample.values().stream().mapToDouble(value -> value).sorted().toArray();
    int gaps = values.length - 1;
    if (gaps < SAMPLE / 3) {
      return 0;
    }
    double range = values[gaps] - values[0];
    double greenwood =
        gaps * Point.of(gaps, i -> Math.pow((values[i + 1] - values[i]) / range, 2)).sum();
    return greenwood < 2 + 8 / Math.sqrt(gaps) ? range : 0;
  }
}
