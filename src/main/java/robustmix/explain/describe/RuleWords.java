package robustmix.explain.describe;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoublePredicate;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import robustmix.core.category.Category;
import robustmix.error.Words;

/** The conditions on the way to a leaf, as one phrase for each feature. */
final class RuleWords {
  private final Described subject;
  private final Map<Integer, double[]> values = new HashMap<>();

  RuleWords(Described subject) {
    this.subject = subject;
  }

  String of(List<RuleSet.Step> path) {
    Map<Integer, List<RuleSet.Step>> byFeature =
        path.stream()
            .collect(
                Collectors.groupingBy(
                    step -> step.condition().feature(), LinkedHashMap::new, Collectors.toList()));
    return path.isEmpty()
        ? "every row"
        : byFeature.entrySet().stream()
            .map(each -> phrase(each.getKey(), each.getValue()))
            .collect(Collectors.joining(" and "));
  }

  private String phrase(int feature, List<RuleSet.Step> steps) {
    DoublePredicate passes =
        cell -> steps.stream().allMatch(step -> step.condition().holds(cell) == step.passed());
    double[] seen = values.computeIfAbsent(feature, this::distinct);
    double[] present = Arrays.stream(seen).filter(cell -> !Double.isNaN(cell)).toArray();
    double[] passing = Arrays.stream(present).filter(passes).toArray();
    String name = subject.names().get(feature);
    if (passing.length == 0 || passing.length == present.length) {
      return name + (passing.length == 0 ? " is missing" : " is not missing");
    }
    Optional<Category> category = subject.category(feature);
    String phrase =
        category.isPresent()
            ? name
                + levels(
                    category.get(),
                    passing,
                    Arrays.stream(present).filter(passes.negate()).toArray())
            : passing.length == 1
                ? name + " is " + value(feature, passing[0])
                : range(feature, steps);
    return phrase
        + (seen.length > present.length && passes.test(Double.NaN) ? " (or missing)" : "");
  }

  private double[] distinct(int feature) {
    return Arrays.stream(subject.column(subject.rows(), feature)).sorted().distinct().toArray();
  }

  /** By the shorter list, unless that has the values without a name. */
  private static String levels(Category category, double[] passing, double[] failing) {
    Predicate<double[]> named = indices -> indices[indices.length - 1] < category.levels().size();
    boolean positive =
        named.test(passing) && (passing.length <= failing.length || !named.test(failing));
    List<String> levels =
        Arrays.stream(positive ? passing : failing)
            .mapToObj(l -> category.levels().get((int) l))
            .toList();
    return (positive ? " is " : " is not ") + Words.list(levels, "or");
  }

  private String range(int feature, List<RuleSet.Step> steps) {
    Function<Boolean, DoubleStream> bounds =
        upper ->
            steps.stream()
                .filter(step -> step.condition().kind() != Condition.Kind.MISSING)
                .filter(
                    step ->
                        ((step.condition().kind() == Condition.Kind.BELOW) == step.passed())
                            == upper)
                .mapToDouble(step -> step.condition().threshold());
    OptionalDouble low = bounds.apply(false).max();
    OptionalDouble high = bounds.apply(true).min();
    String name = subject.names().get(feature);
    return high.isEmpty()
        ? name + " >= " + value(feature, low.orElseThrow())
        : (low.isEmpty() ? "" : value(feature, low.getAsDouble()) + " <= ")
            + name
            + " < "
            + value(feature, high.getAsDouble());
  }

  private String value(int feature, double value) {
    return subject
        .dates()
        .shown(feature, value, value == Math.rint(value) ? Double.MAX_VALUE : 0)
        .orElseGet(() -> RuleSql.number(value));
  }
}
