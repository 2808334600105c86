package robustmix.fit;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import robustmix.core.math.Assignment;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.error.BadInputException;
import robustmix.error.Words;
import robustmix.model.feature.FeatureMap;
import robustmix.model.feature.Warps;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;
import robustmix.model.mixture.Unwarping;

/**
 * How a fit numbers its clusters.
 *
 * @param name "size", "initial", or that of a numeric feature
 */
public record ClusterOrder(String name) {
  public static final String SIZE = "size";
  public static final String INITIAL = "initial";

  /** Before the work starts. The names are those of the numeric features. */
  public void check(List<String> features, boolean hasInitialModel) {
    if (name.equals(INITIAL) && !hasInitialModel) {
      throw new BadInputException(
          "clusterOrder is \"initial\", but there is no initialModel. Set one, or order by \"size\""
              + " or a feature.");
    }
    if (!List.of(SIZE, INITIAL).contains(name) && position(features) < 0) {
      throw new BadInputException(
          "clusterOrder is \"%s\", but must be \"size\", \"initial\" or a numeric feature: %s.",
          name, features.isEmpty() ? "there is none" : Words.list(features));
    }
  }

  private int position(List<String> features) {
    return features.contains(name)
        ? features.indexOf(name)
        : IntStream.range(0, features.size())
            .filter(f -> features.get(f).equalsIgnoreCase(name))
            .findFirst()
            .orElse(-1);
  }

  /**
   * For each number, the cluster that gets it.
   *
   * @param result in the warped coordinates
   */
  int[] of(
      Mixture result,
      Warps warps,
      FeatureMap map,
      Optional<InitialModel.Start> initial,
      Consumer<String> warn) {
    int[] asInitial = initial.map(start -> partners(start, result, warps)).orElse(new int[0]);
    int[] order =
        switch (name) {
          case INITIAL -> asInitial;
          case SIZE -> Quantiles.order(result.weights().times(-1).toArray());
          default ->
              Quantiles.order(
                  result.components().stream()
                      .mapToDouble(
                          each ->
                              map.lift(
                                      map.units()
                                          .toUsers(
                                              Unwarping.of(each, result.family(), warps).mean()),
                                      each.levels())
                                  .get(position(map.names())))
                      .toArray());
        };
    List<Integer> numbered = Arrays.stream(order).boxed().toList();
    List<String> moved =
        IntStream.range(0, asInitial.length)
            .filter(j -> order[j] != asInitial[j])
            .mapToObj(j -> j + " is now " + numbered.indexOf(asInitial[j]))
            .toList();
    if (!moved.isEmpty()) {
      warn.accept(
          "The clusters have other numbers than in the initial model: "
              + Words.list(moved)
              + ". To keep them, set clusterOrder to \"initial\" (--cluster-order initial).");
    }
    return order;
  }

  /**
   * For each initial cluster, the one that it has become. By the logarithm, one that went far does
   * not unsettle the others.
   */
  private static int[] partners(InitialModel.Start initial, Mixture result, Warps warps) {
    double[][] closeness = new double[initial.mixture().k()][result.k()];
    for (int j = 0; j < closeness.length; j++) {
      Component start = initial.mixture().get(j);
      Point centre = warps.apply(initial.warps().invert(start.mean()));
      Arrays.setAll(
          closeness[j],
          i ->
              -Math.log1p(
                  warps.equals(initial.warps())
                      ? start.divergence(result.get(i))
                      : result.get(i).squaredDistance(centre) / 2
                          + start.levels().divergence(result.get(i).levels())));
    }
    return Assignment.maximise(closeness);
  }
}
