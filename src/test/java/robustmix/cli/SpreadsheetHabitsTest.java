package robustmix.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static robustmix.cli.Run.average;
import static robustmix.cli.Run.run;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Units, amounts, errors and totals, as tables that people have worked on hold them. */
class SpreadsheetHabitsTest {
  private static final Path CASES = Path.of("src/test/resources/cases");
  private static final String ROWS = "1.5;4\n2.5;1\n5;7\n3;2\n";

  @TempDir Path folder;

  private Path file(String text) throws IOException {
    return Files.writeString(folder.resolve("data.csv"), text);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "degC;hPa",
        "bar;bar",
        "[m];[furlongs]",
        "°C;%",
        ";kg",
        "-;m/s²",
        "EUR;visits",
        "m;s\nAvg;Smp"
      })
  void aRowOfUnitsIsNotTheHeader(String units) throws IOException {
    average(file("Plant report\ninlet;outlet\n" + units + "\n" + ROWS))
        .assertRead("inlet,outlet", 4, 3, 3.5);
  }

  @Test
  void twoRowsOfWordsThatCannotBeToldApartGetAWarningAndAFlag() throws IOException {
    Path file = file("inlet;outlet\nfurlongs;firkins\n" + ROWS);
    assertThat(average(file).assertRead("furlongs,firkins", 4).err())
        .contains("warning", "--skip-lines 0");
    average(file, "--skip-lines", 0).assertRead("inlet,outlet", 4, 3, 3.5);
    average(file("Run 1, May\nt,h\n" + ROWS.replace(';', ','))).assertRead("t,h", 4);
    average(file("500 nm;510 nm\n" + ROWS)).assertRead("500 nm,510 nm", 4);
  }

  @Test
  void swappedColumnsUnderRepeatedUnitsAreFoundByName() throws IOException {
    JsonNode fitted =
        run(
                "fit",
                CASES.resolve("units-same.csv"),
                "--k",
                2,
                "--json",
                "--output",
                folder.resolve("fit"))
            .json();
    JsonNode swapped =
        run(
                "predict",
                folder.resolve("fit"),
                CASES.resolve("units-same-swapped.csv"),
                "--json",
                "--output",
                folder.resolve("new"))
            .json();
    assertThat(swapped.get("outliers").asInt())
        .isEqualTo(fitted.get("outliers").asInt())
        .isEqualTo(5);
    average(CASES.resolve("units-row.csv")).assertRead("air_temp,pressure,humidity", 200);
    average(CASES.resolve("units-row.csv"), "--skip-lines", 1).assertRead("degC,hPa,percent", 200);
    average(CASES.resolve("units-row.csv"), "--columns", "degC").assertRefused("--skip-lines 1");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "$1,200.50|-$4.50|$0.00|$4",
        "1.200,50 €|-4,50 €|0 €|4 €",
        " $1,200.50 | $(4.50)| $-   | $4.00 ",
        "£1200.5|(£4.5)|0|£4",
        "USD 1200.5|USD -4.5|USD 0|USD 4",
        "1200.5%|-4.5%|0%|4%",
        "1200.5 kg|-4.5 kg|0 kg|4kg",
        "1200.5 km/h|-4.5 km/h|0 km/h|4 km/h",
        "1,200.50|(4.50)|0|4",
        "1200.5|4.5-|0|4",
        "１２００．５|－４．５|０|４"
      })
  void amountsAreNumbers(String cells) throws IOException {
    average(file("name;amount\na;" + cells.replace("|", "\na;") + "\n"))
        .assertRead("amount", 4, 300);
  }

  @Test
  void amountsInDifferentUnitsAreNotMixed() throws IOException {
    Path mixed =
        file("x;price;share;seat\n1.5;$1;0.4;12A\n2.5;€2;38%;14C\n5;$3;12%;9F\n3;$5;7%;2B\n");
    assertThat(average(mixed).assertRead("x", 4).err())
        .contains("\"price\" is not used", "\"€2\"", "\"share\" is not used");
    average(mixed, "--columns", "price").assertRefused("not in one unit", "line 3");
  }

  @Test
  void moneyGivesItsTwoGroupsAndItsThreeOutliers() throws IOException {
    JsonNode fit =
        run("fit", CASES.resolve("money.csv"), "--json", "--output", folder.resolve("out")).json();
    assertThat(
            DoubleStream.of(fit.at("/means/0/1").asDouble(), fit.at("/means/1/1").asDouble())
                .sorted()
                .toArray())
        .containsExactly(new double[] {1500, 4500}, within(50.0));
    List<String> lines = Files.readAllLines(folder.resolve("out/predictions.csv"));
    assertThat(IntStream.range(0, lines.size()).filter(i -> lines.get(i).contains(",true,")))
        .contains(21, 42, 78)
        .hasSizeLessThan(6);
    assertThat(lines.get(1)).startsWith("N,14.4,\"$1,384.32\",38%,");
  }

  @Test
  void spreadsheetErrorsAreMissingValues() throws IOException {
    Run run =
        average(file("x;y\n" + ROWS + "#DIV/0!;9\n9;#VALUE!\n#REF!;#NAME?\n9;####\nErr:502;9\n"))
            .assertRead("x,y", 4, 3, 3.5);
    assertThat(run.json().get("incompleteRows").asInt()).isEqualTo(5);
  }

  @ParameterizedTest
  @CsvSource({"Total;12;14,keep", ";12;14,skip", "Grand Total;12.01;,error", "Total;12;3.5,keep"})
  void aRowOfTotalsIsLeftOutOfTheFitAndKeptInTheOutput(String totals, String mode)
      throws IOException {
    Path file = file("id;x;y\n1;1.5;4\n2;2.5;1\n3;5;7\n4;3;2\n" + totals + "\n");
    average(file, "--handle-invalid", mode, "--output", folder.resolve("out"))
        .assertRead("x,y", 4, 3, 3.5);
    assertThat(Files.readAllLines(folder.resolve("out/predictions.csv")))
        .hasSize(6)
        .endsWith(totals.replace(';', ',') + ",,,,");
  }

  @Test
  void eachFileMayHaveItsTotalsAndAChanceSumIsNone() throws IOException {
    Files.writeString(folder.resolve("more.csv"), "x;y\n" + ROWS + "12;14\n");
    file("x;y\n" + ROWS + "12;14\n");
    average(folder).assertRead("x,y", 8, 3, 3.5);
    average(file("x;y\n0;1\n1;-1\n0;1\n0;0\n1;1\n")).assertRead("x,y", 5);
    average(file("x;y;z\n1;2;1\n2;1;4\n3;5;1\n6;2;3\n1;4;9\n")).assertRead("x,y,z", 5);
  }
}
