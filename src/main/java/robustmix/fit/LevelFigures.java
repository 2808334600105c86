package robustmix.fit;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import robustmix.core.category.Category;
import robustmix.core.category.Levels;

/** A model's shares of the levels of its categorical features. */
public record LevelFigures(ModelValues values) {
  /** In sentences, a level is named if a cluster has so much more of it than all rows. */
  private static final double NOTABLE = 0.15;

  /** The level and its code are null for the pooled values. */
  public record Share(
      int cluster,
      String feature,
      @Nullable String level,
      @Nullable Double code,
      double share,
      double overall) {
    /** The function makes the user's text safe. */
    public String inWords(UnaryOperator<String> text) {
      return String.format(
          Locale.ROOT,
          "%s %s %s (%.0f%%, against %.0f%% overall)",
          text.apply(feature),
          share > 0.5 ? "mostly" : "often",
          level == null ? "a rare value" : text.apply(level),
          100 * share,
          100 * overall);
    }
  }

  public Stream<Share> all() {
    return IntStream.range(0, values.clusters().size())
        .boxed()
        .flatMap(j -> columns().flatMap(c -> of(j, c)));
  }

  private Stream<Integer> columns() {
    List<Category> columns = values.categories().columns();
    return IntStream.range(0, columns.size())
        .filter(c -> !columns.get(c).levels().isEmpty())
        .boxed();
  }

  private Stream<Share> of(int cluster, int column) {
    Category category = values.categories().columns().get(column);
    Levels levels = values.clustering().mixture().get(cluster).levels();
    int start = values.categories().start(column);
    int named = category.levels().size();
    return IntStream.rangeClosed(0, named)
        .mapToObj(
            l ->
                new Share(
                    cluster,
                    category.name(),
                    l < named ? category.levels().get(l) : null,
                    l < named ? Double.valueOf(category.codes().get(l)) : null,
                    levels.shares().get(start + l),
                    levels.profile().overall().get(start + l)));
  }

  /** What sets a cluster apart, the most telling first: at most one level of each column. */
  public List<Share> traits(int cluster) {
    Comparator<Share> byExcess = Comparator.comparingDouble(each -> each.share - each.overall);
    return columns()
        .flatMap(c -> of(cluster, c).max(byExcess).stream())
        .filter(each -> each.share - each.overall >= NOTABLE)
        .sorted(byExcess.reversed())
        .toList();
  }
}
