package robustmix.fit;

import java.util.Arrays;
import java.util.List;
import robustmix.core.category.Categories;
import robustmix.core.category.LevelProfile;
import robustmix.core.math.Point;
import robustmix.core.rows.LocalRows;
import robustmix.core.rows.Rows;
import robustmix.error.BadInputException;
import robustmix.model.feature.FeatureMap;
import robustmix.model.feature.RowOrder;
import robustmix.model.feature.Sample;
import robustmix.model.feature.Warps;

/**
 * The rows of a fit, in its coordinates.
 *
 * @param rows all of them; the sample's own if it holds them all
 */
public record Data(Rows rows, Sample sample, FeatureMap map, Categories categories) {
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
      boolean dense) {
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
    FeatureMap map = FeatureMap.find(whole, complete ? whole.rows() : all, names, dense);
    Sample sample = map.changesNothing() ? whole : map.apply(whole);
    LevelProfile levels = sample.levels();
    if (!complete && !levels.isEmpty()) {
      // Against the sample's shares, all rows would show every column to differ.
      sample =
          sample.with(
              levels.withCounts(
                  all.aggregate(new LevelCounts(levels.overall().size())).times(1 / all.unit())));
    }
    return new Data(
        complete ? sample.rows() : map.changesNothing() ? all : map.apply(all),
        sample,
        map,
        categories);
  }

  /** Whether the sample is all the rows. */
  boolean isComplete() {
    return rows.local().isPresent();
  }

  /**
   * The log-likelihood of the categorical cells under their overall shares, which a mixture's
   * densities leave out. One pass, if there are any.
   */
  public double logShares() {
    Point logs = sample.levels().overall().map(Math::log);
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

  /** With its coordinates transformed. */
  public Data in(Warps warps) {
    Sample warped = warps.apply(sample);
    return new Data(
        isComplete() ? warped.rows() : warps.apply(rows, sample), warped, map, categories);
  }
}
