package robustmix.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static robustmix.cli.Run.average;
import static robustmix.cli.Run.run;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.testing.Frames;

/** Labels and the columns of folders are features only when asked for. */
class ChoosingColumnsTest {
  private static final String CASES = "src/test/resources/cases/";
  @TempDir Path folder;

  @Test
  void codesAndEpochTimesAreLeftOutAndNamed() throws IOException {
    Run codes = run("fit", CASES + "codes.csv", "--k", 3, "--exclude", "truth", "--json");
    codes.assertRead("age,spend", 600);
    assertThat(codes.err())
        .contains(
            "\"postcode\" is not used: it looks like postal codes",
            "\"phone\" is not used: it looks like phone numbers",
            "\"created_at\" is not used: it looks like dates or times",
            "\"account_no\" is not used",
            "\"store_code\" is not used",
            "name it in --columns");
    average(CASES + "postal-code.csv", "--exclude", "truth").assertRead("age,spend", 600);
    average(CASES + "postal-code.csv", "--columns", "age,postal_code")
        .assertRead("age,postal_code", 600);
  }

  @ParameterizedTest
  @ValueSource(strings = {"csv", "parquet", "json", "orc"})
  @Tag("long")
  void theColumnsOfFoldersAreKeptAndUsedOnlyWhenAsked(String format) throws IOException {
    String table = folder.resolve("table").toString();
    Frames.spark()
        .range(0, 8, 1, 1)
        .selectExpr("id * 3 % 8 + 0.5d as x", "2022 + id % 2 * 2 as year")
        .write()
        .partitionBy("year")
        .option("header", true)
        .format(format)
        .save(table);
    Run plain = average(table, "--output", folder.resolve("plain")).assertRead("x", 8, 4);
    assertThat(plain.err()).contains("\"year\" is not used: it comes from the folders' names");
    assertThat(folder.resolve("plain/predictions.csv"))
        .content()
        .startsWith("x,year,")
        .contains("\n0.5,2022,", "\n3.5,2024,");
    average(table, "--columns", "x,year", "--output", folder.resolve("asked"))
        .assertRead("x,year", 8, 4, 2023);
    run(
            "predict",
            folder.resolve("asked/model"),
            table,
            "--output",
            folder.resolve("scored"),
            "--json")
        .assertRead("x,year", 8);
  }

  @Test
  void theTableShowsTheColumnsThatPartTheClusters() throws IOException {
    double[][] blobs = Frames.blobs(300, 9, 2, 1);
    String rows =
        Stream.of(blobs)
            .map(
                row ->
                    "2013,"
                        + IntStream.range(0, 9)
                            .mapToObj(f -> "" + row[8 - f])
                            .collect(Collectors.joining(","))
                        + "\n")
            .collect(Collectors.joining());
    String out =
        run(
                "fit",
                Files.writeString(
                    folder.resolve("wide.csv"), "year,a,b,c,d,e,f,g,near,far\n" + rows),
                "--k",
                2)
            .out();
    assertThat(out)
        .startsWith("2 clusters in 300 rows")
        .contains("near", "far")
        .doesNotContain("year");
  }
}
