package robustmix.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import robustmix.ml.PerGroup;
import robustmix.ml.PerGroupModel;
import robustmix.ml.RobustGaussianMixture;
import robustmix.testing.ChildJvm;

/** In a JVM of its own, whose heap could not hold the huge group as a task does a small one. */
class SkewedGroupsTest {
  public static void main(String[] arguments) {
    SparkSession spark =
        SparkSession.builder()
            .master("local[2]")
            .config("spark.ui.enabled", "false")
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.sql.shuffle.partitions", "2")
            .config("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
            .config("spark.kryo.registrationRequired", "true")
            .config("spark.kryo.registrator", "robustmix.ml.KryoRegistrator")
            .getOrCreate();
    Dataset<Row> rows =
        spark
            .range(0, 5_000_000, 1, 8)
            .selectExpr(
                "if(id < 5000, id % 100, null) as site",
                "randn(1) + if(id < 5000, id % 100, -9) as x");
    PerGroupModel model =
        new PerGroup(new RobustGaussianMixture().setInputCols("x").setK(1), "site").fit(rows);
    assertThat(model.groupsDF().filter("not fallback").count()).isEqualTo(101);
    assertThat(model.model((Object) null).means()[0].apply(0)).isCloseTo(-9, within(0.01));
    assertThat(model.transform(rows.filter("site = 7")).filter("distance < 4").count())
        .isEqualTo(50);
    spark.stop();
  }

  @Test
  @Tag("long")
  void oneHugeGroupAmongSmallOnesTakesJobsOfItsOwn() throws Exception {
    ChildJvm.assertSucceeds(getClass(), List.of("-Xmx500m"));
  }
}
