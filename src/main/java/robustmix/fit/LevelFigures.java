package robustmix.fit;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import robustmix.core.category.Category;
import robustmix.core.category.Levels;

/** A model's shares of the levels of its categorical features. */
public record LevelFigures(ModelValues values) {

  /** The level and its code are null for the pooled values. */
  public record Share(
      int cluster,
      String feature,
      @Nullable String level,
      @Nullable Double code,
      double share,
      double overall) {}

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
}
