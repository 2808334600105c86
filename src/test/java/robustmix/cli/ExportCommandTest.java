package robustmix.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ai.onnx.proto.OnnxMl;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import robustmix.ml.RobustMixtureModel;
import robustmix.testing.Frames;

/** That the exports equal transform in each engine is in test_exports.py. */
class ExportCommandTest {
  private static final String MODEL = "src/test/resources/saved/format-13";

  @TempDir Path folder;

  @Test
  @Tag("long")
  void theQueryScoresTheFileThatWasFittedAsPredictDoes() {
    assertThat(
            Run.run("predict", MODEL, "examples/subscribers.csv", "--output", folder.resolve("out"))
                .status())
        .isZero();
    Frames.spark()
        .read()
        .option("header", true)
        .option("inferSchema", true)
        .csv(folder.resolve("out/predictions.csv").toString())
        .withColumnRenamed("prediction", "given")
        .withColumnRenamed("outlier", "flagged")
        .drop("distance")
        .createOrReplaceGlobalTempView("scored");
    Dataset<Row> scored =
        Frames.spark()
            .sql(
                Run.run("export", MODEL, "--format", "sql", "--table", "global_temp.scored").out());
    assertThat(scored.filter("prediction = given and outlier = flagged").count())
        .isEqualTo(scored.filter("months is not null and spend is not null").count())
        .isGreaterThan(800);
  }

  @Test
  void aFileIsReplacedOnlyOnRequest() throws IOException {
    Path file = Files.writeString(folder.resolve("model.onnx"), "earlier");
    Run.run("export", MODEL, "--format", "onnx", "--output", file).assertRefused("--overwrite");
    assertThat(file).hasContent("earlier");
    assertThat(Run.run("export", MODEL, "--format", "onnx", "--output", file, "--overwrite").out())
        .isEmpty();
    RobustMixtureModel model = RobustMixtureModel.load(MODEL + "/model");
    model.saveOnnx(folder.resolve("same.onnx").toString());
    assertThat(file).hasSameBinaryContentAs(folder.resolve("same.onnx"));
    assertThat(OnnxMl.ModelProto.parseFrom(Files.readAllBytes(file)).getGraph().getInputList())
        .extracting(OnnxMl.ValueInfoProto::getName)
        .containsExactly(model.featureNames());
    assertThatThrownBy(() -> model.saveOnnx(folder.toString())).hasMessageContaining("is a folder");
  }

  @Test
  void flagsThatCannotApplyAreRefused() {
    Run.run("export", MODEL, "--format", "onnx").assertRefused("--output");
    Run.run("export", MODEL, "--format", "onnx", "--output", folder.resolve("a"), "--table", "t")
        .assertRefused("--table");
    Run.run("export", MODEL, "--format", "sql", "--dialect", "cobol").assertRefused("postgresql");
    Run.run("export", MODEL, "--format", "sql", "--table", "sales.")
        .assertRefused("sales.customers");
    Run.run("export", MODEL, "--format", "sql", "--output", MODEL + "/model/query.sql")
        .assertRefused("inside the model");
  }
}
