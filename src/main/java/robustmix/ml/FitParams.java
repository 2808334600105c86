package robustmix.ml;

import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import robustmix.fit.Limits;

/**
 * The params of a fit that its model also carries, as Spark's {@code GaussianMixtureModel} does.
 */
final class FitParams {
  private FitParams() {}

  static void setDefaults(Params stage, int k) {
    stage.setDefault(weightCol(stage), "");
    stage.setDefault(weightType(stage), "copies");
    stage.setDefault(k(stage), k);
    stage.setDefault(maxIter(stage), 200);
    stage.setDefault(tol(stage), 1e-6);
    stage.setDefault(seed(stage), 1L);
    stage.setDefault(aggregationDepth(stage), 2);
  }

  static Param<String> weightCol(Params stage) {
    return Declare.text(
        stage, "weightCol", "weight column, of the kind that weightType says; empty for none");
  }

  static Param<String> weightType(Params stage) {
    return Declare.choice(
        stage,
        "weightType",
        "whether a weight counts copies of its row, or says whom the row stands for and adds no"
            + " evidence",
        "copies",
        "sampling");
  }

  static IntParam k(Params stage) {
    return Declare.between(stage, "k", "number of clusters", 1, Limits.MAX_CLUSTERS);
  }

  static IntParam maxIter(Params stage) {
    return Declare.atLeast(stage, "maxIter", "maximum number of iterations on all rows", 0);
  }

  static DoubleParam tol(Params stage) {
    return Declare.number(
        stage,
        "tol",
        "iterations stop when the weights change, and the clusters diverge, by less than this; 0"
            + " runs exactly maxIter",
        "at least 0",
        value -> value >= 0);
  }

  static LongParam seed(Params stage) {
    return new LongParam(stage, "seed", "random seed");
  }

  static IntParam aggregationDepth(Params stage) {
    return Declare.atLeast(
        stage,
        "aggregationDepth",
        "depth of the tree that merges the statistics of many partitions",
        2);
  }

  static DoubleParam forgetting(Params stage) {
    return Declare.number(
        stage,
        "forgetting",
        "share of the earlier rows that an update forgets",
        "from 0 to 1",
        value -> value >= 0 && value <= 1);
  }

  static IntParam maxK(Params stage) {
    return Declare.between(
        stage,
        "maxK",
        "choose k from 1 up to this; 0 to use k or kCandidates",
        0,
        Limits.MAX_CLUSTERS);
  }

  static DoubleParam minClusterSize(Params stage) {
    return Declare.number(
        stage,
        "minClusterSize",
        "rows, or below 1 their share, from which a tight group is a cluster and not a clump of"
            + " outliers; 0 follows the sizes of the other clusters",
        "at least 0",
        value -> value >= 0 && Double.isFinite(value));
  }
}
