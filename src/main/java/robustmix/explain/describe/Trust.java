package robustmix.explain.describe;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import robustmix.core.category.Categories;
import robustmix.core.category.Codes;
import robustmix.core.math.Point;
import robustmix.core.math.Seeds;
import robustmix.core.rows.LocalRows;
import robustmix.core.threads.Parallel;
import robustmix.error.Words;
import robustmix.search.Stability;

/**
 * How well the clusters come back when halves of the rows are fitted afresh.
 *
 * @param stability for each cluster, its mean Jaccard index with the likest cluster of a half's fit
 *     (Hennig, 2007); 0 if it has no regular rows
 * @param agreement the mean adjusted Rand index between the fits of two halves
 * @param verdict in words
 * @param doubtful whether that is a warning
 */
public record Trust(Point stability, double agreement, String verdict, boolean doubtful) {
  /** Of both halves together; a fit searches no more than one of them, unasked. */
  private static final int ROWS = 20_000;

  /** The fits are compared on so many rows. */
  private static final int COMPARED = 5000;

  /** Splits are made until they have dealt out so many rows, but from three to six of them. */
  private static final int DEALT = 20_000;

  private static final int FEWEST_SPLITS = 3;

  /** A third of the splits is enough if all their fits agree by this much. */
  private static final double SETTLED = 0.95;

  /** Below the second, Hennig advises not to trust a cluster. */
  private static final double STABLE = 0.8;

  private static final double FAIR = 0.6;

  /** Complete says whether the sample is all rows with their own weights. */
  static Trust of(Described subject, boolean complete, Refitter refitter, long seed) {
    if (subject.k() == 1 && !refitter.triedOneCluster()) {
      return new Trust(Point.of(1), 1, "One cluster was asked for.", false);
    }
    LocalRows rows = toFit(subject, complete, refitter.hasSamplingWeights());
    List<SampledRow> compared = SampledRow.thinned(subject.rows(), COMPARED, subject.k());
    Partition own =
        new Partition(subject.k(), compared.stream().mapToInt(SampledRow::cluster).toArray());
    int splits = Math.max(FEWEST_SPLITS, Math.min(2 * FEWEST_SPLITS, DEALT / rows.length()));
    List<Partition> halves = new ArrayList<>();
    DoubleSummaryStatistics between = new DoubleSummaryStatistics();
    DoubleSummaryStatistics withModel = new DoubleSummaryStatistics();
    do {
      long split = Seeds.mix(seed, between.getCount());
      List<Partition> pair =
          Parallel.map(
              List.of(true, false),
              first ->
                  Partition.of(refitter.fit(Stability.half(rows, first, split), split), compared));
      halves.addAll(pair);
      between.accept(pair.get(0).agreement(pair.get(1), compared));
      pair.forEach(half -> withModel.accept(own.agreement(half, compared)));
    } while (between.getCount()
        < (Math.min(between.getMin(), withModel.getMin()) < SETTLED
            ? splits
            : splits / FEWEST_SPLITS));
    Point stability =
        halves.stream()
            .map(half -> own.jaccard(half, compared))
            .reduce(Point::plus)
            .orElseThrow()
            .times(1.0 / halves.size());
    boolean none =
        subject.k() == 1
            || (!refitter.triedOneCluster()
                && refitter.prefersOneCluster(
                    rows.length() > ROWS / 2 ? Stability.half(rows, true, seed) : rows));
    // Halves may agree with each other on clusters that are not the model's.
    double least = Math.min(between.getAverage(), withModel.getAverage());
    String figures =
        String.format(
                Locale.ROOT, "Fits of two halves of the rows agree by %.2f", between.getAverage())
            + (least < between.getAverage() && !word(least).equals(word(between.getAverage()))
                ? String.format(Locale.ROOT, ", but with this model only by %.2f", least)
                : "")
            + " (1 is the same clusters, and 0 is chance).";
    return new Trust(
        stability,
        between.getAverage(),
        none ? ofNoClusters(subject.k()) : ofClusters(least, figures, stability),
        none || least < FAIR);
  }

  private static String ofNoClusters(int k) {
    return "These rows show no clusters: one group describes them best."
        + (k == 1
            ? ""
            : " The "
                + k
                + " clusters are slices of it, which may be of use, but are no natural groups.");
  }

  private static String ofClusters(double agreement, String figures, Point stability) {
    List<Integer> weak =
        IntStream.range(0, stability.size()).filter(j -> stability.get(j) < FAIR).boxed().toList();
    return agreement < FAIR
        ? "These clusters are one of several equally good ways to cut the rows, and other rows"
            + " would give others. "
            + figures
        : "The clusters are "
            + word(agreement)
            + ". "
            + figures
            + (weak.isEmpty()
                ? ""
                : " Do not rely on cluster"
                    + (weak.size() > 1 ? "s " : " ")
                    + Words.list(weak)
                    + ".");
  }

  /** For a stability or an agreement. */
  public static String word(double index) {
    return index >= STABLE ? "stable" : index >= FAIR ? "fairly stable" : "unstable";
  }

  /**
   * In a sample, a small cluster keeps its extra rows, so that a fit can find it. The outliers do
   * not.
   */
  private static LocalRows toFit(Described subject, boolean complete, boolean sampling) {
    List<SampledRow> rows = SampledRow.thinned(subject.rows(), ROWS, subject.k());
    boolean all = complete && rows.size() == subject.rows().size();
    double kish =
        rows.stream().mapToDouble(row -> row.weight() * row.weight()).sum()
            / SampledRow.weight(rows);
    Categories categories = subject.model().categories();
    LocalRows.Builder builder =
        new LocalRows.Builder(categories.numbers(new double[subject.width()]).length);
    Codes codes = categories.isEmpty() ? null : categories.blankCodes();
    for (int i = 0; i < rows.size(); i++) {
      SampledRow row = rows.get(i);
      if (!all && row.outlier() && Seeds.uniform(0, i) > row.weight() / kish) {
        continue;
      }
      int[] own = categories.codes(row.cells());
      for (int c = 0; codes != null && c < own.length; c++) {
        codes.set(0, c, own[c]);
      }
      double weight =
          !all
              ? Math.max(1, Math.rint(row.weight() / kish))
              : sampling ? row.weight() / kish : row.weight();
      builder.add(categories.numbers(row.cells()), weight, codes, 0);
    }
    return builder.build();
  }
}
