package robustmix.model.feature;

import java.util.Arrays;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import robustmix.core.rows.LocalRows;

/**
 * Decides from the sample which columns are no measurements, and so leave the ellipse.
 *
 * @param screens whether unrelated and derived columns do, beside flags and amounts
 */
public record ColumnChoice(boolean screens) {
  /** A value is a pile from this share of the cells on. */
  private static final double PILE = 0.2;

  /** Zero means "none", and so is one from this share on. */
  private static final double ZEROS = 0.05;

  /** From this share on it is one even on a scale. */
  private static final double MOST = 0.8;

  /** It is still at an end with this share of stray cells beyond it. */
  private static final double STRAYS = 0.02;

  /** A scale has at most so many steps, as a percentage does. */
  private static final int STEPS = 128;

  /** The dates are positions among the sample's columns. They stay in the ellipse. */
  public Binning of(Sample sample, IntPredicate dates) {
    int dimension = sample.dimension();
    if (sample.directions() || dimension == 1 || dimension > Binning.MOST) {
      return Binning.NONE;
    }
    LocalRows rows = Sentinels.in(sample).masked(sample.rows());
    List<Histogram> columns =
        IntStream.range(0, dimension)
            .parallel()
            .mapToObj(f -> Histogram.of(rows.column(f), rows.weights()))
            .toList();
    SortedMap<Integer, Bins> chosen = new TreeMap<>();
    BiConsumer<Integer, Bins.Kind> take =
        (f, kind) -> chosen.put(f, BinChoice.of(columns.get(f), kind));
    Supplier<int[]> left =
        () ->
            IntStream.range(0, dimension)
                .filter(f -> !chosen.containsKey(f) && columns.get(f).size() > 1)
                .toArray();
    for (int f : left.get()) {
      Histogram cells = columns.get(f);
      if (dates.test(f)) {
        continue;
      }
      if (cells.size() == 2) {
        take.accept(f, Bins.Kind.FLAG);
      } else if (isAmount(cells, rows.count())
          && !showsClustersAlone(f, cells, sample.with(rows))) {
        take.accept(f, Bins.Kind.AMOUNT);
      }
    }
    if (screens) {

      UnrelatedColumns.among(left.get(), sample.with(rows))
          .filter(dates.negate())
          .forEach(f -> take.accept(f, Bins.Kind.UNRELATED));

      DerivedColumns.among(left.get(), rows, dates).forEach(f -> take.accept(f, Bins.Kind.DERIVED));
    }
    return chosen.isEmpty() ? Binning.NONE : new Binning(dimension, chosen);
  }

  /**
   * Bins make clusters only together with other columns, so two humps that no other column shows
   * would be lost. The pile is neither of them, and must be the lesser part.
   */
  private static boolean showsClustersAlone(int feature, Histogram cells, Sample sample) {
    double pile = cells.mode();
    double[] others =
        Arrays.stream(sample.rows().column(feature)).filter(cell -> cell != pile).toArray();
    return cells.shares().max() < 0.5
        && BimodalColumns.hasValley(others, sample.columns().get(feature))
        && UnrelatedColumns.isAlone(feature, sample);
  }

  /** Whether a column of so many rows has a pile at 0 or at an end, and is no rating. */
  private static boolean isAmount(Histogram cells, double rows) {
    double pile = cells.mode();
    double share = cells.shares().max();
    Histogram below = cells.where(value -> value < pile);
    Histogram above = cells.where(value -> value > pile);
    boolean atAnEnd = Math.min(below.share(), above.share()) <= STRAYS;
    boolean spike = pile == 0 && share > 5 * cells.where(value -> value != pile).shares().max();
    return share >= (pile == 0 ? ZEROS : PILE)
        && (atAnEnd || spike)
        && (share >= MOST
            || !isScale((below.share() > above.share() ? below : above).from(pile), pile, rows));
  }

  /**
   * Ratings and pixels have a few steps, which fill their range up to the far end. The values of a
   * count thin out on the way. These are their distances from the pile.
   */
  private static boolean isScale(Histogram rest, double pile, double rows) {
    Histogram steps = rest.at(i -> rest.shares().get(i) * rows > 2.5);
    if (steps.size() < 2 || steps.size() > STEPS || steps.share() < 0.8 * rest.share()) {
      return false;
    }
    double middle = steps.quantile(0.5);
    return pile != 0
        || steps.shares().get(steps.size() - 1) > 0.5 * steps.where(step -> step == middle).share();
  }
}
