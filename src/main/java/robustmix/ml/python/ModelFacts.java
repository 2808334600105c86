package robustmix.ml.python;

import static java.util.Map.entry;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.jspecify.annotations.Nullable;
import robustmix.explain.report.History;
import robustmix.ml.Clump;
import robustmix.ml.Description;
import robustmix.ml.Drift;
import robustmix.ml.PerGroupModel;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.RobustMixtureSummary;

/** What Python keeps of a model and its summary, so that it need not ask for each figure. */
final class ModelFacts {
  private ModelFacts() {}

  static Map<String, Object> of(RobustMixtureModel model) {
    return Map.ofEntries(
        entry("k", model.getK()),
        entry("summary", model.hasSummary() ? of(model.summary()) : Map.of()),
        entry("numPieces", model.numPieces()),
        entry("numFeatures", model.numFeatures()),
        entry("featureNames", model.featureNames()),
        entry("inputCols", model.getInputCols()),
        entry("independentFeatures", model.independentFeatures()),
        entry("categoricalFeatures", model.categoricalFeatures()),
        entry("method", model.method()),
        entry("family", model.family()),
        entry("degreesOfFreedom", model.degreesOfFreedom()),
        entry("shape", model.shape()),
        entry("weights", model.weights()),
        entry("transformations", model.transformations()),
        entry("powers", model.powers()),
        entry("trimmingThreshold", model.trimmingThreshold()),
        entry("defaults", defaults(model)));
  }

  private static Map<String, Object> defaults(Params model) {
    return Stream.of(model.params())
        .filter(model::hasDefault)
        .collect(Collectors.toMap(Param::name, param -> model.getDefault(param).get()));
  }

  static Map<String, Object> of(PerGroupModel model) {
    Map<String, Object> facts = new HashMap<>(of(model.fallbackModel()));
    facts.put("numGroups", model.numGroups());
    facts.put("defaults", defaults(model));
    return facts;
  }

  private static Map<String, Object> of(RobustMixtureSummary summary) {
    History history = summary.history();
    return Map.ofEntries(
        entry("k", summary.k()),
        entry("numRows", summary.numRows()),
        entry("numMarginalized", summary.numMarginalized()),
        entry("numInvalid", summary.numInvalid()),
        entry("numIter", summary.numIter()),
        entry("converged", summary.converged()),
        entry("objectiveHistory", summary.objectiveHistory()),
        entry("objective", summary.objective()),
        entry("logLikelihood", summary.logLikelihood()),
        entry("bic", summary.bic()),
        entry("icl", summary.icl()),
        entry("clusterSizes", summary.clusterSizes()),
        entry("clusterOutliers", summary.clusterOutliers()),
        entry("numOutliers", summary.numOutliers()),
        entry("choices", summary.choices()),
        entry("clumps", of(summary.clumps())),
        entry("warnings", summary.warnings()),
        entry(
            "candidates",
            history.fit().scores().stream()
                .map(
                    each ->
                        Map.of(
                            "k",
                            each.k(),
                            "logLikelihood",
                            each.logLikelihood(),
                            "bic",
                            each.bic(),
                            "icl",
                            each.icl(),
                            "estimated",
                            history.fit().isEstimated(each)))
                .toList()),
        entry("trimmingCurves", history.curves()));
  }

  static JsonNode of(Description description) {
    Map<String, @Nullable Object> facts = description.values().fields();
    facts.put("numRows", description.numRows());
    facts.put("clusterSizes", description.clusterSizes());
    facts.put("clusterOutliers", description.clusterOutliers());
    facts.put("warnings", description.warnings());
    facts.put("ruleText", description.rules().toString());
    facts.put("text", description.toString());
    facts.put("html", description.report().html());
    return Wire.JSON.valueToTree(facts);
  }

  static Map<String, Object> of(Drift drift) {
    return Map.of(
        "numRows",
        drift.numRows(),
        "outlierShare",
        drift.outlierShare(),
        "trainingOutlierShare",
        drift.trainingOutlierShare(),
        "clusterShares",
        drift.clusterShares(),
        "trainingClusterShares",
        drift.trainingClusterShares(),
        "clumps",
        of(drift.clumps()),
        "warnings",
        drift.warnings(),
        "findings",
        Stream.of(drift.findings())
            .map(
                each ->
                    Map.of(
                        "kind",
                        each.kind(),
                        "feature",
                        each.feature(),
                        "cluster",
                        each.cluster(),
                        "size",
                        each.size(),
                        "matters",
                        each.matters(),
                        "description",
                        each.description()))
            .toArray());
  }

  private static Object[] of(Clump[] clumps) {
    return Stream.of(clumps)
        .map(
            each ->
                Map.of(
                    "rows",
                    each.rows(),
                    "centre",
                    each.centre(),
                    "spread",
                    each.spread(),
                    "description",
                    each.description()))
        .toArray();
  }
}
