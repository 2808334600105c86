package robustmix.spark;

import java.io.IOException;
import java.io.ObjectOutputStream;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.apache.spark.OneToOneDependency;
import org.apache.spark.SparkEnv;
import org.apache.spark.rdd.RDD;
import org.jspecify.annotations.Nullable;
import scala.reflect.ClassTag;
import scala.reflect.ClassTag$;

/**
 * A dependency that travels as bytes, and is opened only by a task that has to compute from it.
 * Spark would otherwise write the user's whole query for every job, and read it in every task,
 * which takes as long as a pass over a million rows of two features.
 */
final class Lineage<T> extends OneToOneDependency<T> {
  private static final long serialVersionUID = 1L;

  private transient @Nullable RDD<T> parent;
  private byte @Nullable [] written;

  Lineage(RDD<T> parent) {
    super(null);
    this.parent = parent;
  }

  @Override
  public synchronized RDD<T> rdd() {
    if (parent == null) {
      ByteBuffer bytes = ByteBuffer.wrap(Objects.requireNonNull(written));
      parent = SparkEnv.get().closureSerializer().newInstance().deserialize(bytes, tag());
    }
    return parent;
  }

  /** To be called after the first job, which completes any lazy checkpoint among the ancestors. */
  synchronized void refresh() {
    written = null;
  }

  private synchronized void writeObject(ObjectOutputStream out) throws IOException {
    if (written == null) {
      ByteBuffer bytes = SparkEnv.get().closureSerializer().newInstance().serialize(rdd(), tag());
      written = new byte[bytes.remaining()];
      bytes.get(written);
    }
    out.defaultWriteObject();
  }

  private ClassTag<RDD<T>> tag() {
    return ClassTag$.MODULE$.apply(RDD.class);
  }
}
