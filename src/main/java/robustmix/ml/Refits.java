package robustmix.ml;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.annotation.Private;
import org.apache.spark.ml.param.ParamMap;
import robustmix.core.category.Categories;
import robustmix.core.rows.LocalRows;
import robustmix.error.BadInputException;
import robustmix.explain.describe.DescriptionValues;
import robustmix.explain.describe.Refitter;
import robustmix.fit.ClusterOrder;
import robustmix.fit.Data;
import robustmix.fit.ModelValues;
import robustmix.fit.Plan;
import robustmix.model.feature.Dates;
import robustmix.spark.Features;

/**
 * Fits some rows on the driver with the params that a model was fitted with. Not part of the public
 * API.
 *
 * @hidden
 */
@Private
@SuppressWarnings("InvalidBlockTag") // Error Prone does not know Javadoc's @hidden.
public final class Refits implements Refitter {
  private final RobustMixtureModel model;
  private final MixtureEstimator<?> estimator;
  private final Features features;
  private final boolean sampling;

  private Refits(
      RobustMixtureModel model, MixtureEstimator<?> origin, double rows, boolean weighted) {
    this.model = model;
    estimator = origin.copy(ParamMap.empty()).setClusterOrder(ClusterOrder.SIZE);
    features =
        new Features(model.getFeaturesCol(), Features.Layout.VECTOR, model.parameters().names())
            .codedBy(model.parameters().categories());
    sampling = weighted && model.getWeightType().equals("sampling");
    if (estimator.mostClusters() == 0 && estimator.getKCandidates().length == 0) {
      estimator.setK(model.getK());
    }
    // A part of the rows has only its share of a cluster.
    if (estimator.leastClusterSize() >= 1 && estimator.leastClusterSize() < rows) {
      estimator.set(estimator.getParam("minClusterSize"), estimator.leastClusterSize() / rows);
    }
  }

  /** Adds the clusters' stability to a description of some rows, which may have had weights. */
  public static void judge(
      RobustMixtureModel model, DescriptionValues description, boolean weighted) {
    MixtureEstimator<?> origin = model.origin();
    if (origin == null) {
      origin = MixtureEstimator.of(model.method());
      if (origin instanceof AdaptiveMixture adaptive && model.numPieces() > model.getK()) {
        adaptive.setClusterShape("any");
      }
      description.warn(
          "The model does not know how it was fitted, so its stability is that of "
              + origin.getClass().getSimpleName()
              + " with its defaults and k = "
              + model.getK()
              + ".");
    }
    description.judge(new Refits(model, origin, description.weight(), weighted), model.getSeed());
  }

  @Override
  public ModelValues fit(LocalRows rows, long seed) {
    return fit(estimator.copy(ParamMap.empty()).setSeed(seed), rows);
  }

  private ModelValues fit(MixtureEstimator<?> own, LocalRows given) {
    LocalRows complete = given.complete();
    Optional<Plan> standIn =
        own.planForIncompleteRows()
            .filter(
                any ->
                    Training.areTooFew(
                        complete.length(),
                        given.length() - complete.length(),
                        model.getK(),
                        given.dimension()));
    LocalRows rows = own.fitsIncompleteRows() || standIn.isPresent() ? given : complete;
    if (rows.length() == 0) {
      throw new BadInputException("It has no complete row.");
    }
    Categories categories = features.categories();
    Dates dates = model.parameters().treatment().dates();
    List<String> names =
        IntStream.range(0, rows.dimension())
            .map(categories::position)
            .mapToObj(features::name)
            .toList();
    Fitters fitters =
        new Fitters(
            own,
            own.settings(features),
            features,
            rows.dimension(),
            width -> standIn.orElseGet(() -> own.plan(width, rows.count())),
            (dense, columns) ->
                Data.prepare(rows, rows, true, names, categories, dates, dense, columns),
            stage -> {});
    return ModelValues.of(
        own.methodName(),
        fitters.settled(fitters.first()).fit(),
        features.names(),
        categories,
        dates);
  }

  @Override
  public boolean triedOneCluster() {
    return estimator.mostClusters() > 1
        || (estimator.getKCandidates().length > 1
            && IntStream.of(estimator.getKCandidates()).anyMatch(k -> k == 1));
  }

  @Override
  public boolean prefersOneCluster(LocalRows rows) {
    return fit(estimator.copy(ParamMap.empty()).setKCandidates(1, model.getK()), rows)
            .clustering()
            .unions()
            .k()
        == 1;
  }

  @Override
  public boolean hasSamplingWeights() {
    return sampling;
  }
}
