package robustmix.explain.describe;

import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.core.math.Point;
import robustmix.core.math.Seeds;
import robustmix.core.threads.Parallel;

/**
 * The leaves of a {@link DecisionTree}.
 *
 * @param rules in the tree's order, where passing comes before failing. So a row belongs to the
 *     first rule whose passed conditions it meets.
 * @param agreement the share of the rows that it gives their cluster, when it has not seen them;
 *     NaN if there are none
 */
public record RuleSet(List<Rule> rules, double agreement, RuleSql sql) {
  private static final int ROWS = 20_000;

  /** The most important ones. */
  private static final int FEATURES = 64;

  private static final int FOLDS = 4;

  /**
   * One leaf.
   *
   * @param rule all its conditions, in words
   * @param share of all rows, those that meet it
   * @param precision of those, the share that is in its cluster
   */
  public record Rule(int cluster, String rule, double share, double precision) {}

  record Step(Condition condition, boolean passed) {}

  record Leaf(DecisionTree.Node node, List<Step> path) {}

  static RuleSet of(Described subject, Importance importance, List<SqlColumn> columns) {
    List<SampledRow> rows = SampledRow.thinned(subject.rows(), ROWS, subject.k());
    DecisionTree tree =
        new DecisionTree(subject, rows, importance.ranking().limit(FEATURES).toArray());
    IntUnaryOperator fold = row -> Math.floorMod(Seeds.mix(FOLDS, row), FOLDS);
    // The last leaves out no row.
    List<DecisionTree.Node> roots =
        Parallel.map(
            IntStream.rangeClosed(0, FOLDS).boxed().toList(),
            out -> tree.grown(i -> fold.applyAsInt(i) != out));
    DecisionTree.Node root = roots.get(FOLDS);
    List<Leaf> leaves = leaves(root, List.of()).toList();
    IdentityHashMap<DecisionTree.Node, Point> reached = new IdentityHashMap<>();
    double agreed = 0;
    for (int i = 0; i < rows.size(); i++) {
      SampledRow row = rows.get(i);
      DecisionTree.Node leaf = tree.leaf(root, i);
      reached.merge(
          leaf,
          Point.of(row.weight(), leaf.cluster() == row.cluster() ? row.weight() : 0),
          Point::plus);
      agreed +=
          tree.leaf(roots.get(fold.applyAsInt(i)), i).cluster() == row.cluster() ? row.weight() : 0;
    }
    double total = SampledRow.weight(rows);
    RuleWords words = new RuleWords(subject);
    List<Rule> rules =
        leaves.stream()
            .filter(leaf -> reached.containsKey(leaf.node))
            .map(
                leaf -> {
                  Point own = Objects.requireNonNull(reached.get(leaf.node));
                  return new Rule(
                      leaf.node.cluster(),
                      words.of(leaf.path),
                      own.get(0) / total,
                      own.get(1) / own.get(0));
                })
            .toList();
    return new RuleSet(rules, Math.min(1, agreed / total), new RuleSql(subject, columns, leaves));
  }

  private static Stream<Leaf> leaves(DecisionTree.Node node, List<Step> path) {
    DecisionTree.Fork fork = node.fork();
    return fork == null
        ? Stream.of(new Leaf(node, path))
        : Stream.of(true, false)
            .flatMap(
                passed ->
                    leaves(
                        passed ? fork.passed() : fork.failed(),
                        Stream.concat(path.stream(), Stream.of(new Step(fork.condition(), passed)))
                            .toList()));
  }

  /** By cluster, and the widest first. */
  public List<Rule> byCluster() {
    return rules.stream()
        .sorted(Comparator.comparingInt(Rule::cluster).thenComparingDouble(each -> -each.share))
        .toList();
  }

  /** A line for each. */
  public List<String> lines() {
    return byCluster().stream()
        .map(
            each ->
                String.format(
                    Locale.ROOT,
                    "Cluster %d: %s (%s of the rows, %s right)",
                    each.cluster,
                    each.rule,
                    Profiles.percent(each.share),
                    Profiles.percent(each.precision)))
        .toList();
  }

  /** In a sentence. */
  public String quality() {
    return Double.isNaN(agreement)
        ? "There are no rows to make rules from."
        : String.format(
            Locale.ROOT,
            "The rules give %.1f%% of other rows the cluster that the model gives them.",
            100 * agreement);
  }
}
