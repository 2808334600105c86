package robustmix.model.mixture;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import robustmix.model.feature.Ranges;
import robustmix.model.feature.Units;

/**
 * The result of a method.
 *
 * @param trimming present if the method trims
 * @param limits present if it flags rows by single cells too; see {@link CellLimits}
 * @param unions the clusters that the mixture's components make
 */
public record Clustering(
    Mixture mixture, @Nullable Trimming trimming, @Nullable Ranges limits, Unions unions)
    implements Serializable {
  public Clustering(Mixture mixture, @Nullable Trimming trimming, @Nullable Ranges limits) {
    this(mixture, trimming, limits, Unions.none(mixture.k()));
  }

  public Clustering(Mixture mixture, @Nullable Trimming trimming) {
    this(mixture, trimming, null);
  }

  public static Clustering of(Mixture mixture) {
    return new Clustering(mixture, null);
  }

  public Clustering with(Ranges cellLimits) {
    return new Clustering(mixture, trimming, cellLimits, unions);
  }

  public Clustering with(Unions others) {
    return new Clustering(mixture, trimming, limits, others);
  }

  /**
   * Beyond these a cell has no say in its row's cluster, whatever the level of the outlier rule.
   */
  public @Nullable Ranges grossCells() {
    return limits == null ? null : CellLimits.holding(Family.DEFAULT_LEVEL, limits, mixture);
  }

  /** With one component for each cluster. */
  public Clustering merged() {
    return unions.isNone() ? this : new Clustering(unions.merged(mixture), trimming, limits);
  }

  /** The factor from a cluster's estimated covariance to that of the whole cluster. */
  public double inflation(int cluster) {
    return trimming == null ? 1 : trimming.inflation().get(cluster);
  }

  /** The mixture with the effect of trimming undone. */
  public Mixture consistent() {
    return trimming == null
        ? mixture
        : mixture.with(
            j -> mixture.get(j).withCovariance(mixture.get(j).covariance().times(inflation(j))));
  }

  /** From the units of a fit to the user's. */
  public Clustering toUsers(Units units) {
    return new Clustering(
        new Mixture(
            mixture.family(),
            mixture.components().stream()
                .map(each -> each.at(units.toUsers(each.mean()), units.toUsers(each.shape())))
                .toList()),
        trimming == null
            ? null
            : new Trimming(
                trimming.threshold() + units.logJacobian(), trimming.soft(), trimming.inflation()),
        limits == null ? null : limits.map(units::toUsers),
        unions);
  }

  /** With these of its clusters as 0, 1 and so on. */
  public Clustering inOrder(int[] order) {
    if (!unions.isNone()) {
      List<Integer> numbered = Arrays.stream(order).boxed().toList();
      return with(new Unions(unions.owners().stream().map(numbered::indexOf).toList()));
    }
    return new Clustering(
        new Mixture(mixture.family(), Arrays.stream(order).mapToObj(mixture::get).toList()),
        trimming == null
            ? null
            : new Trimming(
                trimming.threshold(), trimming.soft(), trimming.inflation().select(order)),
        limits);
  }
}
