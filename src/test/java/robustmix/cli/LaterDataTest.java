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
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import robustmix.ml.RobustMixtureModel;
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
        .contains("Cluster 1: plan mostly <b>duo");
  }
}
