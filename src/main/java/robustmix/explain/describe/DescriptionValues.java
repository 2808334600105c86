package robustmix.explain.describe;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import robustmix.core.math.Point;
import robustmix.core.threads.Cancellation;
import robustmix.error.BadInputException;
import robustmix.fit.ModelValues;
import robustmix.model.mixture.ModelScorer;

/**
 * All that is told of a model and some rows; {@code robustmix.ml.Description} documents the parts.
 */
public final class DescriptionValues {
  /** In a line of text. */
  private static final int RANKED = 8;

  /** An importance below this would be written as 0.00. */
  private static final double TRACE = 0.005;

  private final Described subject;
  private final Point weights;
  private final Profiles profiles;
  private final Importance importance;
  private final List<String> portraits;
  private final List<Anomaly> anomalies;
  private final List<SqlColumn> columns;
  private final boolean complete;
  private final List<String> warnings = new ArrayList<>();

  /** Each is worked out only if it is wanted. */
  private @Nullable RuleSet rules;

  private @Nullable Trust trust;

  /** For each feature. */
  public record Rank(String feature, double importance) {}

  /**
   * Works out all but the rules and the stability.
   *
   * @param model as it scores rows
   * @param identifier a position among the rows' labels
   */
  public DescriptionValues(
      ModelValues model,
      ModelScorer scorer,
      List<String> names,
      List<SqlColumn> columns,
      Tabulation tabulation,
      OptionalInt identifier) {
    this.columns = columns;
    subject = new Described(model, scorer, names, tabulation.sample.rows());
    complete = tabulation.sample.isComplete();
    weights = Point.of(tabulation.weights);
    profiles = new Profiles(subject, tabulation);
    importance = Importance.of(subject);
    portraits =
        IntStream.range(0, scorer.k())
            .mapToObj(new Portraits(subject, profiles, importance)::of)
            .toList();
    anomalies =
        tabulation.strangest.entries().isEmpty()
            ? List.of()
            : new Anomalies(subject, profiles, model.surprise())
                .of(tabulation.strangest, identifier);
  }

  /** Refits halves of the rows, or warns why they cannot be. */
  public void judge(Refitter refitter, long seed) {
    if (subject.rows().isEmpty()) {
      warn("No row could be scored, so there is nothing to describe.");
      return;
    }
    try {
      Trust found = Cancellation.onAllCores(() -> Trust.of(subject, complete, refitter, seed));
      trust = found;
      if (found.doubtful()) {
        warn(found.verdict());
      }
    } catch (BadInputException unfit) {
      warn(
          "The clusters' stability is unknown, for half of the rows cannot be fitted. "
              + unfit.getMessage());
    }
  }

  public void warn(String warning) {
    warnings.add(warning);
  }

  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  /** Each cluster's share of the rows' weight, outliers included. */
  public Point shares() {
    return weights.times(weight() > 0 ? 1 / weight() : 0);
  }

  /** Of all rows. */
  public double weight() {
    return weights.sum();
  }

  public Profiles profiles() {
    return profiles;
  }

  public Importance importance() {
    return importance;
  }

  /** The most important first. */
  public List<Rank> ranking() {
    return importance
        .ranking()
        .mapToObj(f -> new Rank(subject.names().get(f), importance.values().get(f)))
        .toList();
  }

  /** For each cluster, what sets it apart. */
  public List<String> portraits() {
    return portraits;
  }

  public List<Anomaly> anomalies() {
    return anomalies;
  }

  public synchronized RuleSet rules() {
    if (rules == null) {
      rules = Cancellation.onAllCores(() -> RuleSet.of(subject, importance, columns));
    }
    return rules;
  }

  /** Empty unless it has been judged. */
  public Optional<Trust> trust() {
    return Optional.ofNullable(trust);
  }

  /** For JSON, whose keys are public. What is unknown is null. */
  public Map<String, @Nullable Object> fields() {
    Map<String, @Nullable Object> ruled = new LinkedHashMap<>();
    ruled.put("leaves", rules().byCluster());
    ruled.put("agreement", Double.isNaN(rules().agreement()) ? null : rules().agreement());
    ruled.put("sql", rules().sql().in("spark"));
    ruled.put("duckdbSql", rules().sql().in("duckdb"));
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    fields.put("shares", Arrays.stream(shares().toArray()).boxed().toList());
    fields.put("portraits", portraits);
    fields.put("profiles", profiles.all());
    fields.put("importance", ranking());
    fields.put("rules", ruled);
    fields.put(
        "stability",
        trust().map(own -> Arrays.stream(own.stability().toArray()).boxed().toList()).orElse(null));
    fields.put("agreement", trust().map(Trust::agreement).orElse(null));
    fields.put("verdict", trust().map(Trust::verdict).orElse(null));
    fields.put("anomalies", anomalies);
    return fields;
  }

  /** A line for each of the first so many clusters. */
  public List<String> portraitLines(int clusters) {
    return IntStream.range(0, Math.min(clusters, subject.k()))
        .mapToObj(j -> "Cluster " + j + ": " + portraits.get(j) + ".")
        .toList();
  }

  /** Paragraphs of lines, which stop at so many clusters and anomalies. */
  public List<List<String>> paragraphs(int clusters, int listed) {
    List<List<String>> paragraphs = new ArrayList<>();
    trust().ifPresent(own -> paragraphs.add(List.of(own.verdict())));
    if (subject.k() > 1 && !subject.rows().isEmpty()) {
      paragraphs.add(portraitLines(clusters));
      List<Rank> ranking = ranking();
      long notable = ranking.stream().filter(each -> each.importance >= TRACE).count();
      paragraphs.add(
          List.of(
              ranking.stream()
                  .limit(Math.max(1, Math.min(RANKED, notable)))
                  .map(each -> String.format(Locale.ROOT, "%s %.2f", each.feature, each.importance))
                  .collect(Collectors.joining(", ", "Importance, from 0 to 1: ", "."))));
      long shown = rules().rules().stream().filter(rule -> rule.cluster() < clusters).count();
      paragraphs.add(indented(rules().quality(), rules().lines().stream().limit(shown)));
    }
    if (!anomalies.isEmpty()) {
      Set<Anomaly> singles =
          anomalies.stream()
              .filter(each -> each.row() != null)
              .limit(listed)
              .collect(Collectors.toSet());
      paragraphs.add(
          indented(
              "The strangest rows:",
              anomalies.stream()
                  .filter(each -> each.row() == null || singles.contains(each))
                  .map(Anomaly::line)));
    }
    return paragraphs;
  }

  private static List<String> indented(String title, Stream<String> lines) {
    return Stream.concat(Stream.of(title), lines.map(line -> "  " + line)).toList();
  }
}
