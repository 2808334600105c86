package robustmix.fit.update;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.core.rows.LocalRows;
import robustmix.core.threads.Cancellation;
import robustmix.fit.Baseline;
import robustmix.fit.Clumps;
import robustmix.fit.Data;
import robustmix.fit.Limits;
import robustmix.fit.ModelValues;
import robustmix.method.em.EmOptions;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;
import robustmix.model.mixture.Unions;
import robustmix.search.Objective;
import robustmix.search.grow.Group;
import robustmix.search.grow.Growth;
import robustmix.search.grow.Strata;
import robustmix.search.union.Links;
import robustmix.search.union.ShapeChoice;
import robustmix.search.union.Tiling;

/**
 * Finds the clusters of later rows that a model lacks, as a fit would among its unexplained rows.
 *
 * @param data in the model's warped coordinates
 */
record Newcomers(ModelValues old, Data data, Updater.Options options, Consumer<String> progress) {
  /** The pieces of each, weighted by their shares of the rows. */
  List<List<Component>> clusters() {
    Mixture pieces = old.clustering().mixture();
    List<List<Component>> found = new ArrayList<>();
    if (!old.clustering().unions().isNone()) {
      found.addAll(Cancellation.onAllCores(() -> shapes(pieces)));
    }
    int most = new Limits.Size(1, !pieces.isCompact()).mostClusters(pieces.dimension());
    new Growth(data.rows(), data.sample(), options.seed(), most, progress)
        .born(pieces.and(found.stream().flatMap(List::stream)), whole()).stream()
            .filter(this::isCluster)
            .forEach(each -> found.add(List.of(each.among(data.rows()))));
    while (!found.isEmpty() && pieces.k() + found.stream().mapToInt(List::size).sum() > most) {
      found.remove(found.size() - 1);
    }
    return found;
  }

  private Mixture whole() {
    return old.clustering().merged().mixture();
  }

  /** The unions among the unexplained rows, without pieces that are doubtful beside the old. */
  private List<List<Component>> shapes(Mixture known) {
    LocalRows rows = Strata.of(data.rows(), known, data.sample(), options.seed()).unexplained();
    if (rows.length() < Tiling.fewestRows(rows.dimension())) {
      return List.of();
    }
    double share = rows.weight() / data.rows().count();
    Sample sample = Sample.of(rows.withUnit(rows.weight() / rows.length()));
    Mixture pieces = Tiling.of(sample, EmOptions.ALL.gaussian(), options.seed()).clusters();
    Unions unions = new Links(pieces, sample.rows(), sample, options.seed()).connected();
    if (!new ShapeChoice(sample, pieces, unions).areShapes()) {
      return List.of();
    }
    List<Component> scaled =
        pieces.components().stream().map(each -> each.withWeight(each.weight() * share)).toList();
    Point doubt = Objective.doubt(known.and(scaled.stream()), data.sample());
    double[] labels = pieces.likeliest(rows);
    return IntStream.range(0, unions.k())
        .mapToObj(
            c -> unions.piecesOf(c).filter(j -> doubt.get(known.k() + j) == 0).boxed().toList())
        .filter(
            own -> {
              LocalRows its = rows.where(i -> own.contains((int) labels[i]));
              return its.length() > 0
                  && isCluster(Group.of(its, data.sample().regulariser(), true));
            })
        .map(own -> own.stream().map(scaled::get).toList())
        .toList();
  }

  /** Unless the user has drawn the line, a clump that the model has met as outliers stays one. */
  private boolean isCluster(Group group) {
    Baseline baseline = Objects.requireNonNull(old.baseline());
    Clumps clumps = new Clumps(data.map(), old.clustering().mixture(), old.warps());
    double rows = data.rows().count();
    return options.sizeLine().admits(group, whole(), data.sample(), rows)
        && (options.sizeLine().least() > 0
            || !baseline.knows(clumps.described(group), group.count() / rows));
  }
}
