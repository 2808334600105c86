package robustmix.core.category;

import java.io.Serializable;
import java.util.ArrayList;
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
  public static final int LEVELS = 2000;

  /** For each level that is wanted, as long as memory allows. */
  private static final int KEPT = 20;

  private static final int MOST_KEPT = 2 * LEVELS;

  /** Of long texts fewer are kept: about so many characters, and at least {@link #FEWEST_KEPT}. */
  private static final int CHARACTERS = 1 << 18;

  private static final int FEWEST_KEPT = 200;

  private final int room;
  private final Map<Object, double[]> counts = new HashMap<>();
  private double weight;
  private long rows;

  /** Of the values that have entered the counts. */
  private long entered;

  private long characters;

  /** For at most so many levels. */
  public LevelSurvey(int room) {
    this.room = room;
  }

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
    int kept =
        (int)
            Math.max(
                FEWEST_KEPT,
                Math.min(
                    Math.min(MOST_KEPT, KEPT * room), CHARACTERS * entered / (characters + 1)));
    if (counts.size() > 2 * kept) {
      double cut =
          Quantiles.smallest(
              counts.values().stream().mapToDouble(count -> count[0]).toArray(),
              counts.size() - kept);
      counts.values().forEach(count -> count[0] -= cut);
      counts.values().removeIf(count -> count[0] <= 0);
    }
  }

  /**
   * Takes the values that an order holds equal as one, in their commonest spelling. Returns the
   * spellings of each that had several.
   */
  public List<List<Object>> join(Comparator<Object> order) {
    Map<Object, List<Object>> spellings = new TreeMap<>(order);
    for (Map.Entry<Object, Double> each : commonest(counts.size())) {
      List<Object> alike = spellings.computeIfAbsent(each.getKey(), any -> new ArrayList<>());
      if (!alike.isEmpty()) {
        counts.remove(each.getKey());
        counts.computeIfAbsent(alike.get(0), any -> new double[1])[0] += each.getValue();
      }
      alike.add(each.getKey());
    }
    return spellings.values().stream().filter(alike -> alike.size() > 1).toList();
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
        commonest(room).stream().filter(each -> each.getValue() > several).toList();
    return common.stream().mapToDouble(Map.Entry::getValue).sum() < weight / 2
        ? List.of()
        : common.stream().map(Map.Entry::getKey).toList();
  }
}
