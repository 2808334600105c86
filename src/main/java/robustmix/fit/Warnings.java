package robustmix.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.core.category.Categories;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.error.Words;
import robustmix.method.Iteration;
import robustmix.method.Method;
import robustmix.model.feature.FeatureMap;
import robustmix.model.feature.Subspace;
import robustmix.model.feature.Units;
import robustmix.model.shape.Shape;

/** What the user should know of the data and the fit, and what was done about it. */
final class Warnings {

  private Warnings() {}

  static List<String> ofColumns(Data data, Method method) {
    List<String> warnings = new ArrayList<>();
    Map<Boolean, List<Subspace.Relation>> relations =
        data.map().subspace().relations().stream()
            .collect(Collectors.partitioningBy(Subspace.Relation::isConstant));
    for (boolean constant : List.of(true, false)) {
      List<Subspace.Relation> alike = relations.getOrDefault(constant, List.of());
      if (!alike.isEmpty()) {
        warnings.add(ofRelations(data, alike));
      }
    }
    List<String> leftOut =
        data.categories().columns().stream()
            .filter(column -> column.levels().isEmpty())
            .map(column -> '"' + column.name() + '"')
            .toList();
    if (!leftOut.isEmpty()) {
      warnings.add(
          "Column "
              + Words.list(leftOut)
              + " is left out: it names its rows, or nearly. Its "
              + Categories.room(data.categories().columns().size())
              + " commonest repeated values are under half of its cells.");
    }
    ofSentinels(data.map()).ifPresent(warnings::add);
    List<Integer> flags =
        IntStream.range(0, data.sample().dimension())
            .filter(f -> !method.choosesTails() && isFlag(data, f))
            .boxed()
            .toList();
    if (!flags.isEmpty()) {
      warnings.add(
          "Column "
              + names(data, flags.stream())
              + " holds only 0 and 1, which this method takes for measurements: rows with the rarer"
              + " value may all be flagged. Leave it out, or use AdaptiveMixture"
              + " (--method adaptive).");
    }
    Point factors = data.map().units().factors();
    if (!data.map().units().areProportional() && method.dependsOnUnits()) {
      int[] widestFirst = Quantiles.order(factors.toArray());
      warnings.add(
          format(
              "Column \"%s\" spreads over %.0f times as far as \"%s\", and this method depends on"
                  + " units. Each column was rescaled to a spread near 1 for the fit; results are"
                  + " in your units.",
              data.map().name(widestFirst[0]),
              Units.LOPSIDED,
              data.map().name(widestFirst[factors.size() - 1])));
    }
    return warnings;
  }

  /** Each code once, with the columns that have it. */
  private static Optional<String> ofSentinels(FeatureMap map) {
    Map<String, List<String>> columns = new LinkedHashMap<>();
    List<Point> codes = map.sentinels().values();
    for (int f = 0; f < codes.size(); f++) {
      for (double code : codes.get(f).toArray()) {
        String number = Words.number(code, 15);
        columns
            .computeIfAbsent(
                map.dates()
                    .shown(f, code, 0)
                    .map(date -> date + " (day " + number + ")")
                    .orElse(number),
                any -> new ArrayList<>())
            .add('"' + map.names().get(f) + '"');
      }
    }
    return Optional.of(columns)
        .filter(found -> !found.isEmpty())
        .map(
            found ->
                "A value recurs far from all others: "
                    + found.entrySet().stream()
                        .limit(Words.LISTED)
                        .map(each -> each.getKey() + " in " + Words.list(each.getValue()))
                        .collect(Collectors.joining("; "))
                    + ". If it stands for a missing value, declare it in missingValues"
                    + " (--missing-values).");
  }

  /** Whether a column holds 0 and 1, and nothing else. */
  static boolean isFlag(Data data, int feature) {
    double one = data.map().units().factors().get(feature);
    return data.sample().columns().get(feature).spread() > 0
        && Arrays.stream(data.sample().rows().column(feature))
            .allMatch(value -> value == 0 || value == one);
  }

  private static String ofRelations(Data data, List<Subspace.Relation> alike) {
    String first =
        alike.stream()
            .limit(Words.LISTED)
            .map(each -> inWords(data, each))
            .collect(Collectors.joining("; "));
    return "Column "
        + first
        + (alike.size() > Words.LISTED
            ? "; and likewise " + (alike.size() - Words.LISTED) + " more"
            : "")
        + (alike.size() == 1 ? ". It is" : ". They are")
        + " left out of the distances.";
  }

  private static String inWords(Data data, Subspace.Relation relation) {
    Stream<Integer> terms =
        IntStream.range(0, relation.slopes().size())
            .filter(f -> relation.slopes().get(f) != 0)
            .boxed();
    return '"'
        + data.map().names().get(relation.feature())
        + (relation.isConstant()
            ? "\" is constant (" + relation.value() + ")"
            : "\" is collinear with "
                + Words.list(
                    terms
                        .map(data.map().subspace().independent()::get)
                        .map(f -> '"' + data.map().names().get(f) + '"')
                        .toList())
                + " (an exact linear function)");
  }

  /** For a fit that has no search on all rows. */
  static Optional<String> ofSizeLine(Settings settings) {
    String effect =
        settings.candidates().size() > 1
            ? "only keeps a k with a smaller cluster from being chosen"
            : "has no effect on this fit";
    return Optional.of(
            "minClusterSize "
                + effect
                + ". Small clusters are not searched for with noise or refine off, low-rank"
                + " covariances, over "
                + Shape.NARROW
                + " features, categories alone, or an initialModel.")
        .filter(any -> settings.sizeLine().least() > 0);
  }

  static Optional<String> ofEnding(Iteration iteration, Settings settings) {
    return Optional.of(
            format(
                "The fit did not converge in %d iterations; the last one is returned. Raise maxIter"
                    + " or tol.",
                settings.maxIterations()))
        .filter(any -> !iteration.converged() && settings.tolerance() > 0);
  }

  static List<String> ofRepeats(Repeats repeats, Data data) {
    return repeats.isEmpty()
        ? List.of()
        : List.of(
            format(
                "About %.0f rows are copies of %s. They count in the clusters' weights, but hardly"
                    + " in their means and covariances. If they are there by mistake, drop them.",
                repeats.shares().dot(repeats.factors().map(factor -> 1 / (1 - factor)))
                    * data.rows().count(),
                repeats.rows().length() == 1 ? "one row" : repeats.rows().length() + " rows"));
  }

  static String names(Data data, Stream<Integer> features) {
    return Words.list(features.map(f -> '"' + data.map().name(f) + '"').toList());
  }

  @SuppressWarnings("AnnotateFormatMethod")
  static String format(String pattern, Object... arguments) {
    return String.format(Locale.ROOT, pattern, arguments);
  }
}
