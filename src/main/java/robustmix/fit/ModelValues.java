package robustmix.fit;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import robustmix.core.category.Categories;
import robustmix.core.category.Levels;
import robustmix.core.math.Point;
import robustmix.error.BadInputException;
import robustmix.model.feature.Binning;
import robustmix.model.feature.Dates;
import robustmix.model.feature.FeatureMap;
import robustmix.model.feature.Ranges;
import robustmix.model.feature.Relations;
import robustmix.model.feature.Sentinels;
import robustmix.model.feature.Subspace;
import robustmix.model.feature.Treatment;
import robustmix.model.feature.Units;
import robustmix.model.feature.UserCluster;
import robustmix.model.feature.Warps;
import robustmix.model.mixture.Clustering;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Family;
import robustmix.model.mixture.Mixture;
import robustmix.model.mixture.ModelScorer;
import robustmix.model.mixture.OutlierRule;
import robustmix.model.mixture.RowDraws;
import robustmix.model.mixture.Strangeness;
import robustmix.model.mixture.Surprise;
import robustmix.model.mixture.Unwarping;
import robustmix.model.shape.Shape;

/**
 * All that a model is, apart from its params.
 *
 * @param clusters in all numeric features; of unions, their pieces (see {@link #merged})
 * @param independent those of them that distances are measured in
 * @param clustering the same clusters in those features alone, but for any that are binned, once
 *     they are warped
 * @param cut null unless a share of the training rows was flagged
 * @param names of all features; empty if they had none
 * @param ranges of the regular training rows in the independent features; null where unknown
 * @param baseline null for a model of given values, or of a format before 7
 * @param memory null for those too, and for the methods that cannot be updated
 */
public record ModelValues(
    String method,
    List<UserCluster> clusters,
    List<Integer> independent,
    Clustering clustering,
    List<String> names,
    Warps warps,
    @Nullable Cut cut,
    @Nullable Ranges ranges,
    Categories categories,
    @Nullable Baseline baseline,
    @Nullable Memory memory,
    Treatment treatment)
    implements Serializable {
  /** The outlier score above which lay this share of the training rows. */
  public record Cut(double share, double threshold) implements Serializable {}

  public ModelValues with(Cut other) {
    return new ModelValues(
        method,
        clusters,
        independent,
        clustering,
        names,
        warps,
        other,
        ranges,
        categories,
        baseline,
        memory,
        treatment);
  }

  public ModelValues with(@Nullable Baseline usual, @Nullable Memory kept) {
    return new ModelValues(
        method,
        clusters,
        independent,
        clustering,
        names,
        warps,
        cut,
        ranges,
        categories,
        usual,
        kept,
        treatment);
  }

  public ModelValues with(Categories others, List<Levels> levels) {
    return new ModelValues(
        method,
        clusters,
        independent,
        new Clustering(
            clustering.mixture().withLevels(levels),
            clustering.trimming(),
            clustering.limits(),
            clustering.unions()),
        names,
        warps,
        cut,
        ranges,
        others,
        baseline,
        memory,
        treatment);
  }

  public ModelValues with(Treatment other) {
    return new ModelValues(
        method,
        clusters,
        independent,
        clustering,
        names,
        warps,
        cut,
        ranges,
        categories,
        baseline,
        memory,
        other);
  }

  public static ModelValues of(
      String method, Fit fit, List<String> names, Categories categories, Dates dates) {
    Subspace subspace = fit.subspace();
    List<UserCluster> clusters =
        fit.clustering().mixture().components().stream()
            .map(
                each ->
                    Unwarping.of(each, fit.clustering().mixture().family(), fit.warps())
                        .withLevels(each.levels()))
            .map(each -> widened(each, fit.binning()))
            .map(each -> lifted(each, subspace))
            .toList();
    return new ModelValues(
        method,
        clusters,
        subspace.independent(),
        fit.clustering(),
        names.size() == categories.width(subspace.dimension()) ? names : List.of(),
        fit.warps(),
        null,
        fit.ranges(),
        categories,
        null,
        null,
        new Treatment(fit.binning(), dates, true));
  }

  /** Checks the clusters, and restricts them to the independent features. */
  public static Mixture mixture(
      List<UserCluster> clusters, List<Integer> independent, Family family) {
    int[] features = independent.stream().mapToInt(f -> f).toArray();
    List<Component> components = new ArrayList<>();
    for (UserCluster each : clusters) {
      int index = components.size();
      if (!(each.weight() >= 0 && each.mean().map(Math::abs).max() <= 1e6 * Limits.MAX_VALUE)) {
        throw new BadInputException(
            "Cluster %d needs a weight of at least 0 and a finite mean.", index);
      }
      Shape covariance =
          Shape.ifDefinite(each.covariance().select(features))
              .filter(definite -> definite.variances().min() > 1e-150)
              .orElseThrow(
                  () ->
                      new BadInputException(
                          "The covariance of cluster %d is not positive definite.", index));
      components.add(new Component(each.weight(), each.mean().select(features), covariance));
    }
    Mixture mixture = new Mixture(family, components);
    if (!(Math.abs(mixture.weights().sum() - 1) < 1e-9)) {
      throw new BadInputException("The weights must be finite and not all 0.");
    }
    return mixture;
  }

  /** The number of all features. */
  public int width() {
    return categories.width(dimension());
  }

  /** Of the clusters. */
  public int dimension() {
    return clusters.get(0).mean().size();
  }

  public Binning binning() {
    return treatment.binning();
  }

  /** Whether any column is left for the ellipse, so that no constant stands in. */
  public boolean hasEllipse() {
    return !categories.areAll() && !binning().takesAll();
  }

  /**
   * With each binned feature in the clusters, by its moments: for describing a model, and not for
   * scoring.
   */
  public ModelValues widened() {
    Binning binning = binning();
    if (binning.isEmpty()) {
      return this;
    }
    Mixture own = clustering.mixture();
    Mixture whole =
        new Mixture(
            own.family().in(independent.size()),
            own.components().stream().map(each -> widened(each, binning)).toList());
    return new ModelValues(
        method,
        clusters,
        independent,
        Clustering.of(whole).with(clustering.unions()),
        names,
        binning.widened(warps),
        cut,
        null,
        categories,
        baseline,
        null,
        new Treatment(Binning.NONE, treatment.dates(), false));
  }

  private static Component widened(Component cluster, Binning binning) {
    return binning.isEmpty()
        ? cluster
        : cluster.at(
            binning.merged(cluster.mean(), c -> binning.mean(cluster.levels(), c)),
            Shape.ifDefinite(binning.widened(cluster.shape().matrix(), cluster.levels()))
                .orElseThrow());
  }

  /** The same, with each union as one cluster of its moments too. Pieces are never warped. */
  public ModelValues merged() {
    if (clustering.unions().isNone() || !binning().isEmpty()) {
      return clustering.unions().isNone() ? widened() : widened().merged();
    }
    Clustering whole = clustering.merged();
    Subspace subspace = subspace();
    return new ModelValues(
        method,
        whole.mixture().components().stream().map(each -> lifted(each, subspace)).toList(),
        independent,
        whole,
        names,
        warps,
        cut,
        ranges,
        categories,
        baseline,
        null,
        treatment);
  }

  private static UserCluster lifted(Component cluster, Subspace subspace) {
    return new UserCluster(
        cluster.weight(), subspace.lift(cluster.mean()), subspace.lift(cluster.shape().matrix()));
  }

  public Subspace subspace() {
    return new Subspace(independent, relations().all());
  }

  /**
   * To the model's independent features, which have the user's units. The function names all
   * features.
   */
  public FeatureMap map(IntFunction<String> name) {
    return new FeatureMap(
        subspace(),
        binning(),
        new Units(Point.of(clustering.mixture().dimension(), f -> 1)),
        IntStream.range(0, dimension()).map(categories::position).mapToObj(name).toList(),
        treatment.dates().numeric(categories),
        Sentinels.NONE);
  }

  public Relations relations() {
    return new Relations(clusters, independent);
  }

  /** A trimming method's clusters are drawn whole. */
  public RowDraws draws() {
    return new RowDraws(clustering.consistent(), warps, subspace(), binning(), categories);
  }

  /** The scale of the surprise, which takes some thousands of draws. */
  public Surprise surprise() {
    return surprise(Strangeness.bulk(clustering.merged().mixture()));
  }

  /** The same, where its {@link Strangeness#bulk} is known. */
  public Surprise surprise(Component bulk) {
    return Surprise.of(scorer(OutlierRule.Choice.DEFAULT, false, 0).withBulk(bulk), draws());
  }

  /** A share of 0 leaves the flags to the rule. */
  public ModelScorer scorer(OutlierRule.Choice rule, boolean byRelations, double share) {
    Relations relations = relations();
    return new ModelScorer(
        clustering.mixture(),
        clustering.unions(),
        categories,
        new Subspace(independent, relations.all()),
        binning(),
        warps,
        new ModelScorer.Flagging(
            rule.of(clustering),
            byRelations && !relations.all().isEmpty() ? relations : null,
            threshold(share),
            treatment.skipsGrossCells() ? clustering.grossCells() : null),
        ranges);
  }

  /** NaN for a share of 0. */
  public double threshold(double share) {
    if (share > 0 && (cut == null || cut.share != share)) {
      throw new BadInputException(
          "outlierShare is %s, but the model has no threshold for that share. Set it on the"
              + " estimator and fit again, or set it to 0.",
          share);
    }
    return share > 0 && cut != null ? cut.threshold : Double.NaN;
  }
}
