package robustmix.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static robustmix.cli.Run.run;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OrdinaryColumnsCommandTest {
  private static final String DATES = "src/test/resources/cases/dates.csv.gz";
  private static final String CODES = "src/test/resources/cases/code-999.csv.gz";

  @TempDir Path folder;

  @Test
  void aNamedDateIsAFeatureAndIsWrittenAsADate() throws IOException {
    assertThat(Run.average(DATES, "--exclude", "truth").err())
        .contains("holds dates. To use it, name it in --columns");
    Path model = folder.resolve("fit");
    Run fit =
        run("fit", DATES, "--method", "adaptive", "--columns", "joined,spend", "--output", model);
    assertThat(fit.out())
        .startsWith("3 clusters")
        .containsPattern("(?m)^ +0 .* 20\\d\\d-\\d\\d-\\d\\d ");

    Path later = Files.writeString(folder.resolve("later.csv"), "spend,joined\n50,\n50,1970/1/1\n");
    Run predict =
        run("predict", model, later, "--imputed-col", "filled", "--output", folder.resolve("out"));
    assertThat(predict.status()).as(predict.err()).isZero();
    assertThat(Files.readString(folder.resolve("out/predictions.csv")))
        .containsPattern("(?m)^50,,.*,20\\d\\d-\\d\\d-\\d\\d.*,50")
        .containsPattern("(?m)^50,1970/1/1,.*,true,");
    assertThat(
            run("update", model, DATES, "--json", "--output", folder.resolve("next"))
                .json()
                .get("k")
                .asInt())
        .isEqualTo(3);
  }

  @Test
  void aDateInAnotherFormIsRefusedWithItsLine() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("in.csv"),
            "day,x\n" + "2024-01-31,1\n2024-02-01,2\n".repeat(9) + "03/02/2024,3\n");
    run("fit", file, "--columns", "day,x")
        .assertRefused("\"day\" holds dates", "03/02/2024", "line 20");
  }

  @Test
  void aCodeIsNamedUntilItIsDeclaredAndTheModelKeepsIt() throws IOException {
    assertThat(run("fit", CODES, "--exclude", "truth", "--k", 3).err())
        .contains("-999 in", "--missing-values");
    Path model = folder.resolve("fit");
    Run fit =
        run(
            "fit",
            CODES,
            "--exclude",
            "truth",
            "--method",
            "adaptive",
            "--k",
            3,
            "--missing-values",
            "-999,-1",
            "--json",
            "--output",
            model);
    assertThat(fit.json().get("marginalizedRows").asInt()).isGreaterThan(600);
    assertThat(fit.json().get("outliers").asInt()).isLessThan(20);
    assertThat(
            run("predict", model, CODES, "--json", "--output", folder.resolve("out"))
                .json()
                .get("outliers"))
        .isEqualTo(fit.json().get("outliers"));
  }
}
