package robustmix.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import robustmix.ml.PerGroupModel;

class GroupCommandTest {
  @TempDir Path folder;

  /** Two stores whose usual amounts are each other's faults, and a third of three rows. */
  private Path stores(String name, double factor) throws IOException {
    Random random = new Random(name.hashCode());
    StringBuilder text = new StringBuilder("store,amount,distance,till\n");
    for (int i = 1; i <= 403; i++) {
      String store = i > 400 ? "" : i % 2 == 0 ? "<b>=A" : "7";
      double amount = (i % 2 == 0 == (i != 100) ? 10 : 50 * factor) + random.nextGaussian();
      text.append(
          String.format(
              Locale.ROOT,
              "%s,%.3f,%.3f,%s%n",
              store,
              amount,
              random.nextGaussian(),
              i % 3 == 0 ? "a" : "b"));
    }
    return Files.writeString(folder.resolve(name), text);
  }

  @Test
  @Tag("long")
  void fitPredictAndUpdateJudgeEachGroupAgainstItself() throws IOException {
    Path first = stores("first.csv", 1);
    Path fit = folder.resolve("fit");
    Run run = Run.run("segment", first, "--group-by", "store", "--max-k", 2, "--output", fit);
    assertThat(run.out())
        .as(run.err())
        .startsWith("3 groups by store in 403 rows")
        .contains("1 of them is scored by the model of all rows")
        .containsPattern(
            "strangest rows:\\s+Row 100 \\(<b>=A\\): amount is [45]\\d\\.\\d+, where (9|10)\\S* is"
                + " expected");
    assertThat(run.err())
        .contains(
            "Features: amount, distance, till", "3 groups side by side", "robustmix_distance");
    assertThat(Files.readString(fit.resolve("report.html")))
        .contains("&lt;b&gt;=A", "too few rows")
        .doesNotContain("<b>=A");
    assertThat(Files.readAllLines(fit.resolve("groups.csv")))
        .hasSize(4)
        .startsWith("store,rows,k,outliers,warnings");

    List<String> given = Files.readAllLines(first);
    List<String> written = Files.readAllLines(fit.resolve("predictions.csv"));
    assertThat(written.get(0))
        .endsWith("till,prediction,probability,outlier,robustmix_distance,fallback");
    IntStream.range(0, given.size())
        .forEach(i -> assertThat(written.get(i)).startsWith(given.get(i) + ","));
    assertThat(written.get(100)).contains(",true,").endsWith("false");
    assertThat(written.get(403)).endsWith("true");

    Run.run("predict", fit, first, "--output", folder.resolve("again"), "--json").json();
    assertThat(folder.resolve("again/predictions.csv"))
        .hasSameTextualContentAs(fit.resolve("predictions.csv"));
    JsonNode drifted =
        Run.run(
                "predict",
                fit,
                stores("later.csv", 10),
                "--output",
                folder.resolve("later"),
                "--json")
            .json();
    assertThat(drifted.at("/groups/0/key/0").asText()).isEqualTo("7");
    assertThat(drifted.at("/groups/0/warnings/0").asText()).contains("amount");

    JsonNode updated =
        Run.run(
                "update",
                fit,
                stores("more.csv", 1),
                "--min-group-size",
                500,
                "--output",
                folder.resolve("new"),
                "--json")
            .json();
    assertThat(updated.get("fallbackGroups").asInt()).isEqualTo(1);
    assertThat(
            PerGroupModel.load(folder.resolve("new/model").toString())
                .model("7")
                .parameters()
                .memory()
                .rows()
                .sum())
        .isBetween(380.0, 400.0);
  }

  @Test
  void flagsThatCannotApplyAreRefused() throws IOException {
    Path file = stores("in.csv", 1);
    Run.run("fit", file, "--group-by", "shop")
        .assertRefused("\"shop\" (--group-by) does not exist");
    Run.run("fit", file, "--group-by", "amount", "--columns", "amount")
        .assertRefused("cannot be a feature too");
    Run.run("fit", file, "--min-group-size", 5).assertRefused("--group-by");
    Run.run(
            "predict",
            "src/test/resources/saved/format-13",
            file,
            "--group-by",
            "store",
            "--output",
            folder.resolve("out"))
        .assertRefused("not fitted by groups");
  }
}
