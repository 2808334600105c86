package robustmix.core.category;

import java.io.Serializable;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import robustmix.core.math.Quantiles;

/**
 * The commonest values of a column, in bounded memory (Misra and Gries). Mutable, and mergeable.
 * The counts are exact until there are thousands of distinct values, and after that too low by a
 * small share of all rows.
 */
public final class LevelSurvey implements Serializable {
  private static final long serialVersionUID = 1;

  /** The most levels of a column; the others are pooled. */
  public static final int LEVELS = 100;

  private static final int KEPT = 20 * LEVELS;

  /** Of long texts fewer are kept: about so many characters, and at least twice the levels. */
  private static final int CHARACTERS = 1 << 18;

  private final Map<Object, double[]> counts = new HashMap<>();
  private double weight;
  private long rows;

  /** Of the values that have entered the counts. */
  private long entered;

  private long characters;

  /** The function makes a value that may be kept, of one that its reader will overwrite. */
  public <T> void add(T value, UnaryOperator<T> copy, double rowWeight) {
    double[] count = counts.get(value);
    if (count == null) {
      counts.put(copy.apply(value), new double[] {rowWeight});
      entered++;
      characters += value instanceof Number ? 0 : value.toString().length();
      prune();
    } else {
      count[0] += rowWeight;
    }
    weight += rowWeight;
    rows++;
  }

  public LevelSurvey plus(LevelSurvey later) {
    later.counts.forEach(
        (value, count) -> counts.computeIfAbsent(value, any -> new double[1])[0] += count[0]);
    weight += later.weight;
    rows += later.rows;
    entered += later.entered;
    characters += later.characters;
    prune();
    return this;
  }

  private void prune() {
    int kept = (int) Math.max(2 * LEVELS, Math.min(KEPT, CHARACTERS * entered / (characters + 1)));
    if (counts.size() > 2 * kept) {
      double cut =
          Quantiles.smallest(
              counts.values().stream().mapToDouble(count -> count[0]).toArray(),
              counts.size() - kept);
      counts.values().forEach(count -> count[0] -= cut);
      counts.values().removeIf(count -> count[0] <= 0);
    }
  }

  /** With the values that an order holds equal as one, in their commonest spelling. */
  public LevelSurvey joining(Comparator<Object> order) {
    Map<Object, double[]> joined = new TreeMap<>(order);
    commonest(counts.size())
        .forEach(
            each ->
                joined.computeIfAbsent(each.getKey(), any -> new double[1])[0] += each.getValue());
    counts.clear();
    counts.putAll(joined);
    return this;
  }

  public double weight() {
    return weight;
  }

  /** So many values with their counts, the commonest first. */
  public List<Map.Entry<Object, Double>> commonest(int most) {
    return counts.entrySet().stream()
        .map(each -> Map.entry(each.getKey(), each.getValue()[0]))
        .sorted(
            Map.Entry.<Object, Double>comparingByValue()
                .reversed()
                .thenComparing(each -> each.getKey().toString()))
        .limit(most)
        .toList();
  }

  /**
   * The values that several rows share, the commonest first. None if they are the lesser part, as
   * where a column names its rows.
   */
  public List<Object> levels() {
    double several = 1.5 * Math.min(1, weight / (double) rows);
    List<Map.Entry<Object, Double>> common =
        commonest(LEVELS).stream().filter(each -> each.getValue() > several).toList();
    return common.stream().mapToDouble(Map.Entry::getValue).sum() < weight / 2
        ? List.of()
        : common.stream().map(Map.Entry::getKey).toList();
  }
}
