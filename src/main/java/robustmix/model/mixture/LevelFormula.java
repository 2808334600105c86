package robustmix.model.mixture;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.core.category.Categories;
import robustmix.core.category.LevelProfile;
import robustmix.core.formula.Formula;
import robustmix.core.math.Point;

/**
 * The terms of a row's categorical and binned cells, each of which is a look-up by its level. They
 * have a cell for each of some clusters.
 */
final class LevelFormula {
  /** A level's place within its column; one beyond the last is a missing cell. */
  private final List<Formula> places;

  private final Mixture mixture;
  private final LevelProfile profile;

  LevelFormula(List<Formula> places, Mixture mixture) {
    this.places = places;
    this.mixture = mixture;
    this.profile = mixture.get(0).levels().profile();
  }

  /** A figure of a level's code in a cluster. */
  private interface Figure {
    double of(int code, int cluster);
  }

  /** For those of the first columns in which it is not always 0. */
  private Stream<Formula> terms(int columns, Figure figure) {
    return IntStream.range(0, columns)
        .boxed()
        .flatMap(
            c -> {
              int[] codes =
                  IntStream.concat(profile.levelsOf(c), IntStream.of(profile.overall().size()))
                      .toArray();
              List<Point> tables =
                  IntStream.range(0, mixture.k())
                      .mapToObj(j -> Point.of(codes.length, l -> figure.of(codes[l], j)))
                      .toList();
              return tables.stream().allMatch(table -> table.norm() == 0)
                  ? Stream.empty()
                  : Stream.of(places.get(c).lookUp(tables).transposed());
            });
  }

  /** What they add to the log-densities. */
  Optional<Formula> logTilts() {
    return terms(places.size(), (code, j) -> mixture.get(j).levels().logTilt(new int[] {code}))
        .reduce(Formula::plus)
        .map(sum -> sum.named("levels_log_density"));
  }

  /** What they add to the squared distances. */
  Optional<Formula> foreignness() {
    return terms(places.size(), this::foreignness).reduce(Formula::plus);
  }

  private double foreignness(int code, int cluster) {
    return mixture.get(cluster).foreignness(new int[] {code}, mixture.family());
  }

  /** Those of the cells that can be odd: foreign to one cluster, or rare in another. */
  Stream<Formula> oddness(Categories categories, Formula nearest, Formula likeliest) {
    Oddness odd = new Oddness(mixture, categories);
    return Stream.concat(
        terms(places.size(), this::foreignness).map(term -> term.choose(nearest)),
        terms(categories.columns().size(), odd::ofLevel).map(term -> term.choose(likeliest)));
  }
}
