package robustmix.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DescribeCommandTest {
  private static final String SUBSCRIBERS = "examples/subscribers.csv";

  @TempDir Path folder;

  @Test
  void segmentNeedsNoFlagsAndDescribeRepeatsIt() throws IOException {
    Path fit = folder.resolve("fit");
    Run segment = Run.run("segment", SUBSCRIBERS, "--max-k", 4, "--output", fit);
    assertThat(segment.out())
        .startsWith("3 clusters in 900 rows by the adaptive method")
        .contains(
            "stability",
            "The clusters are stable.",
            "plan mostly family",
            "Importance",
            "Cluster 2: spend >= 10",
            "(S-0");
    assertThat(Run.run("describe", fit, SUBSCRIBERS, "--output", folder.resolve("again")).out())
        .isEqualTo(segment.out());

    JsonNode json = new ObjectMapper().readTree(folder.resolve("again/summary.json").toFile());
    assertThat(json.get("agreement").asDouble()).isGreaterThan(0.9);
    assertThat(json.at("/rules/sql").asText()).startsWith("CASE");
    assertThat(json.at("/importance/0/feature").asText()).isEqualTo("spend");

    // One quantity is one figure everywhere.
    double[] spends =
        Files.readAllLines(fit.resolve("predictions.csv")).stream()
            .map(line -> line.split(",", -1))
            .filter(cells -> cells[6].equals("0") && cells[10].equals("false"))
            .mapToDouble(cells -> Double.parseDouble(cells[5]))
            .toArray();
    double mean = DoubleStream.of(spends).average().orElseThrow();
    String shown = String.format(Locale.ROOT, "%.1f", mean);
    assertThat(json.at("/profiles/5/mean").asDouble()).isCloseTo(mean, within(1e-9));
    assertThat(segment.out())
        .containsPattern("(?m)^ +0 .* " + shown + "$")
        .contains("low spend (mean " + shown);
    assertThat(Files.readString(folder.resolve("again/report.html")))
        .contains(">" + shown + "<br>", "The clusters are stable.");
  }

  @Test
  void aPlainFitHasTheRowsFiguresAndRefitsNothing() throws IOException {
    Path file = Files.writeString(folder.resolve("in.csv"), "x,w\n" + "1,1\n2,1\n3,6\n".repeat(20));
    Run fit =
        Run.average(
            file, "--weight-col", "w", "--surprise-col", "s", "--output", folder.resolve("out"));
    assertThat(fit.json().at("/profiles/0/mean").asDouble()).isCloseTo(21.0 / 8, within(1e-12));
    assertThat(fit.json().at("/profiles/0/median").asDouble()).isEqualTo(3);
    assertThat(fit.json().get("stability").isNull()).isTrue();
    assertThat(Files.readString(folder.resolve("out/report.html"))).contains("has not been tested");
    assertThat(Files.readAllLines(folder.resolve("out/predictions.csv")).get(0)).endsWith(",s");
    assertThat(Run.run("describe", folder.resolve("out"), file).err())
        .contains("each row counts once");
    assertThat(
            Run.run("describe", folder.resolve("out"), file, "--weight-col", "w", "--json")
                .json()
                .get("profiles"))
        .isEqualTo(fit.json().get("profiles"));
    Run.run("describe", folder.resolve("out"), SUBSCRIBERS).assertRefused("\"x\"");
  }
}
