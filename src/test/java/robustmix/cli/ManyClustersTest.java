package robustmix.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static robustmix.cli.Run.run;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ManyClustersTest {
  private static final String CASES = "src/test/resources/cases/";
  @TempDir Path folder;

  @Test
  void withoutKItGoesPastEightAndTheOutputStaysShort() throws IOException {
    Run run =
        run("fit", CASES + "many.csv", "--exclude", "truth", "--output", folder.resolve("out"));
    assertThat(run.out())
        .startsWith("60 clusters")
        .contains("and 40 smaller clusters, with 1600 rows");
    assertThat(folder.resolve("out/report.html"))
        .content()
        .contains(
            "<summary>40 smaller clusters</summary>", "<summary>52 further clusters</summary>");
    assertThat(
            run("fit", CASES + "many.csv", "--exclude", "truth", "--max-k", 5, "--json")
                .json()
                .get("k")
                .asInt())
        .isLessThanOrEqualTo(5);
    run("fit", CASES + "many.csv", "--method", "tclust", "--max-k", 5).assertRefused("--max-k");
  }

  @Test
  void aClumpIsDescribedInTheTableTheJsonAndTheReport() throws IOException {
    String sentence = "intensity is about 4095, where 2594 is expected";
    assertThat(
            run(
                    "fit",
                    CASES + "saturated.csv",
                    "--columns",
                    "intensity",
                    "--k",
                    2,
                    "--output",
                    folder.resolve("out"))
                .out())
        .contains("300 outliers lie together: " + sentence, "--min-cluster-size 210");
    assertThat(folder.resolve("out/report.html")).content().contains("<b>300 rows</b>", sentence);
    assertThat(
            new ObjectMapper()
                .readTree(folder.resolve("out/summary.json").toFile())
                .at("/clumps/0/centre/0")
                .asDouble())
        .isEqualTo(4095);
  }
}
