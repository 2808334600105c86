package robustmix.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static robustmix.cli.Run.run;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import robustmix.ml.RobustMixtureModel;
import robustmix.testing.Frames;
import robustmix.testing.Reference;

class LaterDataTest {
  private static final String CASES = "src/test/resources/cases/";

  @TempDir Path folder;

  private Path january(String method) throws IOException {
    run(
            "fit",
            CASES + "jan.csv",
            "--exclude",
            "truth",
            "--method",
            method,
            "--output",
            folder.resolve("jan"),
            "--json")
        .json();
    return folder.resolve("jan");
  }

  private static Map<Path, String> contents(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      Map<Path, String> all = new TreeMap<>();
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        all.put(file, Files.readString(file, StandardCharsets.ISO_8859_1));
      }
      return all;
    }
  }

  @Test
  void predictReplacesItsOwnReportAndNotAUsers() throws IOException {
    Path out = folder.resolve("out");
    Object[] predict = {
      "predict", january("robust"), CASES + "feb.csv", "--output", out, "--overwrite"
    };
    run(predict);
    assertThat(run(predict).err()).contains("and report.html to");
    assertThat(out.resolve("robustmix-report.html")).doesNotExist();
    Files.writeString(out.resolve("report.html"), "<p>Mine</p>");
    assertThat(run(predict).err()).contains("report.html is not a report of robustmix");
    assertThat(run(predict).status()).isZero();
    assertThat(out.resolve("report.html")).hasContent("<p>Mine</p>");
    assertThat(out.resolve("robustmix-report.html")).content().contains("clusters");
  }

  @Test
  void predictNamesAColumnThatLeavesNoRowToScore() throws IOException {
    Path empty = folder.resolve("empty.csv");
    Frames.csv("jan.csv")
        .withColumn("spend", functions.lit("NA"))
        .write()
        .option("header", true)
        .csv(empty.toString());
    assertThat(run("predict", january("robust"), empty, "--output", folder.resolve("out")).err())
        .contains("warning: Column \"spend\" is missing (null or NaN) in 100%");
  }

  @Test
  @Tag("long")
  void manyPartitionsGiveTheFindingsOfFew() throws IOException {
    Path many = folder.resolve("many");
    Frames.csv("feb-cents.csv").repartition(130).write().parquet(many.toString());
    Path model = january("robust");
    List<JsonNode> found = new ArrayList<>();
    for (String bytes : List.of("8k", "128m")) {
      Frames.spark().conf().set("spark.sql.files.maxPartitionBytes", bytes);
      try {
        found.add(run("predict", model, many, "--output", folder.resolve(bytes), "--json").json());
      } finally {
        Frames.spark().conf().unset("spark.sql.files.maxPartitionBytes");
      }
    }
    assertThat(found.get(0).at("/drift/warnings")).isEqualTo(found.get(1).at("/drift/warnings"));
    assertThat(found.get(0).get("rows").asLong()).isEqualTo(Frames.csv("feb-cents.csv").count());
  }

  @Test
  void anInitialModelFindsItsColumnsByName() throws IOException {
    Path model = january("robust");
    Path swapped = folder.resolve("swapped");
    Frames.csv("jan.csv").select("truth", "spend", "age").write().parquet(swapped.toString());
    JsonNode again =
        run("fit", swapped, "--initial-model", model, "--cluster-order", "initial", "--json")
            .json();
    assertThat(Reference.flat(again.get("weights")))
        .containsExactly(RobustMixtureModel.load(model + "/model").weights(), within(1e-3));
  }

  @Test
  void predictWarnsOfDriftOnTheConsoleInTheJsonAndInTheReport() throws IOException {
    Path model = january("robust");
    Run cents =
        run(
            "predict",
            model,
            CASES + "feb-cents.csv",
            "--output",
            folder.resolve("cents"),
            "--json");
    assertThat(cents.err()).contains("warning: Column \"spend\" is about 100 times what it was");
    assertThat(cents.json().at("/drift/findings/0/kind").asText()).isEqualTo("unit");
    assertThat(cents.json().at("/drift/outlierShare").asDouble()).isEqualTo(1);
    assertThat(folder.resolve("cents/report.html"))
        .content()
        .containsOnlyOnce("&quot;spend&quot; is about 100 times");
    Run group =
        run("predict", model, CASES + "feb-new.csv", "--output", folder.resolve("new"), "--json");
    assertThat(group.json().at("/drift/warnings/0").asText()).startsWith("A new group of 2");
    assertThat(run("predict", model, CASES + "jan.csv", "--output", folder.resolve("same")).err())
        .doesNotContain("warning");
  }

  @Test
  void updateKeepsTheNumbersAddsTheNewGroupAndLeavesTheOldModelAlone() throws IOException {
    Path model = january("adaptive");
    Map<Path, String> before = contents(model);
    double[] means =
        Reference.flat(
            new ObjectMapper().readTree(model.resolve("summary.json").toFile()).get("means"));
    JsonNode updated =
        run(
                "update",
                model,
                CASES + "feb-new.csv",
                "--output",
                folder.resolve("feb"),
                "--forgetting",
                0.2,
                "--json")
            .json();
    assertThat(updated.get("k").asInt()).isEqualTo(4);
    assertThat(Arrays.copyOf(Reference.flat(updated.get("means")), 6))
        .containsExactly(means, within(4.0));
    assertThat(RobustMixtureModel.load(folder.resolve("feb/model").toString()).getForgetting())
        .isEqualTo(0.2);
    run("update", model, CASES + "feb.csv", "--output", model, "--overwrite")
        .assertRefused("is or contains");
    run("update", model, CASES + "feb.csv", "--output", model.resolve("model/data"), "--overwrite")
        .assertRefused("inside");
    run(
            "update",
            "src/test/resources/saved/format-3/model",
            CASES + "feb.csv",
            "--output",
            folder.resolve("old"))
        .assertRefused("format before 7", "--initial-model");
    assertThat(contents(model)).isEqualTo(before);
    assertThat(run("fit", CASES + "feb.csv", "--exclude", "truth", "--initial-model", model).err())
        .contains("0 is now 1 and 1 is now 0");
    assertThat(
            Reference.flat(
                run(
                        "fit",
                        CASES + "feb.csv",
                        "--exclude",
                        "truth",
                        "--initial-model",
                        model,
                        "--cluster-order",
                        "initial",
                        "--json")
                    .json()
                    .get("means")))
        .containsExactly(means, within(6.0));
  }

  @Test
  void aNewLevelIsNamedAsTextAndThenTakenIn() throws IOException {
    run(
            "fit",
            "examples/subscribers.csv",
            "--method",
            "adaptive",
            "--categorical",
            "auto",
            "--exclude",
            "subscriber",
            "--k",
            3,
            "--output",
            folder.resolve("fit"),
            "--json")
        .json();
    Path later =
        Files.writeString(
            folder.resolve("later.csv"),
            Files.readString(Path.of("examples/subscribers.csv")).replace("family", "<b>duo"));
    assertThat(
            run("predict", folder.resolve("fit"), later, "--output", folder.resolve("out")).err())
        .contains("Column \"plan\" has new levels in 33% of its cells, such as \"<b>duo\"");
    assertThat(folder.resolve("out/report.html"))
        .content()
        .contains("&lt;b&gt;duo")
        .doesNotContain("<b>duo");
    assertThat(
            run(
                    "update",
                    folder.resolve("fit"),
                    later,
                    "--output",
                    folder.resolve("next"),
                    "--forgetting",
                    0.9)
                .out())
        .containsPattern("Cluster 1: .*plan mostly <b>duo");
  }
}
