package robustmix.ml.python;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.ml.Model;

/**
 * Carries a model from one request of a Python client to the next, since Spark Connect passes no
 * model to an estimator. Only the client that lent it knows its ticket.
 */
final class LentModels {
  /** A model is taken back at once, unless its client has died; then later ones push it out. */
  private static final int MOST = 64;

  private static final Map<String, Model<?>> LENT = new LinkedHashMap<>();

  private LentModels() {}

  /**
   * Under a ticket that the client has drawn at random: Spark may put one question several times.
   */
  static synchronized String lend(String ticket, Model<?> model) {
    LENT.put(ticket, model);
    if (LENT.size() > MOST) {
      LENT.remove(LENT.keySet().iterator().next());
    }
    return ticket;
  }

  static synchronized Model<?> take(String ticket) {
    return Optional.ofNullable(LENT.remove(ticket))
        .orElseThrow(
            () ->
                new IllegalStateException(
                    "The server has lost the model that this call needs. Call it again."));
  }
}
