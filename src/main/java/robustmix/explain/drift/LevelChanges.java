package robustmix.explain.drift;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import robustmix.core.category.Categories;
import robustmix.core.category.LevelSurvey;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.error.Words;
import robustmix.fit.ModelValues;

/** The findings on categorical features. */
record LevelChanges(ModelValues model, List<String> names) {
  /** The values that a finding names. */
  static final int NAMED = 3;

  /** A level matters if its share has changed by so much. */
  static final double CHANGE = 0.1;

  /** Of a value in a sentence, in characters. */
  private static final int LONGEST = 60;

  Stream<Finding> all(Census census) {
    return IntStream.range(0, model.categories().columns().size())
        .filter(c -> !model.categories().columns().get(c).levels().isEmpty())
        .boxed()
        .flatMap(c -> Stream.concat(ofNew(census, c).stream(), ofKnown(census, c).stream()));
  }

  private String name(int column) {
    return names.get(model.categories().columns().get(column).position());
  }

  static String shortened(String level) {
    return StringUtils.abbreviate(level, LONGEST);
  }

  private static String quoted(Object level) {
    return "\"" + shortened(level.toString()) + "\"";
  }

  /**
   * The model cannot tell them from the rare values that it pooled, so they matter if they are
   * clearly more than those.
   */
  private Optional<Finding> ofNew(Census census, int column) {
    LevelSurvey unnamed = census.unnamed.get(column);
    if (unnamed.weight() == 0) {
      return Optional.empty();
    }
    double cells =
        model.categories().named(column, Point.of(census.levels)).sum() + unnamed.weight();
    double share = unnamed.weight() / cells;
    double pooled =
        model
            .clustering()
            .mixture()
            .get(0)
            .levels()
            .profile()
            .overall()
            .get(model.categories().start(column + 1) - 1);
    List<String> values =
        unnamed.commonest(NAMED).stream().map(each -> quoted(each.getKey())).toList();
    return Optional.of(
        new Finding(
            "newLevel",
            name(column),
            -1,
            share,
            share > pooled + Counts.SHARE
                && Finding.evidence(share, cells, pooled, Comparison.trainingRows(model))
                    > Finding.EVIDENCE,
            "Column \""
                + name(column)
                + "\" has new levels in "
                + Finding.percent(share)
                + " of its cells"
                + (values.isEmpty() ? "" : ", such as " + Words.list(values))
                + "."));
  }

  /** The level that is furthest from what the clusters' new sizes would give it. */
  private Optional<Finding> ofKnown(Census census, int column) {
    Categories categories = model.categories();
    Point counts = categories.named(column, Point.of(census.levels));
    Point sizes =
        Point.of(census.regular)
            .plus(model.clustering().mixture().weights().times(census.outliers.weight()));
    Point due =
        IntStream.range(0, sizes.size())
            .mapToObj(
                j ->
                    categories
                        .named(column, model.clustering().mixture().get(j).levels().shares())
                        .times(sizes.get(j)))
            .reduce(Point::plus)
            .orElseThrow();
    if (counts.sum() == 0) {
      return Optional.empty();
    }
    Point now = counts.times(1 / counts.sum());
    Point expected = due.times(1 / due.sum());
    int level = Quantiles.argMax(now.minus(expected).map(Math::abs).toArray());
    double change = now.get(level) - expected.get(level);
    return Optional.of(
            new Finding(
                "levels",
                name(column),
                -1,
                change,
                Math.abs(change) >= CHANGE,
                "Column \""
                    + name(column)
                    + "\" is "
                    + quoted(categories.columns().get(column).levels().get(level))
                    + " in "
                    + Finding.percent(now.get(level))
                    + " of its cells, where the clusters would have "
                    + Finding.percent(expected.get(level))
                    + "."))
        .filter(
            any ->
                Math.abs(
                        Finding.evidence(
                            Math.min(1, now.get(level)),
                            counts.sum(),
                            Math.min(1, expected.get(level)),
                            Comparison.trainingRows(model)))
                    > Finding.EVIDENCE);
  }
}
