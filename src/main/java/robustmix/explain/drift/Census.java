package robustmix.explain.drift;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import robustmix.core.category.Categories;
import robustmix.core.category.Cells;
import robustmix.core.category.LevelSurvey;
import robustmix.core.math.Point;
import robustmix.core.math.Seeds;
import robustmix.fit.Limits;
import robustmix.fit.ModelValues;
import robustmix.model.mixture.PointScorer;
import robustmix.model.mixture.Reservoir;
import robustmix.model.shape.Shape;

/** What one pass keeps of new rows. Mutable, and mergeable. */
public final class Census implements Serializable {
  private static final long serialVersionUID = 1;

  /** A cluster this unlikely has no part in a row. */
  private static final double NEGLIGIBLE = 0.01;

  /** The rows, scored or not; and for each feature, those that lack it. */
  double seen;

  final double[] missing;

  /** For each cluster its rows that are not flagged. */
  final double[] regular;

  /**
   * For each cluster and independent feature, Σ τ over the cells of those rows; and Σ τ z and Σ τ
   * z², with z in the cluster's deviations.
   */
  final double[][] cells;

  final double[][] offsets;
  final double[][] squares;

  /** The rows of each level, and last the missing cells. */
  final double[] levels;

  /** For each categorical column, its values that are none of the model's levels. */
  final List<LevelSurvey> unnamed;

  /** Of all rows, and of the outliers if they are narrow. Each counts all that it was offered. */
  Reservoir sample;

  Reservoir outliers;

  private Census(ModelValues model, long rows) {
    int k = model.clusters().size();
    int levelCount = model.categories().start(model.categories().columns().size());
    int capacity = Reservoir.affordable(model.width());
    missing = new double[model.width()];
    regular = new double[k];
    cells = new double[k][model.independent().size()];
    offsets = new double[k][model.independent().size()];
    squares = new double[k][model.independent().size()];
    levels = new double[levelCount + 1];
    unnamed =
        Stream.generate(() -> new LevelSurvey(LevelChanges.NAMED))
            .limit(model.categories().columns().size())
            .toList();
    sample = new Reservoir(model.width(), capacity, rows / 2.0);
    outliers =
        new Reservoir(
            model.width(),
            model.independent().size() > Shape.NARROW ? 0 : capacity / 2,
            rows / 20.0);
  }

  /** Adds the next partition's. */
  public Census plus(Census later) {
    seen += later.seen;
    add(missing, later.missing);
    add(regular, later.regular);
    add(levels, later.levels);
    for (int j = 0; j < regular.length; j++) {
      add(cells[j], later.cells[j]);
      add(offsets[j], later.offsets[j]);
      add(squares[j], later.squares[j]);
    }
    IntStream.range(0, unnamed.size()).forEach(c -> unnamed.get(c).plus(later.unnamed.get(c)));
    sample = sample.plus(later.sample);
    outliers = outliers.plus(later.outliers);
    return this;
  }

  private static void add(double[] sums, double[] more) {
    Arrays.setAll(sums, i -> sums[i] + more[i]);
  }

  double rows() {
    return sample.weight();
  }

  /** Takes a partition's rows. */
  public static final class Builder {
    private final ModelValues model;
    private final Census census;
    private final int partition;
    private final int[] independent;
    private final List<Point> precisions;

    /**
     * If the number of all rows is known, a partition keeps only its share of the samples;
     * otherwise give 0.
     */
    public Builder(ModelValues model, long rows, int partition) {
      this.model = model;
      this.census = new Census(model, rows);
      this.partition = partition;
      this.independent = model.independent().stream().mapToInt(f -> f).toArray();
      this.precisions =
          model.clustering().mixture().shapes().stream()
              .map(each -> each.variances().map(variance -> 1 / Math.sqrt(variance)))
              .toList();
    }

    /** Counts only the missing cells: all that is known of a row that has no results. */
    public void see(double[] row) {
      census.seen++;
      for (int f = 0; f < row.length; f++) {
        census.missing[f] += Double.isNaN(row[f]) ? 1 : 0;
      }
    }

    /**
     * The function gives the text of a categorical feature by its position, or null if it has only
     * its code.
     */
    public void add(
        double[] given, PointScorer.Prediction result, IntFunction<@Nullable String> text) {
      see(given);
      double[] row = Point.of(given).map(Limits::tamed).toArray();
      double rank = Seeds.uniform(Seeds.mix(partition, -1), (long) census.rows());
      census.sample.offer(() -> row, 1, rank);
      Categories categories = model.categories();
      int[] codes = categories.codes(row);
      for (int c = 0; c < codes.length; c++) {
        census.levels[codes[c]]++;
        int position = categories.columns().get(c).position();
        if (codes[c] == categories.start(c + 1) - 1) {
          census
              .unnamed
              .get(c)
              .add(
                  LevelChanges.shortened(
                      Objects.requireNonNullElse(
                          text.apply(position), Cells.nameOf(row[position]))),
                  name -> name,
                  1);
        }
      }
      if (result.outlier()) {
        census.outliers.offer(() -> row, 1, rank);
        return;
      }
      census.regular[result.cluster()]++;
      Point at = model.warps().apply(Point.of(categories.numbers(row)).select(independent));
      for (int j = 0; j < precisions.size(); j++) {
        double claim = result.probabilities()[j];
        Point mean = model.clustering().mixture().get(j).mean();
        for (int f = 0; claim > NEGLIGIBLE && f < at.size(); f++) {
          if (!Double.isNaN(at.get(f))) {
            census.cells[j][f] += claim;
            double offset = (at.get(f) - mean.get(f)) * precisions.get(j).get(f);
            census.offsets[j][f] += claim * offset;
            census.squares[j][f] += claim * offset * offset;
          }
        }
      }
    }

    public Census build() {
      census.sample.trim();
      census.outliers.trim();
      return census;
    }
  }
}
