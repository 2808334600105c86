package robustmix.model.mixture;

import java.util.SplittableRandom;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.math.Seeds;
import robustmix.core.rows.LocalRows;
import robustmix.model.feature.Sample;
import robustmix.model.shape.Conditional;
import robustmix.model.shape.Conditionals;

/** A mixture on the cells that one row has. For one thread, which moves it from row to row. */
public final class Marginals {
  private final Mixture mixture;
  private final Conditionals conditionals;
  private final double[] logWeights;
  private final @Nullable Family[] laws;
  private Family law;

  public Marginals(Mixture mixture) {
    this.mixture = mixture;
    this.conditionals = new Conditionals(mixture.means(), mixture.shapes());
    this.logWeights = mixture.weights().map(Math::log).toArray();
    this.law = mixture.family();
    this.laws = new Family[mixture.dimension() + 1];
  }

  /** Moves on to a row, which must not change meanwhile, and returns how many cells it has. */
  public int select(double[] row) {
    int cells = conditionals.select(row);
    Family known = laws[cells];
    law = known == null ? mixture.family().in(cells) : known;
    laws[cells] = law;
    return cells;
  }

  public Conditional given(int cluster) {
    return conditionals.of(cluster);
  }

  /** log(α f) on those cells, at a squared distance. */
  public double logJoint(int cluster, double squaredDistance) {
    return logWeights[cluster]
        - given(cluster).logDeterminant() / 2
        + law.logDensity(squaredDistance);
  }

  /** Writes the row with a cluster's conditional means in its missing cells. */
  public void complete(int cluster, double[] out) {
    conditionals.complete(cluster, out);
  }

  /** The same rows, each completed by its likeliest cluster. For starts, which need every cell. */
  public static Sample filled(Sample sample, Mixture mixture) {
    return sample.with(completed(sample.rows(), mixture, cluster -> mixture.get(cluster).mean()));
  }

  /** The same, with the scatter that the missing cells would have had. */
  public static LocalRows drawn(LocalRows rows, Mixture mixture, long seed) {
    SplittableRandom random = Seeds.stream(seed, 0);
    return completed(rows, mixture, cluster -> mixture.draw(cluster, random));
  }

  /** Each row takes the missing cells of a donor, moved by the regression on their difference. */
  private static LocalRows completed(LocalRows rows, Mixture mixture, IntFunction<Point> donors) {
    if (!rows.hasHoles()) {
      return rows;
    }
    Marginals marginals = new Marginals(mixture);
    double[] out = new double[rows.dimension()];
    return rows.map(
        row -> {
          if (marginals.select(row.toArray()) == row.size()) {
            return row;
          }
          Point scores =
              Point.of(
                  mixture.k(), j -> marginals.logJoint(j, marginals.given(j).squaredDistance()));
          int cluster = Quantiles.argMax(scores.toArray());
          Point offset = donors.apply(cluster).minus(mixture.get(cluster).mean());
          marginals.select(row.minus(offset).toArray());
          marginals.complete(cluster, out);
          return Point.of(
              row.size(), f -> Double.isNaN(row.get(f)) ? out[f] + offset.get(f) : row.get(f));
        });
  }
}
