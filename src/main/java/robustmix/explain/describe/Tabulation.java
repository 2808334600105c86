package robustmix.explain.describe;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import robustmix.core.category.Categories;
import robustmix.core.math.Point;
import robustmix.error.BadInputException;
import robustmix.fit.Limits;
import robustmix.fit.ModelValues;
import robustmix.model.mixture.ModelScorer;
import robustmix.model.mixture.PointScorer;
import robustmix.model.mixture.Surprise;

/** All that a description needs of the rows: exact totals, a sample and the oddest outliers. */
public final class Tabulation implements Serializable {
  private static final long serialVersionUID = 1;

  /** The sample has at most so many rows, and so many cells, unless that leaves too few rows. */
  private static final int ROWS = 40_000;

  private static final int CELLS = 1_000_000;
  private static final int FEWEST_ROWS = 1000;

  /** So many partitions each send a whole sample. More send less each, down to a sixteenth. */
  private static final double WHOLE_PARTITIONS = 8;

  private static final double LEAST_PART = 1.0 / 16;

  private final int size;

  /** For each cluster the weight of its rows, outliers included. */
  final double[] weights;

  /** Of each cluster's regular rows; null while it has none. */
  final @Nullable Totals[] totals;

  final StratifiedSample sample;
  final Strangest strangest = new Strangest();

  /** Weighted sums, by feature and by the code of a level. */
  static final class Totals implements Serializable {
    private static final long serialVersionUID = 1;

    double weight;
    final double[] sums;
    final double[] present;
    final double[] levels;

    Totals(int width, Categories categories) {
      sums = new double[width];
      present = new double[width];
      levels = new double[categories.start(categories.columns().size()) + 1];
    }

    private void add(double[] cells, int[] codes, double own) {
      weight += own;
      for (int f = 0; f < cells.length; f++) {
        if (!Double.isNaN(cells[f])) {
          sums[f] += own * cells[f];
          present[f] += own;
        }
      }
      for (int code : codes) {
        levels[code] += own;
      }
    }

    Totals plus(Totals other) {
      weight += other.weight;
      Arrays.setAll(sums, f -> sums[f] + other.sums[f]);
      Arrays.setAll(present, f -> present[f] + other.present[f]);
      Arrays.setAll(levels, l -> levels[l] + other.levels[l]);
      return this;
    }
  }

  private Tabulation(int k, int size) {
    this.size = size;
    weights = new double[k];
    totals = new Totals[k];
    sample = new StratifiedSample(k);
  }

  private static int sampleSize(int width, int partitions) {
    double part = Math.max(LEAST_PART, Math.min(1, WHOLE_PARTITIONS / partitions));
    return (int) (part * Math.max(FEWEST_ROWS, Math.min(ROWS, CELLS / width)));
  }

  /** About the most that one of so many partitions sends. */
  public static long bytes(ModelValues model, int partitions) {
    Categories categories = model.categories();
    double sampled =
        StratifiedSample.MOST * sampleSize(model.width(), partitions) * (model.width() + 5);
    long totals = 2L * model.width() + categories.start(categories.columns().size());
    return Double.BYTES * ((long) sampled + totals * model.clusters().size());
  }

  /** Adds the next partition's, whose rows follow so many. */
  public void add(Tabulation later, long before) {
    for (int j = 0; j < weights.length; j++) {
      weights[j] += later.weights[j];
      Totals own = totals[j];
      Totals other = later.totals[j];
      totals[j] = own == null ? other : other == null ? own : own.plus(other);
    }
    sample.add(later.sample, size);
    strangest.add(later.strangest, before);
  }

  /** Takes a partition's rows. */
  public static final class Builder {
    private static final ModelScorer.Extras ODDNESS = ModelScorer.Extras.only(Surprise.UNSCALED);

    private final ModelValues merged;
    private final ModelScorer scorer;
    private final int size;
    private final Tabulation tabulation;
    private final double[] cells;

    /** The model has one component for each cluster. */
    public Builder(ModelValues merged, ModelScorer scorer, int partitions) {
      this.merged = merged;
      this.scorer = scorer;
      this.size = sampleSize(merged.width(), partitions);
      this.tabulation = new Tabulation(scorer.k(), sampleSize(merged.width(), 1));
      this.cells = new double[merged.width()];
    }

    /** The index is the row's place in the partition, and the rank is uniform below 1. */
    public void add(
        long index,
        double rank,
        double[] row,
        double weight,
        PointScorer.Prediction result,
        Supplier<List<String>> labels) {
      if (weight < 0) {
        throw new BadInputException(
            "A row has the negative weight %s. Weights are at least 0.", weight);
      }
      if (weight == 0 || !Double.isFinite(weight)) {
        return;
      }
      for (int f = 0; f < cells.length; f++) {
        cells[f] = Limits.tamed(row[f]);
      }
      int cluster = result.cluster();
      tabulation.weights[cluster] += weight;
      tabulation.sample.offer(new SampledRow(cells, weight, cluster, result.outlier()), rank, size);
      if (result.outlier()) {
        ModelScorer.Result odd = scorer.score(cells, ODDNESS);
        tabulation.strangest.offer(
            new Strangest.Entry(
                index,
                Point.of(row),
                cluster,
                odd.surprise(),
                Strangest.Reason.of(odd.oddest(), cells, odd, merged),
                labels.get()));
        return;
      }
      Totals totals = tabulation.totals[cluster];
      if (totals == null) {
        totals = new Totals(cells.length, merged.categories());
        tabulation.totals[cluster] = totals;
      }
      totals.add(cells, merged.categories().codes(cells), weight);
    }

    /** The one that it adds to. */
    public Tabulation growing() {
      return tabulation;
    }

    /** Before that is sent. */
    public void trim() {
      tabulation.sample.trim(size);
      tabulation.strangest.trim();
    }
  }
}
