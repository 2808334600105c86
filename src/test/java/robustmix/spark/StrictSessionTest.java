package robustmix.spark;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.testing.ChildJvm;

/** A session of little memory, small results and registered classes, which needs its own JVM. */
class StrictSessionTest {
  /** Run in that JVM. */
  public static void main(String[] none) {
    SparkSession spark =
        SparkSession.builder()
            .master("local[2]")
            .config("spark.ui.enabled", "false")
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.driver.maxResultSize", "8m")
            .config("spark.memory.fraction", "0.002")
            .config("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
            .config("spark.kryo.registrationRequired", "true")
            .config("spark.kryo.registrator", "robustmix.ml.KryoRegistrator")
            .getOrCreate();
    Dataset<Row> rows =
        spark
            .range(0, 48_000, 1, 16)
            .selectExpr(
                "randn(1) + 9 * (id % 2) as x",
                "randn(30) as y",
                "if(id % 2 = 0, 'web', 'shop') as channel",
                "repeat(md5(string(id)), 32) as note");
    RobustMixtureModel model =
        new AdaptiveMixture().setInputCols("x", "y", "channel", "note").fit(rows);
    assertThat(model.summary().clusterSizes()).containsExactly(24_000, 24_000);
    assertThat(model.drift(rows).numRows()).isEqualTo(48_000);
    assertThat(model.update(rows).getK()).isEqualTo(2);
    assertThat(new AdaptiveMixture().setInputCols("x", "y").fit(rows).getK()).isEqualTo(2);

    // Whatever the estimate of a result's size was, such as that of a fit that chooses k.
    byte[] merged =
        Jobs.reduce(
            spark.range(0, 16, 1, 16).javaRDD(),
            part -> new byte[1 << 20],
            (one, other) -> one,
            2,
            100);
    assertThat(merged).hasSize(1 << 20);
    spark.stop();
  }

  @Test
  @Tag("long")
  void fitsThatSpillAndHaveLongTextsStayWithinItsLimits() throws Exception {
    ChildJvm.assertSucceeds(getClass(), List.of("-Xmx1g", "-XX:TieredStopAtLevel=1"));
  }
}
