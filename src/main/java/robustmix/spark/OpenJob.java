package robustmix.spark;

import com.esotericsoftware.kryo.DefaultSerializer;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.function.Consumer;
import org.apache.spark.FutureAction;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.rdd.RDD;
import org.jspecify.annotations.Nullable;
import scala.concurrent.ExecutionContext$;

/**
 * A job that stays active until it is closed. Spark forgets a cancellation that finds no job, and
 * the search for a start runs none.
 *
 * <p>It holds no core: its one task ends at once, and the wait is in the reading of that task's
 * result, which Spark does on the driver, outside any lock, in a pool of a few threads.
 */
final class OpenJob {
  private static final Map<UUID, CountDownLatch> OPEN = new ConcurrentHashMap<>();

  private final UUID key = UUID.randomUUID();

  private OpenJob() {}

  /** Null if half of Spark's pool is taken, or if Kryo would refuse the result's class. */
  static synchronized @Nullable OpenJob submit(SparkContext context, Consumer<Throwable> onCancel) {
    SparkConf conf = context.getConf();
    if (OPEN.size() >= conf.getInt("spark.resultGetter.threads", 4) / 2
        || conf.getBoolean("spark.kryo.registrationRequired", false)) {
      return null;
    }
    OpenJob job = new OpenJob();
    UUID key = job.key;
    JavaRDD<Object> result =
        JavaSparkContext.fromSparkContext(context)
            .parallelize(List.of(0), 1)
            .map(any -> new Waiting(key));
    OPEN.put(key, new CountDownLatch(1));
    FutureAction<?> future =
        Jobs.described(
            context,
            "open until the fit ends; cancel it to stop the fit",
            () -> RDD.rddToAsyncRDDActions(result.rdd(), result.classTag()).collectAsync());
    future.onComplete(
        outcome -> {
          Throwable failure = outcome.isFailure() ? outcome.failed().get() : null;
          if (failure != null && String.valueOf(failure.getMessage()).contains("cancelled")) {
            onCancel.accept(failure);
          }
          return outcome;
        },
        ExecutionContext$.MODULE$.global());
    return job;
  }

  void close() {
    Optional.ofNullable(OPEN.remove(key)).ifPresent(CountDownLatch::countDown);
  }

  @DefaultSerializer(Sealed.ForKryo.class)
  private record Waiting(UUID key) implements Serializable {
    private Object readResolve() {
      CountDownLatch closed = OPEN.get(key);
      try {
        if (closed != null) {
          closed.await();
        }
      } catch (InterruptedException stopping) {
        Thread.currentThread().interrupt();
      }
      return this;
    }
  }
}
