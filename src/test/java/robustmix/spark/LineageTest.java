package robustmix.spark;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.storage.RDDBlockId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.fit.Progress;
import robustmix.ml.RobustGaussianMixture;
import robustmix.testing.Frames;
import robustmix.testing.Models;

/** The user's query is opened only where the cache has to be filled. */
class LineageTest {
  private static final double[][] ROWS = Frames.blobs(3000, 5, 2, 1);
  private static final AtomicInteger OPENED = new AtomicInteger();
  private static final AtomicInteger READ = new AtomicInteger();

  private static final class Watched implements FilterFunction<Row> {
    private static final long serialVersionUID = 1L;

    @Override
    public boolean call(Row row) {
      return READ.incrementAndGet() > 0;
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      in.defaultReadObject();
      OPENED.incrementAndGet();
    }
  }

  private static double[] fit(Dataset<Row> data, Runnable atSecondIteration) {
    return Models.parameters(
        Progress.listening(
            stage -> {
              if (stage.endsWith("iteration 2")) {
                atSecondIteration.run();
              }
            },
            () ->
                new RobustGaussianMixture().setSampleSize(500).setTol(0).setMaxIter(4).fit(data)));
  }

  private static void loseTheCache() {
    SparkContext context = Frames.spark().sparkContext();
    int id =
        JavaSparkContext.fromSparkContext(context).getPersistentRDDs().values().stream()
            .filter(rdd -> "robustmix rows".equals(rdd.name()))
            .findFirst()
            .orElseThrow()
            .id();
    context.env().blockManager().removeBlock(new RDDBlockId(id, 0), true);
  }

  @Test
  void passesOverTheCacheDoNotOpenTheQuery() {
    Dataset<Row> data = Frames.of(ROWS, 2).filter(new Watched());
    fit(
        data,
        () -> {
          assertThat(OPENED.getAndSet(0)).isPositive();
        });
    assertThat(OPENED).hasValue(0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"none", "local", "reliable"})
  void aLostPartitionIsReadAgainFromTheQueryOrItsLazyCheckpoint(String kind, @TempDir Path folder) {
    Frames.spark().sparkContext().setCheckpointDir(folder.toString());
    Supplier<Dataset<Row>> query =
        () -> {
          Dataset<Row> shuffled = Frames.of(ROWS, 1).repartition(2).filter(new Watched());
          return switch (kind) {
            case "local" -> shuffled.localCheckpoint(false);
            case "reliable" -> shuffled.checkpoint(false);
            default -> shuffled;
          };
        };
    double[] disturbed =
        fit(
            query.get(),
            () -> {
              READ.set(0);
              loseTheCache();
            });
    assertThat(READ).hasValue(kind.equals("none") ? ROWS.length / 2 : 0);
    assertThat(disturbed).isEqualTo(fit(query.get(), () -> {}));
  }
}
