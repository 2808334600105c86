package robustmix.shape;

import java.io.Serializable;
import java.util.List;
import robustmix.math.Symmetric;

/** What the clusters' covariances may be, and how they are estimated from their rows. */
public interface Form extends Serializable {
  List<Symmetric> estimates(List<Scatter> clusters, Regulariser regulariser);

  /** What fitting these covariances has cost, in log-likelihood. */
  double cost(List<Scatter> clusters, List<Covariance> fitted, Regulariser regulariser);

  /** With whatever it leaves to the data chosen anew. */
  default Form chosen(List<Scatter> clusters, Regulariser regulariser) {
    return this;
  }

  /** With nothing left to choose, so that EM has one objective. */
  default Form fixed(List<Scatter> clusters, Regulariser regulariser) {
    return this;
  }

  /** What a fixed form adds to that objective. */
  default double logPrior(List<Covariance> covariances) {
    return 0;
  }

  /** For people, given the rows of a typical cluster. */
  String inWords(double rows);
}
