package robustmix.explain.report;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.function.Supplier;
import java.util.stream.Stream;
import robustmix.core.math.Point;
import robustmix.core.math.Seeds;
import robustmix.core.rows.Block;
import robustmix.explain.describe.Tabulation;
import robustmix.fit.Limits;
import robustmix.model.mixture.ModelScorer;
import robustmix.model.mixture.PointScorer;

/** All that the description and the report need of the rows, from one pass. */
public final class Digest implements Serializable {
  private static final long serialVersionUID = 1;

  /** About 80 bytes of SVG each, and as many as a chart can show. */
  private static final int SAMPLE = 3000;

  /** About, with its labels. */
  private static final int MARK_BYTES = 100;

  static final int BINS = 40;

  /**
   * The histogram of distances ends at this multiple of the cut-off; its last bin takes the rest.
   */
  static final double DISTANCE_RANGE = 2.5;

  /**
   * A row of the chart.
   *
   * @param uncertainty 1 less its greatest probability
   * @param rank random; the sample is the rows of least rank
   * @param labels its cells in the columns that may identify it
   */
  record Mark(
      double across,
      double up,
      int cluster,
      boolean outlier,
      double uncertainty,
      double rank,
      List<String> labels)
      implements Serializable {}

  final long[] sizes;
  final long[] outliers;
  final long[] uncertainties = new long[BINS];
  final long[] regularDistances = new long[BINS];
  final long[] outlierDistances = new long[BINS];
  List<Mark> sample = List.of();
  final Tabulation tabulation;
  long rows;
  long marginalized;

  private Digest(int k, Tabulation tabulation) {
    this.tabulation = tabulation;
    sizes = new long[k];
    outliers = new long[k];
  }

  /** For each cluster its rows, outliers included. */
  public long[] sizes() {
    return sizes.clone();
  }

  public long[] outliers() {
    return outliers.clone();
  }

  /** Adds the next partition's. */
  public Digest plus(Digest later) {
    add(sizes, later.sizes);
    add(outliers, later.outliers);
    add(uncertainties, later.uncertainties);
    add(regularDistances, later.regularDistances);
    add(outlierDistances, later.outlierDistances);
    keepBest(Stream.concat(sample.stream(), later.sample.stream()));
    tabulation.add(later.tabulation, rows);
    rows += later.rows;
    marginalized += later.marginalized;
    return this;
  }

  private void keepBest(Stream<Mark> drawn) {
    sample = drawn.sorted(Comparator.comparingDouble(Mark::rank)).limit(SAMPLE).toList();
  }

  private static void add(long[] sums, long[] more) {
    Arrays.setAll(sums, i -> sums[i] + more[i]);
  }

  /** Makes the digests of the partitions of one table. */
  public static final class Recipe implements Serializable {
    private static final long serialVersionUID = 1;

    private final Subject subject;
    private final Plane plane;
    private final double share;

    /**
     * If the number of rows is known, a partition sends only its share of the sample; otherwise
     * give 0.
     */
    public Recipe(Subject subject, long rows) {
      this.subject = subject;
      this.plane = Plane.of(subject);
      this.share = rows == 0 ? 1 : 1.2 * SAMPLE / rows;
    }

    /** For one of so many partitions. */
    public Builder open(int partition, int partitions) {
      return new Builder(this, partition, partitions);
    }

    /** About the most that one of so many partitions sends. */
    public long bytes(int partitions) {
      return (long) MARK_BYTES * SAMPLE + Tabulation.bytes(subject.values(), partitions);
    }
  }

  /** Takes a partition's rows in order. */
  public static final class Builder {

    private final Recipe recipe;
    private final int partition;
    private final int[] independent;
    private final double cutOff;
    private final Digest digest;
    private final PriorityQueue<Mark> drawn =
        new PriorityQueue<>(Comparator.comparingDouble(Mark::rank).reversed());
    private final Tabulation.Builder tabulation;

    private Builder(Recipe recipe, int partition, int partitions) {
      this.recipe = recipe;
      this.partition = partition;
      this.independent = recipe.subject.values().independent().stream().mapToInt(f -> f).toArray();
      this.cutOff = recipe.subject.cutOff();
      this.tabulation =
          new Tabulation.Builder(recipe.subject.values(), recipe.subject.scorer(), partitions);
      this.digest = new Digest(recipe.subject.mixture().k(), tabulation.growing());
    }

    /** A row without results. */
    public void skip() {
      digest.rows++;
    }

    /** The weight counts in the description, and not in the counts and charts. */
    public void add(
        double[] row, double weight, PointScorer.Prediction result, Supplier<List<String>> labels) {
      long index = digest.rows++;
      double uncertainty = 1 - result.probabilities()[result.cluster()];
      boolean holes = Block.hasHoles(row);
      digest.marginalized += holes ? 1 : 0;
      count(result, uncertainty);
      double rank = Seeds.uniform(partition, index);
      tabulation.add(index, rank, row, weight, result, labels);
      if (rank < (drawn.size() < SAMPLE ? recipe.share : drawn.element().rank)) {
        Point whole =
            holes
                ? Objects.requireNonNull(
                    recipe.subject.scorer().score(row, ModelScorer.Extras.IMPUTED).imputed())
                : Point.of(row);
        Point numbers = Point.of(recipe.subject.values().categories().numbers(whole.toArray()));
        Point at =
            recipe.subject.values().warps().apply(numbers.select(independent).map(Limits::tamed));
        drawn.add(
            new Mark(
                recipe.plane.across().of(at),
                recipe.plane.up().of(at),
                result.cluster(),
                result.outlier(),
                uncertainty,
                rank,
                labels.get()));
        if (drawn.size() > SAMPLE) {
          drawn.remove();
        }
      }
    }

    private void count(PointScorer.Prediction result, double uncertainty) {
      digest.sizes[result.cluster()]++;
      int bin = (int) Math.min(BINS - 1, result.distance() / cutOff / DISTANCE_RANGE * BINS);
      if (result.outlier()) {
        digest.outliers[result.cluster()]++;
        digest.outlierDistances[bin]++;
      } else {
        digest.regularDistances[bin]++;
        digest.uncertainties[(int) Math.min(BINS - 1, uncertainty * BINS)]++;
      }
    }

    public Digest build() {
      digest.keepBest(drawn.stream());
      tabulation.trim();
      return digest;
    }
  }
}
