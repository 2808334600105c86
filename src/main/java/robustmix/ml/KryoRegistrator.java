package robustmix.ml;

import com.esotericsoftware.kryo.Kryo;
import java.util.stream.Stream;
import robustmix.core.category.Codes;
import robustmix.core.rows.Block;
import robustmix.core.rows.Box;

/**
 * The classes that a session with {@code spark.kryo.registrationRequired} must register. Add this
 * class's name to {@code spark.kryo.registrator}, or pass {@link #classes()} to {@code
 * SparkConf.registerKryoClasses}.
 */
public final class KryoRegistrator implements org.apache.spark.serializer.KryoRegistrator {
  /** The cached rows, which Spark serialises when they spill or move, and the stages. */
  public static Class<?>[] classes() {
    return new Class<?>[] {
      Block.class,
      Box.class,
      Codes.class,
      byte[].class,
      char[].class,
      int[].class,
      double[].class,
      RobustMixtureModel.class,
      RobustGaussianMixture.class,
      AdaptiveMixture.class,
      MedianMixture.class,
      TrimmedGaussianMixture.class,
      TClust.class,
      PerGroup.class
    };
  }

  @Override
  public void registerClasses(Kryo kryo) {
    Stream.of(classes()).forEach(kryo::register);
  }
}
