package robustmix.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import robustmix.core.category.Categories;
import robustmix.core.category.LevelProfile;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.error.Words;
import robustmix.model.feature.Binning;
import robustmix.model.feature.Bins;
import robustmix.model.feature.FeatureMap;
import robustmix.model.feature.UserCluster;
import robustmix.model.feature.Warps;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;
import robustmix.model.mixture.Student;
import robustmix.model.shape.Regulariser;

/**
 * A model that a fit starts from.
 *
 * @param positions in the model, of each of the fit's features; empty if they go by their order
 * @param warning about features that were matched without a common name
 */
public record InitialModel(ModelValues values, List<Integer> positions, Optional<String> warning) {
  /**
   * Its clusters in a fit's coordinates, once those are warped so.
   *
   * @param chosen whether an adaptive fit has chosen the warps, even if it chose none
   */
  record Start(Mixture mixture, Warps warps, boolean chosen) {}

  /** Features of the same name are matched, and the others in their order. */
  public static InitialModel of(
      ModelValues values, List<String> names, BiPredicate<String, String> same) {
    List<String> own = values.names();
    if (own.isEmpty() || own.size() != names.size()) {
      return new InitialModel(values, List.of(), Optional.empty());
    }
    List<Integer> free = new ArrayList<>(IntStream.range(0, own.size()).boxed().toList());
    int[] positions = new int[names.size()];
    Arrays.fill(positions, -1);
    for (BiPredicate<String, String> match : List.of(String::equals, same)) {
      for (int f = 0; f < positions.length; f++) {
        for (int i = 0; positions[f] < 0 && i < free.size(); i++) {
          if (match.test(own.get(free.get(i)), names.get(f))) {
            positions[f] = free.remove(i);
          }
        }
      }
    }
    List<String> guessed = new ArrayList<>();
    for (int f = 0; f < positions.length; f++) {
      if (positions[f] < 0) {
        positions[f] = free.remove(0);
        guessed.add("\"" + names.get(f) + "\" for \"" + own.get(positions[f]) + "\"");
      }
    }
    return new InitialModel(
        values,
        Arrays.stream(positions).boxed().toList(),
        Optional.of(guessed)
            .filter(pairs -> !pairs.isEmpty())
            .map(
                pairs ->
                    "Some features have other names in initialModel, and were matched in their"
                        + " order: "
                        + Words.list(pairs)
                        + ". If that is wrong, rename them."));
  }

  private int position(int feature) {
    return positions.isEmpty() ? feature : positions.get(feature);
  }

  boolean isAdaptive() {
    return values.method().equals("adaptive");
  }

  public boolean isCategorical(int feature) {
    return values.categories().at(position(feature)).isPresent();
  }

  /** The bins that it has, for the same features among those of a later fit. */
  public FeatureMap.Chooser bins(Categories categories) {
    return (sample, subspace, dates) -> {
      SortedMap<Integer, Bins> columns = new TreeMap<>();
      for (int f = 0; f < sample.dimension() && !categories.areAll(); f++) {
        int column = column(categories, subspace.independent().get(f));
        if (column >= 0) {
          columns.put(f, values.binning().columns().get(column));
        }
      }
      return columns.isEmpty() ? Binning.NONE : new Binning(sample.dimension(), columns);
    };
  }

  /** Among the model's numeric features, of one among a fit's. */
  private int numeric(Categories categories, int feature) {
    return categories.areAll()
        ? feature
        : values.categories().index(position(categories.position(feature)));
  }

  /** Likewise among its binned ones; negative if it is none. */
  private int column(Categories categories, int feature) {
    return values.binning().column(values.independent().indexOf(numeric(categories, feature)));
  }

  /**
   * A fit that transforms columns goes on in the model's own coordinates, unless it has a column
   * that the model left out. Any other gets Gaussian clusters of the same moments.
   */
  Start start(Data data, boolean transforms) {
    return start(values.merged(), data, transforms);
  }

  /** Present if its clusters are unions, whose pieces are never warped. */
  Optional<Mixture> pieces(Data data) {
    return values.clustering().unions().isNone()
        ? Optional.empty()
        : Optional.of(start(values.widened(), data, false).mixture());
  }

  private Start start(ModelValues model, Data data, boolean transforms) {
    if (data.map().binning().takesAll()) {
      Symmetric least = Symmetric.diagonal(data.sample().regulariser().floor());
      List<UserCluster> constant =
          model.clusters().stream()
              .map(each -> new UserCluster(each.weight(), data.sample().medians(), least))
              .toList();
      return new Start(
          gaussian(model, constant, new int[1], data, data.sample().regulariser()),
          Warps.none(1),
          false);
    }
    int[] numeric =
        IntStream.range(0, data.rows().dimension())
            .map(f -> numeric(data.categories(), data.map().feature(f)))
            .toArray();
    int[] own = Arrays.stream(numeric).map(model.independent()::indexOf).toArray();
    if (!transforms || Arrays.stream(own).anyMatch(f -> f < 0)) {
      return new Start(
          gaussian(model, model.clusters(), numeric, data, data.sample().regulariser()),
          Warps.none(numeric.length),
          false);
    }
    Mixture fitted = model.clustering().mixture();
    Warps warps = model.warps().select(own).fromUsers(data.map().units());
    List<UserCluster> clusters =
        fitted.components().stream()
            .map(each -> new UserCluster(each.weight(), each.mean(), each.shape().matrix()))
            .toList();
    Mixture start = gaussian(model, clusters, own, data, warps.apply(data.sample()).regulariser());
    return new Start(
        fitted.family() instanceof Student tails
            ? new Mixture(new Student(own.length, tails.freedom()), start.components())
            : start,
        warps,
        isAdaptive());
  }

  private Mixture gaussian(
      ModelValues model,
      List<UserCluster> clusters,
      int[] features,
      Data data,
      Regulariser regulariser) {
    Point factors = data.map().units().factors();
    int[] places = places(data);
    return Mixture.gaussian(
            clusters.stream()
                .map(
                    each ->
                        new Component(
                            each.weight(),
                            each.mean().select(features).times(factors),
                            regulariser.bounded(
                                each.covariance().select(features).scaled(factors))))
                .toList())
        .withLevels(
            model.clustering().mixture().levels().stream()
                .map(levels -> levels.in(data.sample().levels(), places))
                .toList());
  }

  /** For each level of a fit, where the same one is among the model's, or -1. */
  private int[] places(Data data) {
    Binning binning = data.map().binning();
    LevelProfile profile = values.clustering().mixture().get(0).levels().profile();
    IntStream binned =
        IntStream.range(0, binning.columns().size())
            .flatMap(
                c -> {
                  int feature = data.map().subspace().independent().get(binning.feature(c));
                  int start = values.binning().start(column(data.categories(), feature), profile);
                  return IntStream.range(start, start + binning.columns().get(c).size());
                });
    return IntStream.concat(
            Arrays.stream(data.categories().places(values.categories(), this::position)), binned)
        .toArray();
  }
}
