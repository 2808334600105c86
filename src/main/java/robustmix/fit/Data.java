package robustmix.fit;

import java.util.Arrays;
import java.util.List;
import robustmix.core.category.Categories;
import robustmix.core.category.LevelProfile;
import robustmix.core.math.Point;
import robustmix.core.rows.LocalRows;
import robustmix.core.rows.Rows;
import robustmix.error.BadInputException;
import robustmix.model.feature.Dates;
import robustmix.model.feature.FeatureMap;
import robustmix.model.feature.RowOrder;
import robustmix.model.feature.Sample;
import robustmix.model.feature.Sentinels;
import robustmix.model.feature.Warps;

/**
 * The rows of a fit, in its coordinates.
 *
 * @param rows all of them; the sample's own if it holds them all
 */
public record Data(Rows rows, Sample sample, FeatureMap map, Categories categories) {
  /** With codes in this share of the rows, too few others are left to shape the clusters. */
  private static final double MANY_CODES = 0.25;

  /**
   * Prepares rows.
   *
   * @param drawn a sample of them
   * @param complete whether the sample is all the rows with their own weights
   * @param dense whether the fit has full covariances
   */
  public static Data prepare(
      Rows all,
      LocalRows drawn,
      boolean complete,
      List<String> names,
      Categories categories,
      Dates dates,
      boolean dense,
      FeatureMap.Chooser chooser) {
    Sample whole = Sample.of(RowOrder.canonical(drawn));
    for (int f = 0; f < names.size(); f++) {
      if (whole.rows().hasHoles()
          && Arrays.stream(whole.rows().column(f)).allMatch(Double::isNaN)) {
        throw new BadInputException(
            "Column \"%s\" has no value in %s. Leave it out%s.",
            names.get(f),
            complete ? "any row" : "the sample",
            complete ? "" : ", or raise sampleSize");
      }
      Limits.checkMagnitude(whole.columns().get(f), names.get(f));
    }
    FeatureMap map =
        FeatureMap.find(
            whole, complete ? whole.rows() : all, names, dates.numeric(categories), dense, chooser);
    Sample sample = map.changesNothing() ? whole : map.apply(whole);
    Rows rows = complete ? sample.rows() : map.changesNothing() ? all : map.apply(all);
    LevelProfile levels = sample.levels();
    if (!complete && !levels.isEmpty()) {
      // Against the sample's shares, all rows would show every column to differ.
      sample =
          sample.with(
              levels.withCounts(
                  rows.aggregate(new LevelCounts(levels.overall().size())).times(1 / all.unit())));
    }
    return new Data(rows, sample, map, categories);
  }

  /** Whether any column is left for the ellipse, so that no constant stands in. */
  public boolean hasEllipse() {
    return !categories.areAll() && !map.binning().takesAll();
  }

  /** Whether the sample is all the rows. */
  boolean isComplete() {
    return rows.local().isPresent();
  }

  /**
   * The log-likelihood of the categorical and binned cells under their overall shares, which a
   * mixture's densities leave out. One pass, if there are any.
   */
  public double logShares() {
    Point logs = sample.levels().logDensities();
    return logs.size() == 0 ? 0 : logs.dot(rows.aggregate(new LevelCounts(logs.size())));
  }

  public Data with(LevelProfile levels) {
    return new Data(rows, sample.with(levels), map, categories);
  }

  /** With its sample in an order that neither the columns' units nor their places alter. */
  Data byRanks() {
    Sample ordered = sample.with(RowOrder.byRanks(sample.rows()));
    return new Data(isComplete() ? ordered.rows() : rows, ordered, map, categories);
  }

  /** With its {@link Repeats} discounted. */
  public Data withoutRepeats() {
    return Repeats.in(sample).discounted(this);
  }

  /**
   * With missing cells in place of codes such as -999, if many rows have one. Fewer rows are left
   * out, as all remote ones are, which costs less.
   */
  Data withoutSentinels() {
    Sentinels codes = Sentinels.in(sample);
    if (codes.share(sample.rows()) < MANY_CODES) {
      return this;
    }
    Sample masked = Sample.of(codes.masked(sample.rows())).with(sample.levels());
    return new Data(
        isComplete() ? masked.rows() : rows.mapped(rows.dimension(), codes::masked),
        masked,
        map,
        categories);
  }

  /** With its coordinates transformed. */
  public Data in(Warps warps) {
    Sample warped = warps.apply(sample);
    return new Data(
        isComplete() ? warped.rows() : warps.apply(rows, sample), warped, map, categories);
  }
}
