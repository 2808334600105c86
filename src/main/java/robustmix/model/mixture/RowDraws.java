package robustmix.model.mixture;

import java.io.Serializable;
import java.util.SplittableRandom;
import robustmix.core.category.Categories;
import robustmix.core.category.Category;
import robustmix.core.math.Point;
import robustmix.core.math.Seeds;
import robustmix.model.feature.Binning;
import robustmix.model.feature.Subspace;
import robustmix.model.feature.Warps;

/** Rows drawn from a model, in all its features and the user's units, each by its index alone. */
public record RowDraws(
    Mixture mixture, Warps warps, Subspace subspace, Binning binning, Categories categories)
    implements Serializable {
  /** Its levels are their codes. */
  public record Drawn(int piece, Point features) {}

  public Drawn row(long seed, long index) {
    SplittableRandom random = Seeds.stream(seed, index);
    int piece = Seeds.draw(mixture.weights().toArray(), random);
    Component own = mixture.get(piece);
    return new Drawn(
        piece,
        categories.merged(
            subspace.lift(
                binning.merged(
                    warps.invert(mixture.draw(piece, random)),
                    c -> binning.draw(own.levels(), c, random))),
            c -> code(own, c, random)));
  }

  /** Of a level that has a name, if the column has any. */
  private double code(Component cluster, int column, SplittableRandom random) {
    Category category = categories.columns().get(column);
    return category.levels().isEmpty()
        ? category.unknown()
        : category
            .codes()
            .get(Seeds.draw(categories.named(column, cluster.levels().shares()).toArray(), random));
  }
}
