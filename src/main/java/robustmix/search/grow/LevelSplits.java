package robustmix.search.grow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import robustmix.core.category.LevelProfile;
import robustmix.core.category.States;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.rows.LocalRows;
import robustmix.method.start.Neighbourhood;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Marginals;
import robustmix.model.mixture.Mixture;

/**
 * Rare groups that lie inside a cluster, and differ from it in their levels. The rows that share
 * one rare level are such a group if their other levels set them apart too.
 */
public final class LevelSplits {
  /** In log-likelihood for each of its rows. One column alone gains nothing. */
  private static final double GAIN = 1;

  private LevelSplits() {}

  /** Those below a share of the sample, each counted among so many rows. */
  public static List<Group> of(Sample sample, Mixture clusters, double share, double allRows) {
    LevelProfile profile = sample.levels();
    States states = new States(profile);
    Point overall = states.profile().overall();
    List<Group> groups = new ArrayList<>();
    double[] labels = profile.isEmpty() ? new double[0] : clusters.likeliest(sample.rows());
    for (int j = 0; j < clusters.k() && !profile.isEmpty(); j++) {
      int cluster = j;
      LocalRows rest = sample.rows().where(i -> labels[i] == cluster);
      for (int level : Quantiles.order(overall.toArray())) {
        LocalRows own = overall.get(level) < share ? having(rest, states, level, true) : null;
        if (own != null && own.count() >= Neighbourhood.FEWEST && standsApart(own, rest, states)) {
          Group group = Group.of(Marginals.drawn(own, clusters, 0), sample.regulariser(), true);
          groups.add(
              new Group(
                  group.rows(),
                  group
                      .core()
                      .withWeight(allRows * own.weight() / sample.rows().weight())
                      .withLevels(profile.fitted(List.of(counts(own), counts(rest))).get(0)),
                  true));
          rest = having(rest, states, level, false);
        }
      }
    }
    return groups;
  }

  private static LocalRows having(LocalRows rows, States states, int level, boolean wanted) {
    return rows.where(
        i -> Arrays.stream(states.of(rows.codes(i))).anyMatch(code -> code == level) == wanted);
  }

  private static Point counts(LocalRows rows) {
    return rows.levelCounts(rows.weights()).times(1 / rows.unit());
  }

  /** By the likelihood of the rows' classification, less BIC's price of each level that it has. */
  private static boolean standsApart(LocalRows part, LocalRows whole, States states) {
    double others = whole.count() - part.count();
    Point own = counts(part);
    Point all = counts(whole);
    double gain =
        states.logLikelihood(own)
            + states.logLikelihood(all.minus(own).map(Math::abs))
            - states.logLikelihood(all)
            + part.count() * Math.log(part.count() / whole.count())
            + others * Math.log(others / whole.count());
    double price =
        (states.counts(own).map(Math::signum).sum() - states.columns())
            * Math.log(part.count())
            / 2;
    return others > part.count() && gain - price > GAIN * part.count();
  }
}
