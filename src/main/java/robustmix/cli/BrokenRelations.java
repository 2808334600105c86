package robustmix.cli;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Row;
import robustmix.feature.Relations;
import robustmix.feature.Subspace;
import robustmix.feature.UserCluster;
import robustmix.math.Point;
import robustmix.math.Symmetric;
import robustmix.ml.RobustMixtureModel;
import robustmix.spark.Jobs;

/**
 * Warns of new rows that break what was constant or exactly related in training, which no distance
 * sees.
 */
final class BrokenRelations {
  private BrokenRelations() {}

  /** One pass, unless the model has no such column. */
  static List<String> warnings(RobustMixtureModel model, Input input) {
    if (model.independentFeatures().length == model.numFeatures()) {
      return List.of();
    }
    Vector[] means = model.means();
    Matrix[] covariances = model.covariances();
    Relations relations =
        new Relations(
            IntStream.range(0, model.getK())
                .mapToObj(
                    j ->
                        new UserCluster(
                            model.weights()[j],
                            Point.of(means[j].toArray()),
                            Symmetric.of(model.numFeatures(), covariances[j]::apply)))
                .toList(),
            Arrays.stream(model.independentFeatures()).boxed().toList());
    JavaRDD<Row> rows = input.features().extract(input.table().rows()).javaRDD();
    Point counts =
        Jobs.described(
            rows.context(),
            "check the constant and collinear columns",
            () -> Jobs.reduce(rows, partition -> count(relations, partition), Point::plus, 2));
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
                  input.features().names().get(relation.feature()),
                  relation.isConstant()
                      ? "always " + relation.value()
                      : "an exact linear function of other columns",
                  counts.get(r),
                  remedy);
            })
        .toList();
  }

  private static Point count(Relations relations, Iterator<Row> rows) {
    double[] counts = new double[relations.all().size()];
    while (rows.hasNext()) {
      double[] row = rows.next().<Vector>getAs(0).toArray();
      Arrays.setAll(
          counts, r -> counts[r] + (relations.breaks(relations.all().get(r), row) ? 1 : 0));
    }
    return Point.of(counts);
  }
}
