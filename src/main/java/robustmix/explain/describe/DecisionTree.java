package robustmix.explain.describe;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.threads.Cancellation;
import robustmix.core.threads.Parallel;

/**
 * A small tree that imitates the clusters. It grows where that gains most, and is then pruned.
 * Spark's own trees would take many jobs, and know neither missing cells nor round thresholds.
 */
final class DecisionTree {
  /** The most leaves, for each cluster. */
  private static final int LEAVES = 4;

  /** A leaf must put right this share of an average cluster, and more than one row. */
  private static final double PRICE = 0.01;

  /** A small cluster weighs this share of an average one, so that it gets a leaf. */
  private static final double FLOOR = 0.1;

  /** A leaf, unless it has a fork. */
  record Node(int cluster, @Nullable Fork fork) {}

  record Fork(Condition condition, Node passed, Node failed) {}

  private final Described subject;
  private final int[] features;

  /** By feature; null for those that are not among the features. */
  private final double[][] columns;

  private final int[][] sorted;
  private final int[] clusters;
  private final double[] weights;
  private final double price;

  /** Over some features of some rows. */
  DecisionTree(Described subject, List<SampledRow> rows, int[] features) {
    this.subject = subject;
    this.features = features;
    columns = new double[subject.width()][];
    Arrays.stream(features).forEach(f -> columns[f] = subject.column(rows, f));
    sorted =
        Parallel.map(Arrays.stream(features).boxed().toList(), f -> order(columns[f]))
            .toArray(int[][]::new);
    clusters = rows.stream().mapToInt(SampledRow::cluster).toArray();
    double[] sizes = SampledRow.weights(rows, subject.k());
    double total = SampledRow.weight(rows);
    double average = total / subject.k();
    weights =
        rows.stream()
            .mapToDouble(
                row -> row.weight() / total * Math.max(1, FLOOR * average / sizes[row.cluster()]))
            .toArray();
    price = Math.max(PRICE / subject.k(), 1.5 / rows.size());
  }

  /** Ascending, with the missing cells last. */
  private static int[] order(double[] cells) {
    return Quantiles.order(
        Point.of(cells).map(cell -> Double.isNaN(cell) ? Double.MAX_VALUE : cell).toArray());
  }

  /** From some of the rows. */
  Node grown(IntPredicate rows) {
    Branch root = new Branch(filtered(sorted, rows));
    PriorityQueue<Branch> open =
        new PriorityQueue<>(Comparator.comparingDouble(each -> -each.gain()));
    open.add(root);
    while (open.size() < LEAVES * subject.k() && open.element().gain() > Quantiles.ROUNDING) {
      Cancellation.check();
      open.addAll(open.remove().parted());
    }
    return root.pruned().node;
  }

  private static int[][] filtered(int[][] orders, IntPredicate kept) {
    return Arrays.stream(orders)
        .map(rows -> Arrays.stream(rows).filter(kept).toArray())
        .toArray(int[][]::new);
  }

  /** The leaf that one of the rows reaches. */
  Node leaf(Node root, int row) {
    Node node = root;
    for (Fork fork = node.fork; fork != null; fork = node.fork) {
      node =
          fork.condition.holds(columns[fork.condition.feature()][row]) ? fork.passed : fork.failed;
    }
    return node;
  }

  /** A node, and the weight that it gets wrong with the price of its leaves. */
  private record Priced(Node node, double cost) {}

  private final class Branch {
    private final Point totals;
    private final Optional<Splits.Split> split;

    /** Its rows in the order of each feature, until it is parted. */
    private int[][] orders;

    private List<Branch> parts = List.of();

    Branch(int[][] orders) {
      this.orders = orders;
      Splits splits = new Splits(orders[0], clusters, weights, subject.k());
      totals = splits.totals();
      // Of equal splits the first stands, which is of the more important feature.
      split =
          IntStream.range(0, totals.sum() - totals.max() > price ? features.length : 0)
              .boxed()
              .flatMap(c -> splits.of(subject, features[c], columns[features[c]], orders[c]))
              .reduce(
                  (one, other) ->
                      other.gain() > one.gain() * (1 + Quantiles.ROUNDING) ? other : one);
    }

    double gain() {
      return split.map(Splits.Split::gain).orElse(0.0);
    }

    List<Branch> parted() {
      Condition condition = split.orElseThrow().condition();
      boolean[] passes = new boolean[clusters.length];
      Arrays.stream(orders[0])
          .forEach(i -> passes[i] = condition.holds(columns[condition.feature()][i]));
      parts =
          List.of(
              new Branch(filtered(orders, i -> passes[i])),
              new Branch(filtered(orders, i -> !passes[i])));
      orders = new int[0][];
      return parts;
    }

    Priced pruned() {
      int cluster = Quantiles.argMax(totals.toArray());
      Priced leaf = new Priced(new Node(cluster, null), totals.sum() - totals.max() + price);
      if (parts.isEmpty()) {
        return leaf;
      }
      Priced passed = parts.get(0).pruned();
      Priced failed = parts.get(1).pruned();
      Fork fork = new Fork(split.orElseThrow().condition(), passed.node, failed.node);
      return passed.cost + failed.cost < leaf.cost
          ? new Priced(new Node(cluster, fork), passed.cost + failed.cost)
          : leaf;
    }
  }
}
