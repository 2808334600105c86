package robustmix.spark;

import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.BinaryOperator;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;
import scala.collection.JavaConverters;
import scala.reflect.ClassTag$;
import scala.runtime.AbstractFunction2;

/** Runs a function on each partition and brings back the results in the partitions' order. */
@SuppressWarnings(
    "deprecation") // JavaConverters is the one spelling that Scala 2.12 and 2.13 share.
public final class Jobs {
  /** Up to this many results go straight to the driver; a shuffle would cost more than it saves. */
  private static final int DIRECT = 32;

  /** What the results of one job may take of the driver's heap, which is 1 GB by default. */
  private static final long DRIVER_BYTES = 128 << 20;

  /**
   * A bound for results that do not grow with the clusters, such as the rows at a trimming
   * threshold.
   */
  public static final long USUAL_BYTES = 1 << 20;

  private static final String DESCRIPTION = "spark.job.description";

  /** The work on one partition. */
  public interface Task<T, S> extends Serializable {
    S run(Iterator<T> partition);
  }

  /** Merges the results of neighbouring partitions. */
  public interface Merge<S> extends BinaryOperator<S>, Serializable {}

  private Jobs() {}

  /** Names the jobs that an action starts, and then restores the caller's description. */
  public static <R> R described(SparkContext context, String description, Supplier<R> action) {
    String previous = context.getLocalProperty(DESCRIPTION);
    context.setLocalProperty(DESCRIPTION, "robustmix: " + description);
    try {
      return action.get();
    } finally {
      context.setLocalProperty(DESCRIPTION, previous);
    }
  }

  /** One result for each partition, which must be small. */
  public static <T, S extends Serializable> List<S> collect(JavaRDD<T> rdd, Task<T, S> task) {
    return Stream.of(results(rdd, task, Long.MAX_VALUE)).map(Sealed::<S>open).toList();
  }

  /** Sealed; but in place of one that is longer than allowed, its length in four bytes. */
  private static <T, S extends Serializable> byte[][] results(
      JavaRDD<T> rdd, Task<T, S> task, long allowed) {
    return (byte[][])
        rdd.context()
            .runJob(
                rdd.rdd(),
                new Runner<>(task, allowed),
                ClassTag$.MODULE$.<byte[]>apply(byte[].class));
  }

  /**
   * Unlike Spark's own {@code treeAggregate}, always merges in one order, so gives the same bits.
   */
  public static <T, S extends Serializable> S reduce(
      JavaRDD<T> rdd, Task<T, S> task, Merge<S> merge, int depth) {
    return reduce(rdd, task, merge, depth, room(rdd.context(), USUAL_BYTES));
  }

  /** How many results of this size the driver may be sent at once. */
  public static int room(SparkContext context, long bytes) {
    return (int) Math.max(1, Math.min(Integer.MAX_VALUE, budget(context) / bytes));
  }

  private static long budget(SparkContext context) {
    long limit = context.getConf().getSizeAsBytes("spark.driver.maxResultSize", "1g");
    return Math.min(DRIVER_BYTES, limit > 0 ? limit / 2 : DRIVER_BYTES);
  }

  /**
   * No more results than there is room for reach the driver, even if that takes more levels. The
   * room is an estimate: tasks whose results turn out too large hold them back, and run again.
   */
  public static <T, S extends Serializable> S reduce(
      JavaRDD<T> rdd, Task<T, S> task, Merge<S> merge, int depth, int room) {
    int partitions = rdd.getNumPartitions();
    if (partitions > room || (partitions > DIRECT && depth >= 2)) {
      return inTree(rdd, task, merge, depth, room);
    }
    byte[][] results =
        results(rdd, task, partitions == 1 ? Long.MAX_VALUE : budget(rdd.context()) / partitions);
    OptionalInt heldBack =
        Stream.of(results)
            .filter(bytes -> bytes.length == Integer.BYTES)
            .mapToInt(bytes -> ByteBuffer.wrap(bytes).getInt())
            .max();
    return heldBack.isPresent()
        ? inTree(rdd, task, merge, depth, room(rdd.context(), heldBack.getAsInt()))
        : Stream.of(results).map(Sealed::<S>open).reduce(merge).orElseThrow();
  }

  private static <T, S extends Serializable> S inTree(
      JavaRDD<T> rdd, Task<T, S> task, Merge<S> merge, int depth, int room) {
    int partitions = rdd.getNumPartitions();
    int fanIn = (int) Math.ceil(Math.pow(partitions, 1.0 / Math.max(2, depth)));
    JavaRDD<byte[]> grouped =
        rdd.mapPartitionsToPair(
                partition ->
                    List.of(
                            new Tuple2<>(
                                TaskContext.getPartitionId(), Sealed.seal(task.run(partition))))
                        .iterator())
            .repartitionAndSortWithinPartitions(new Runs(partitions, fanIn))
            .values();
    Task<byte[], S> fold =
        results -> {
          S merged = Sealed.open(results.next());
          while (results.hasNext()) {
            merged = merge.apply(merged, Sealed.open(results.next()));
          }
          return merged;
        };
    return reduce(grouped, fold, merge, depth - 1, room);
  }

  /** A named class: Spark would read a closure's bytecode again for every job. */
  private static final class Runner<T, S extends Serializable>
      extends AbstractFunction2<TaskContext, scala.collection.Iterator<T>, byte[]>
      implements Serializable {
    private static final long serialVersionUID = 1L;
    private final Task<T, S> task;
    private final long allowed;

    Runner(Task<T, S> task, long allowed) {
      this.task = task;
      this.allowed = allowed;
    }

    @Override
    public byte[] apply(TaskContext context, scala.collection.Iterator<T> partition) {
      byte[] sealed = Sealed.seal(task.run(JavaConverters.asJavaIterator(partition)));
      return sealed.length <= allowed
          ? sealed
          : ByteBuffer.allocate(Integer.BYTES).putInt(sealed.length).array();
    }
  }
}
