package robustmix.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static robustmix.cli.Run.run;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.Scores;
import robustmix.testing.Frames;

class CategoricalCommandTest {
  private static final String SUBSCRIBERS = "examples/subscribers.csv";

  @TempDir Path folder;

  @Test
  void answersAreClusteredOnRequestAndTheNoticeNamesTheFlag() throws IOException {
    String answers = "src/test/resources/cases/yes-no.csv";
    assertThat(Run.average(answers, "--exclude", "truth").err())
        .contains("--method adaptive --categorical auto");
    run("fit", answers, "--categorical", "auto").assertRefused("--method adaptive");
    run("fit", answers, "--columns", "q1,age").assertRefused("\"q1\"", "--method adaptive");
    Run fit =
        run(
            "fit",
            answers,
            "--method",
            "adaptive",
            "--categorical",
            "auto",
            "--exclude",
            "truth",
            "--output",
            folder.resolve("out"));
    assertThat(fit.out())
        .startsWith("3 clusters")
        .containsPattern("Cluster 0: q\\d mostly (yes|no) \\(\\d+%, against \\d+% overall\\)");
    assertThat(
            Scores.adjustedRand(
                Frames.spark()
                    .read()
                    .option("header", true)
                    .csv(folder.resolve("out/predictions.csv").toString())
                    .selectExpr("truth as label", "int(prediction)")))
        .isGreaterThan(0.75);
  }

  @Test
  void aTableOfTextAloneNeedsNoFlagAndItsLevelsStayText() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("in.csv"),
            "a,weight,c,d\n" + "=1+1,none,<b>,x\np,q,y,r\n".repeat(40) + ",none,<b>,x\n");
    JsonNode summary =
        run(
                "fit",
                file,
                "--method",
                "adaptive",
                "--k",
                2,
                "--json",
                "--imputed-col",
                "i",
                "--output",
                folder.resolve("out"))
            .json();
    assertThat(summary.get("numericColumns")).isEmpty();
    assertThat(summary.get("categories").findValuesAsText("level")).contains("=1+1", "none", "<b>");
    assertThat(summary.get("clusterSizes").toString()).isEqualTo("[41,40]");
    assertThat(Files.readString(folder.resolve("out/predictions.csv")))
        .endsWith(",'=1+1,none,<b>,x\n");
    assertThat(Files.readString(folder.resolve("out/report.html"))).contains("&lt;b&gt;");
  }

  @Test
  void predictTakesNewLevelsAndColumnsInAnyOrderAsTheLibraryDoes() throws IOException {
    Run fit =
        run(
            "fit",
            SUBSCRIBERS,
            "--method",
            "adaptive",
            "--k",
            3,
            "--columns",
            "plan,spend",
            "--categorical",
            "region",
            "--json",
            "--output",
            folder.resolve("fit"));
    assertThat(fit.json().get("columns").toString()).isEqualTo("[\"plan\",\"spend\",\"region\"]");
    Path later =
        Files.writeString(
            folder.resolve("later.csv"),
            "region,spend,plan\nnorth,33,family\nsouth,33,basic\nMars,200,trial\n");
    run("predict", folder.resolve("fit"), later, "--json", "--output", folder.resolve("later"))
        .json();
    DataFrameReader reader =
        Frames.spark().read().option("header", true).option("inferSchema", true);
    List<Row> written =
        reader
            .csv(folder.resolve("later/predictions.csv").toString())
            .select("prediction", "outlier")
            .collectAsList();
    assertThat(written)
        .containsExactly(
            RowFactory.create(1, false), RowFactory.create(0, false), RowFactory.create(2, false))
        .isEqualTo(
            RobustMixtureModel.load(folder.resolve("fit/model").toString())
                .transform(reader.csv(later.toString()))
                .select("prediction", "outlier")
                .collectAsList());
  }

  @Test
  void decimalCommasBesideManyColumnsOfTextAreNoDelimiters(@TempDir Path own) throws IOException {
    Path file =
        Files.writeString(
            own.resolve("plans.csv"),
            "plan;region;paperless;months;spend\n"
                + "basic;south;yes;13;21,5\nfamily;north;no;7;17,25\nbasic;west;no;4;10,75\n"
                    .repeat(4));
    Run.average(file).assertRead("months,spend", 12, 8, 16.5);
  }

  @Test
  void aFeatureMayHaveTheNameOfAResult() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("trips.csv"),
            Files.readString(Path.of("examples/subscribers.csv")).replace("spend", "distance"));
    Run run =
        Run.run(
            "fit",
            file,
            "--method",
            "adaptive",
            "--columns",
            "plan,distance",
            "--k",
            2,
            "--output",
            folder.resolve("trips"));
    assertThat(run.err()).containsOnlyOnce("the result is called \"robustmix_distance\"");
    assertThat(Files.readAllLines(folder.resolve("trips/predictions.csv")).get(0))
        .contains(",distance,")
        .endsWith(",robustmix_distance");
  }
}
