package robustmix.fit;

import java.util.List;
import robustmix.core.math.Point;
import robustmix.error.BadInputException;
import robustmix.model.feature.MissingValues;
import robustmix.model.mixture.ModelScorer;
import robustmix.model.mixture.OutlierRule;

/**
 * A model with those of its params that bear on a row's results.
 *
 * @param columns where a table has each feature; empty if they have no names
 * @param vector the one column that has them then
 * @param missing the numbers that mean no value
 * @param marginalizes whether a row that lacks cells gets results
 * @param byRelations whether a broken relation makes an outlier
 * @param share of the training rows above the outlier score's threshold; 0 to leave it to the rule
 */
public record Scoring(
    ModelValues values,
    List<String> columns,
    String vector,
    Point missing,
    boolean marginalizes,
    OutlierRule.Choice rule,
    boolean byRelations,
    double share) {
  public ModelScorer scorer() {
    return values.scorer(rule, byRelations, share);
  }

  public MissingValues missingValues() {
    return new MissingValues(missing.toArray());
  }

  /** For messages: its column, or else like {@code features[2]}. */
  public String name(int feature) {
    return columns.isEmpty() ? vector + "[" + feature + "]" : columns.get(feature);
  }

  public void checkColumns() {
    if (!columns.isEmpty() && columns.size() != values.width()) {
      throw new BadInputException(
          "inputCols names %d columns, but the model has %d features.",
          columns.size(), values.width());
    }
  }
}
