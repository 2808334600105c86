package robustmix.fit;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.rows.Block;
import robustmix.core.rows.LocalRows;
import robustmix.core.rows.Reweighted;
import robustmix.method.start.Neighbourhood;
import robustmix.model.feature.Sample;
import robustmix.model.feature.StandIns;
import robustmix.model.feature.Warps;
import robustmix.model.mixture.Clustering;
import robustmix.model.mixture.Mixture;

/**
 * Rows that are repeated very often in the midst of others: a default, or a record loaded many
 * times. Their copies say where a cluster's rows are, but not how they scatter, and would take a
 * cluster or shrink one to a point. So they shape the clusters with a bounded weight.
 *
 * @param factors on the weight of each copy
 * @param shares of all the weight, that each row loses
 */
public record Repeats(LocalRows rows, Point factors, Point shares) implements Serializable {
  static final Repeats NONE =
      new Repeats(new LocalRows.Builder(1).build(), Point.zero(0), Point.zero(0));

  /** A row counts for at most this share of the distinct rows, or for so many typical ones. */
  private static final double MOST_SHARE = 0.01;

  private static final double MOST_COPIES = 5;

  /** It is discounted if that at least halves it: uneven weights are no repeats. */
  private static final double LEAST_EXCESS = 2;

  /** In one column, a tied value's interval does the same. */
  public static Repeats in(Sample sample) {
    LocalRows rows = sample.rows();
    double most =
        Quantiles.median(rows.weights()) * Math.max(MOST_COPIES, MOST_SHARE * rows.length());
    int[] heavy =
        IntStream.range(0, sample.dimension() > 1 ? rows.length() : 0)
            .filter(i -> rows.weight(i) > LEAST_EXCESS * most && isAmongDistinctValues(rows, i))
            .toArray();
    // Where most rows have copies, they repeat by nature.
    double others = rows.weight() - Point.of(rows.weights()).select(heavy).sum();
    if (heavy.length == 0
        || others > LEAST_EXCESS * Quantiles.median(rows.weights()) * rows.length()) {
      return NONE;
    }
    Point factors = sample.breadths().map(breadth -> 1 / breadth);
    Neighbourhood space =
        new Neighbourhood(
            StandIns.filled(sample).rows().reweighted(i -> 1).map(row -> row.times(factors)));
    double[] sparseness = Point.of(rows.length(), space::sparseness).toArray();
    double edge = Quantiles.of(sparseness, space.rows().weights(), 0.99);
    int[] amid = Arrays.stream(heavy).filter(i -> sparseness[i] <= edge).toArray();
    Point weights = Point.of(rows.weights()).select(amid);
    return new Repeats(
        rows.where(i -> Arrays.binarySearch(amid, i) >= 0),
        weights.map(weight -> most / weight),
        weights.map(weight -> (weight - most) / rows.weight()));
  }

  /**
   * Whether in some column the row has values on both sides, and its own mostly to itself. On a
   * grid rows repeat by nature, and those of all zeros are a kind of their own.
   */
  private static boolean isAmongDistinctValues(LocalRows rows, int row) {
    return IntStream.range(0, rows.dimension())
        .mapToObj(rows::column)
        .anyMatch(
            column ->
                Arrays.stream(column).anyMatch(value -> value < column[row])
                    && Arrays.stream(column).anyMatch(value -> value > column[row])
                    && Point.of(column.length, i -> column[i] == column[row] ? rows.weight(i) : 0)
                            .sum()
                        < 1.5 * rows.weight(row));
  }

  boolean isEmpty() {
    return rows.length() == 0;
  }

  Data discounted(Data data) {
    if (isEmpty()) {
      return data;
    }
    Sample sample =
        Sample.of(data.sample().rows().mapped(data.rows().dimension(), this::discounted))
            .with(data.sample().levels());
    return new Data(
        data.isComplete() ? sample.rows() : Reweighted.of(data.rows(), this::discounted),
        sample,
        data.map(),
        data.categories());
  }

  private Block discounted(Block block) {
    double[] weights = block.weights().clone();
    for (int r = 0; r < rows.length(); r++) {
      double[] row = rows.row(r);
      for (int i = 0; i < block.rows(); i++) {
        int f = 0;
        while (f < block.dimension() && Double.compare(block.get(i, f) + 0.0, row[f]) == 0) {
          f++;
        }
        boolean copy = f == block.dimension() && Arrays.equals(block.codes(i), rows.codes(r));
        weights[i] *= copy ? factors.get(r) : 1;
      }
    }
    return block.withWeights(weights);
  }

  /** With all the copies back in the weights of their likeliest clusters. */
  Clustering restored(Clustering clustering, Warps warps) {
    if (isEmpty()) {
      return clustering;
    }
    Mixture mixture = clustering.mixture();
    double[] labels = mixture.likeliest(rows.map(warps::apply));
    return Clustering.of(
        mixture
            .with(
                j ->
                    mixture
                        .get(j)
                        .withWeight(
                            mixture.get(j).weight() * (1 - shares.sum())
                                + Point.of(labels.length, r -> labels[r] == j ? shares.get(r) : 0)
                                    .sum()))
            .largestFirst());
  }
}
