package robustmix.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static robustmix.cli.Run.average;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SQLContext;
import org.apache.spark.sql.sources.BaseRelation;
import org.apache.spark.sql.sources.DataSourceRegister;
import org.apache.spark.sql.sources.RelationProvider;
import org.apache.spark.sql.sources.TableScan;
import org.apache.spark.sql.streaming.Trigger;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import robustmix.testing.Frames;

/** A folder holds the rows that Spark finds in it. */
class FoldersTest {
  @TempDir Path folder;

  private static Dataset<Row> rows() {
    return Frames.spark()
        .range(0, 8, 1, 1)
        .selectExpr("id + 0.5d as x", "if(id < 4, 'a', 'b') as _src");
  }

  @Test
  void aFileThatIsStillBeingCopiedIsNotRead() throws IOException {
    Files.writeString(folder.resolve("a.csv"), "x\n1.5\n2.5\n5\n");
    Files.writeString(folder.resolve("b.csv._COPYING_"), "x\n100\n");
    average(folder)
        .assertRead(
            "x",
            (int) Frames.spark().read().option("header", true).csv(folder.toString()).count(),
            3);
    average(folder + "/*").assertRead("x", 3, 3);
  }

  @Test
  void aPartitionMayStartWithAnUnderscore() throws IOException {
    String table = folder.resolve("table").toString();
    rows().write().partitionBy("_src").parquet(table);
    average(table, "--output", folder.resolve("out"))
        .assertRead("x", (int) Frames.spark().read().parquet(table).count(), 4);
    assertThat(folder.resolve("out/predictions.csv")).content().startsWith("x,_src,");
  }

  @Test
  void ofAStreamingSinkOnlyTheCommittedFilesAreRead() throws Exception {
    Path in = folder.resolve("in");
    Path sink = folder.resolve("sink");
    rows().write().parquet(in.toString());
    Frames.spark()
        .readStream()
        .schema(rows().schema())
        .parquet(in.toString())
        .writeStream()
        .option("checkpointLocation", folder.resolve("checkpoint").toString())
        .trigger(Trigger.AvailableNow())
        .start(sink.toString())
        .awaitTermination();
    Files.copy(
        in.toFile().listFiles((parent, name) -> name.startsWith("part-"))[0].toPath(),
        sink.resolve("part-9.parquet"));
    average(sink)
        .assertRead("x", (int) Frames.spark().read().parquet(sink.toString()).count(), 4)
        .assertRead("x", 8);
  }

  /** Stands in for Delta Lake: the table's log leaves only the rows of source "a". */
  public static final class Delta implements RelationProvider, DataSourceRegister {
    @Override
    public String shortName() {
      return "delta";
    }

    @Override
    public BaseRelation createRelation(
        SQLContext context, scala.collection.immutable.Map<String, String> options) {
      Dataset<Row> live = context.read().parquet(options.apply("path")).filter("_src = 'a'");
      class Live extends BaseRelation implements TableScan {
        @Override
        public SQLContext sqlContext() {
          return context;
        }

        @Override
        public StructType schema() {
          return live.schema();
        }

        @Override
        public RDD<Row> buildScan() {
          return live.rdd();
        }
      }
      return new Live();
    }
  }

  @Test
  void aDeltaTableIsReadThroughItsSourceOrNotAtAll() throws IOException {
    Path table = folder.resolve("lake/table");
    rows().write().partitionBy("_src").parquet(table.toString());
    Files.writeString(Files.createDirectory(table.resolve("_delta_log")).resolve("0.json"), "{}");
    average(table).assertRefused("is a Delta table", "no Delta source");
    for (Object part :
        List.of(table.getParent(), table.resolve("_src=a"), table + "/*/*.parquet")) {
      average(part).assertRefused("files of the Delta table");
    }
    Path services = Files.createDirectories(folder.resolve("jar/META-INF/services"));
    Files.writeString(services.resolve(DataSourceRegister.class.getName()), Delta.class.getName());
    ClassLoader usual = Thread.currentThread().getContextClassLoader();
    try (URLClassLoader withDelta =
        new URLClassLoader(new URL[] {folder.resolve("jar").toUri().toURL()}, usual)) {
      Thread.currentThread().setContextClassLoader(withDelta);
      average(table).assertRead("x", 4, 2);
    } finally {
      Thread.currentThread().setContextClassLoader(usual);
    }
  }
}
