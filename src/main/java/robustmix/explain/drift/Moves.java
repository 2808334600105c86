package robustmix.explain.drift;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.error.Words;
import robustmix.fit.ModelValues;
import robustmix.model.feature.Relations;

/** The findings on numeric features. */
record Moves(ModelValues model, List<String> names) {
  /** A factor beyond this, either way, is another unit. */
  private static final double UNIT = 1.5;

  /** A factor within this share of a power of ten is given as that. */
  private static final double NEARLY = 0.1;

  Finding ofColumn(Repairs.Change change) {
    String name = names.get(change.position());
    double factor = change.factor();
    double power = Math.pow(10, Math.rint(Math.log10(Math.abs(factor))));
    return factor > UNIT || factor < 1 / UNIT
        ? new Finding(
            "unit",
            name,
            -1,
            factor,
            true,
            "Column \""
                + name
                + "\" is about "
                + Words.number(Math.abs(factor / power - 1) < NEARLY ? power : factor, 2)
                + " times what it was. Has its unit changed?")
        : new Finding(
            "shift",
            name,
            -1,
            change.deviations(),
            true,
            moved(name, change.deviations())
                + (factor == 1
                    ? ", or " + Words.number(Math.abs(change.offset()), 2)
                    : ", to " + Words.number(factor) + " times what it was")
                + ".");
  }

  private static String moved(String name, double deviations) {
    return "Column \""
        + name
        + "\" has moved "
        + (deviations > 0 ? "up" : "down")
        + " by about "
        + Words.number(Math.abs(deviations), 2)
        + " of a cluster's deviations";
  }

  /** The columns that no distance sees, if most rows break what held of them. */
  Stream<Finding> ofRelations(List<double[]> sample) {
    Relations relations = model.relations();
    return relations.all().stream()
        .flatMap(
            relation -> {
              String name = names.get(model.categories().position(relation.feature()));
              double share =
                  sample.stream()
                          .filter(
                              row -> relations.breaks(relation, model.categories().numbers(row)))
                          .count()
                      / (double) sample.size();
              return Stream.of(
                      new Finding(
                          "relation",
                          name,
                          -1,
                          share,
                          true,
                          "Column \""
                              + name
                              + "\" is no longer "
                              + (relation.isConstant()
                                  ? "always " + Words.number(relation.value(), 6)
                                  : "the same function of other columns")
                              + "."))
                  .filter(any -> share > 0.5);
            });
  }

  /** For each feature, the cluster in which it has moved most beyond what chance allows. */
  Stream<Finding> inClusters(Census census) {
    Point trained = Comparison.trainingSizes(model);
    return IntStream.range(0, model.categories().areAll() ? 0 : model.independent().size())
        .boxed()
        .flatMap(
            f -> {
              Point shifts =
                  Point.of(
                      trained.size(),
                      j -> census.cells[j][f] > 0 ? census.offsets[j][f] / census.cells[j][f] : 0);
              Point certain =
                  Point.of(
                      trained.size(),
                      j ->
                          Math.abs(shifts.get(j))
                              - Finding.EVIDENCE
                                  * Math.sqrt(
                                      variance(census, j, f)
                                          * (1 / census.cells[j][f] + 1 / trained.get(j))));
              int cluster = Quantiles.argMax(certain.toArray());
              double shift = shifts.get(cluster);
              String name = names.get(model.categories().position(model.independent().get(f)));
              return Stream.of(
                      new Finding(
                          "shift",
                          name,
                          cluster,
                          shift,
                          Math.abs(shift) >= Finding.SHIFT && certain.max() > Finding.SHIFT / 2,
                          moved(name, shift) + " in cluster " + cluster + "."))
                  .filter(any -> certain.max() > 0);
            });
  }

  /** Of the offsets. A cluster of few or tied rows may be far narrower than its new ones. */
  private static double variance(Census census, int cluster, int feature) {
    double cells = census.cells[cluster][feature];
    return cells > 0
        ? Math.max(
            1,
            census.squares[cluster][feature] / cells
                - Math.pow(census.offsets[cluster][feature] / cells, 2))
        : 1;
  }
}
