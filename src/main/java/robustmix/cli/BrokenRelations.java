package robustmix.cli;

import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.ml.RobustMixtureModel;
import robustmix.model.feature.Relations;
import robustmix.model.feature.Subspace;

/**
 * Warns of new rows that break what was constant or exactly related in training, which no distance
 * sees.
 */
final class BrokenRelations {
  private BrokenRelations() {}

  /** From the number of rows that break each. */
  static List<String> warnings(RobustMixtureModel model, List<String> names, Point counts) {
    Relations relations = model.subject().values().relations();
    String remedy =
        model.getFlagBrokenRelations()
            ? "They are flagged."
            : "The distances ignore that column; --flag-broken-relations flags such rows.";
    return IntStream.range(0, counts.size())
        .filter(r -> counts.get(r) > 0)
        .mapToObj(
            r -> {
              Subspace.Relation relation = relations.all().get(r);
              return String.format(
                  Locale.ROOT,
                  "Column \"%s\" was %s in training, but is not in %.0f of these rows. %s",
                  names.get(model.parameters().categories().position(relation.feature())),
                  relation.isConstant()
                      ? "always " + relation.value()
                      : "an exact linear function of other columns",
                  counts.get(r),
                  remedy);
            })
        .toList();
  }
}
