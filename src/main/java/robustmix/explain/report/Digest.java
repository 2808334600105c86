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
import robustmix.fit.Limits;
import robustmix.model.mixture.ModelScorer;
import robustmix.model.mixture.PointScorer;

/** All that the report needs of the rows, from one pass: counts, histograms and a few rows. */
public final class Digest implements Serializable {
  private static final long serialVersionUID = 1;

  /** About 80 bytes of SVG each, and as many as a chart can show. */
  private static final int SAMPLE = 3000;

  private static final int WORST = 15;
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

  /** The index is the row's position in the input, from 0. */
  record Outlier(long index, Point features, double distance, List<String> labels)
      implements Serializable {}

  final long[] sizes;
  final long[] outliers;
  final long[] uncertainties = new long[BINS];
  final long[] regularDistances = new long[BINS];
  final long[] outlierDistances = new long[BINS];
  List<Mark> sample = List.of();
  List<Outlier> worst = List.of();
  long rows;
  long marginalized;

  private Digest(int k) {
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
    keepBest(
        Stream.concat(sample.stream(), later.sample.stream()),
        Stream.concat(
            worst.stream(),
            later.worst.stream()
                .map(
                    row -> new Outlier(row.index + rows, row.features, row.distance, row.labels))));
    rows += later.rows;
    marginalized += later.marginalized;
    return this;
  }

  private void keepBest(Stream<Mark> drawn, Stream<Outlier> outlying) {
    sample = drawn.sorted(Comparator.comparingDouble(Mark::rank)).limit(SAMPLE).toList();
    worst =
        outlying
            .sorted(Comparator.comparingDouble(Outlier::distance).reversed())
            .limit(WORST)
            .toList();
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

    public Builder open(int partition) {
      return new Builder(this, partition);
    }
  }

  /** Takes a partition's rows in order. */
  public static final class Builder {
    private static final ModelScorer.Extras IMPUTED = new ModelScorer.Extras(false, true, false);

    private final Recipe recipe;
    private final int partition;
    private final int[] independent;
    private final double cutOff;
    private final Digest digest;
    private final PriorityQueue<Mark> drawn =
        new PriorityQueue<>(Comparator.comparingDouble(Mark::rank).reversed());
    private final PriorityQueue<Outlier> worst =
        new PriorityQueue<>(Comparator.comparingDouble(Outlier::distance));

    private Builder(Recipe recipe, int partition) {
      this.recipe = recipe;
      this.partition = partition;
      this.independent = recipe.subject.values().independent().stream().mapToInt(f -> f).toArray();
      this.cutOff = recipe.subject.cutOff();
      this.digest = new Digest(recipe.subject.mixture().k());
    }

    /** A row without results. */
    public void skip() {
      digest.rows++;
    }

    public void add(double[] row, PointScorer.Prediction result, Supplier<List<String>> labels) {
      long index = digest.rows++;
      double uncertainty = 1 - result.probabilities()[result.cluster()];
      boolean holes = Block.hasHoles(row);
      digest.marginalized += holes ? 1 : 0;
      count(result, uncertainty);
      double rank = Seeds.uniform(partition, index);
      if (rank < (drawn.size() < SAMPLE ? recipe.share : drawn.element().rank)) {
        Point whole =
            holes
                ? Objects.requireNonNull(recipe.subject.scorer().score(row, IMPUTED).imputed())
                : Point.of(row);
        Point numbers = Point.of(recipe.subject.values().categories().numbers(whole.toArray()));
        Point at =
            recipe.subject.values().warps().apply(numbers.select(independent).map(Limits::tamed));
        keep(
            drawn,
            new Mark(
                recipe.plane.across().of(at),
                recipe.plane.up().of(at),
                result.cluster(),
                result.outlier(),
                uncertainty,
                rank,
                labels.get()),
            SAMPLE);
      }
      if (result.outlier()
          && (worst.size() < WORST || result.distance() > worst.element().distance)) {
        keep(worst, new Outlier(index, Point.of(row), result.distance(), labels.get()), WORST);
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

    private static <T> void keep(PriorityQueue<T> kept, T row, int limit) {
      kept.add(row);
      if (kept.size() > limit) {
        kept.remove();
      }
    }

    public Digest build() {
      digest.keepBest(drawn.stream(), worst.stream());
      return digest;
    }
  }
}
