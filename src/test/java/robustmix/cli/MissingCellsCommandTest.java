package robustmix.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static robustmix.cli.Run.run;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.testing.Frames;

class MissingCellsCommandTest {
  private static final String HOLES = "src/test/resources/cases/holes.csv";

  @TempDir Path folder;

  private List<List<String>> predictions(String name) throws IOException {
    return Files.readAllLines(folder.resolve(name + "/predictions.csv")).stream()
        .map(line -> List.of(line.split(",", -1)))
        .toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"-999.0", "-999.000", "-9.99E2", "-999,0", " -999 "})
  void aNumberThatStandsForMissingDoesSoHoweverItIsWritten(String written) throws IOException {
    Path table = folder.resolve("table.tsv");
    Files.writeString(table, "a\tb\n1\t5\n2\t9\n" + written + "\t6\n4\t3\n9\t7\n");
    Run.average(table, "--na=-999").assertRead("a,b", 4, 4, 6);
  }

  @Test
  void andHoweverItIsStored() throws IOException {
    String table = folder.resolve("table").toString();
    Frames.spark()
        .sql(
            "select float(a) a, b from values (1, 5), (2, 9), (-99.9, 6), (4, 3), (9, 7), (3, -1)"
                + " t(a, b)")
        .write()
        .parquet(table);
    Run.average(table, "--na=-99.9", "--na=-1.0").assertRead("a,b", 4, 4, 6);
  }

  @Test
  void theAdaptiveMethodFitsEveryRowAndItsModelGoesOnScoringThem() throws IOException {
    JsonNode summary =
        run(
                "fit",
                HOLES,
                "--k",
                2,
                "--method",
                "adaptive",
                "--imputed-col",
                "filled",
                "--json",
                "--output",
                folder.resolve("fit"))
            .json();
    assertThat(
            Stream.of("rows", "marginalizedRows", "incompleteRows")
                .map(key -> summary.get(key).asInt()))
        .containsExactly(300, 258, 0);
    List<List<String>> table = predictions("fit");
    List<List<String>> rows = table.subList(1, 301);
    int outlier = table.get(0).indexOf("outlier");
    assertThat(IntStream.range(0, 300).filter(i -> rows.get(i).get(outlier).equals("true")))
        .containsExactly(0, 1, 2, 3, 4, 5);
    assertThat(IntStream.range(7, 300))
        .allMatch(i -> !rows.get(i).get(12).equals(rows.get(i - 1).get(12)));
    assertThat(table.get(0)).endsWith("filled_m10", "filled_m11");
    assertThat(rows).allMatch(row -> !row.subList(12, row.size()).contains(""));
    run("predict", folder.resolve("fit"), HOLES, "--json", "--output", folder.resolve("again"))
        .json();
    assertThat(predictions("again")).isEqualTo(table);
  }

  @Test
  void theOtherMethodsNameTheFlagAndScoreWithIt() throws IOException {
    assertThat(run("fit", HOLES, "--k", 2).err())
        .contains("258 of 300 rows", "--handle-invalid marginalize", "--method adaptive");
    run(
            "fit",
            HOLES,
            "--k",
            2,
            "--handle-invalid",
            "marginalize",
            "--json",
            "--output",
            folder.resolve("fit"))
        .json();
    assertThat(predictions("fit")).allMatch(row -> !row.get(12).isEmpty());
  }
}
