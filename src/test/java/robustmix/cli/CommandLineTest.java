package robustmix.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static robustmix.cli.Run.run;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;
import robustmix.ml.MixtureEstimator;
import robustmix.ml.RobustMixtureModel;
import robustmix.testing.Frames;

class CommandLineTest {
  @TempDir Path folder;

  private Path table(String name, String header, IntFunction<String> line) throws IOException {
    return Files.writeString(
        folder.resolve(name),
        IntStream.range(0, 120)
            .mapToObj(line)
            .collect(Collectors.joining("\n", header + "\n", "\n")));
  }

  private Path plain() throws IOException {
    double[][] rows = Frames.blobs(120, 2, 2, 1);
    return table("plain.csv", "a,b", i -> rows[i][0] + "," + rows[i][1]);
  }

  @Test
  void simulatesAndThenChoosesKAndWritesEveryResult() throws IOException {
    Path data = folder.resolve("data.csv");
    assertThat(run("simulate", "SideNoise3", "--rows", 600, "--seed", 3, "--output", data).status())
        .isZero();
    JsonNode summary =
        run("fit", data, "--exclude", "label", "--json", "--output", folder.resolve("out")).json();
    assertThat(summary.fieldNames())
        .toIterable()
        .contains(
            "method",
            "k",
            "rows",
            "columns",
            "weights",
            "means",
            "covariances",
            "clusterSizes",
            "outliers",
            "iterations",
            "converged",
            "warnings");
    assertThat(summary.get("k").asInt()).isEqualTo(3);
    assertThat(summary.get("rows").asInt()).isEqualTo(600);
    assertThat(summary.get("candidates")).hasSize(8);
    assertThat(summary.at("/covariances/2/1")).hasSize(2);
    assertThat(folder.resolve("out").toFile().list())
        .containsExactlyInAnyOrder("model", "predictions.csv", "summary.json", "report.html");
    assertThat(new ObjectMapper().readTree(folder.resolve("out/summary.json").toFile()))
        .isEqualTo(summary);
    assertThat(
            Files.readAllLines(folder.resolve("out/predictions.csv")).stream()
                .filter(line -> line.contains(",true,")))
        .hasSize(summary.get("outliers").asInt());
  }

  @Test
  void outputKeepsEveryRowAndValueWhateverTheColumnsAreCalled() throws IOException {
    double[][] rows = Frames.blobs(120, 3, 2, 1);
    IntFunction<String> line =
        i ->
            String.format(
                Locale.ROOT,
                "%05d,%.3f,%s,%.2f,\"x\n\"\"y\"\"\",kept",
                i,
                rows[i][0],
                i == 7 ? "NA" : "" + rows[i][1],
                rows[i][2]);
    String header = "code,a.`b` é,<i>x</i>,<i>x</i>,features,prediction";
    Run run =
        run(
            "fit",
            table("odd.csv", header, line),
            "--k",
            2,
            "--json",
            "--output",
            folder.resolve("out"));
    assertThat(run.json().get("columns").toString())
        .isEqualTo("[\"a.`b` é\",\"<i>x</i>\",\"<i>x</i>_2\"]");
    assertThat(run.err()).contains("1 of 120 rows", "\"code\" is not used", "robustmix_prediction");
    String results = ",\\d,[-+.\\dE]+,[-+.\\dE]+,(true|false),[.\\dE]+\n";
    String body =
        IntStream.range(0, 120)
            .mapToObj(i -> Pattern.quote(line.apply(i)) + (i == 7 ? ",,,,,\n" : results))
            .collect(Collectors.joining());
    assertThat(Files.readString(folder.resolve("out/predictions.csv")))
        .matches(
            Pattern.quote(header)
                + ",robustmix_prediction,probability_0,probability_1,outlier,distance\n"
                + body);
    assertThat(Files.readString(folder.resolve("out/report.html")))
        .contains("&lt;i&gt;x")
        .doesNotContain("<i>");
  }

  @Test
  void predictFindsItsColumnsByName() throws IOException {
    double[][] rows = Frames.blobs(120, 2, 2, 1);
    JsonNode fitted =
        run(
                "fit",
                plain(),
                "--k",
                2,
                "--method",
                "tclust",
                "--json",
                "--output",
                folder.resolve("out"))
            .json();
    Path shuffled =
        table(
            "new.csv",
            "B;extra;a",
            i -> (rows[i][1] + ";" + i % 3 + ";" + rows[i][0]).replace('.', ','));
    JsonNode predicted =
        run(
                "predict",
                folder.resolve("out/model"),
                shuffled,
                "--json",
                "--output",
                folder.resolve("scored"),
                "--output-format",
                "parquet")
            .json();
    assertThat(predicted.get("clusterOutliers")).isEqualTo(fitted.get("clusterOutliers"));
    Dataset<Row> scored =
        Frames.spark().read().parquet(folder.resolve("scored/predictions").toString());
    assertThat(scored.columns())
        .containsExactly("B", "extra", "a", "prediction", "probability", "outlier", "distance");
    assertThat(scored.filter("outlier").count()).isEqualTo(6);
    run(
            "predict",
            folder.resolve("out"),
            table("short.csv", "a,c", i -> "1.5,2"),
            "--output",
            folder.resolve("none"))
        .assertRefused("\"b\" (a feature of the model) does not exist");
    run(
            "predict",
            folder.resolve("out"),
            shuffled,
            "--output",
            folder.resolve("out"),
            "--overwrite")
        .assertRefused("is or contains the input");
    run("predict", folder.resolve("scored"), shuffled, "--output", folder.resolve("none"))
        .assertRefused("not a saved model");
    assertThat(folder.resolve("none")).doesNotExist();
  }

  @Test
  void parquetIsFittedAndPredicted() throws IOException {
    Path data = folder.resolve("data.parquet");
    assertThat(run("simulate", "SideNoise2", "--output", data).status()).isZero();
    JsonNode fitted =
        run(
                "fit",
                data,
                "--k",
                2,
                "--columns",
                "x1,x2",
                "--json",
                "--output",
                folder.resolve("out"))
            .json();
    assertThat(
            run("predict", folder.resolve("out"), data, "--output", folder.resolve("again")).out())
        .contains(fitted.get("outliers") + " outliers");
    assertThat(folder.resolve("again/predictions.csv"))
        .hasSameTextualContentAs(folder.resolve("out/predictions.csv"));
  }

  @Test
  void flagsReachTheirParams() throws IOException {
    Path data = plain();
    assertThat(
            run(
                    "fit",
                    data,
                    "--k",
                    2,
                    "--method",
                    "median",
                    "--family",
                    "laplace",
                    "--tol",
                    0,
                    "--max-iter",
                    4,
                    "--json")
                .json()
                .toString())
        .contains("\"family\":\"laplace\"", "\"iterations\":4");
    JsonNode trimmed =
        run(
                "fit",
                data,
                "--k",
                "2,3",
                "--method",
                "trimmed",
                "--trim",
                0.25,
                "--trim-candidates",
                "0,0.1",
                "--json")
            .json();
    assertThat(trimmed.get("outliers").asInt()).isEqualTo(30);
    assertThat(trimmed.get("trimmingCurves")).hasSize(4);
    JsonNode published = run("fit", data, "--k", 2, "--refine=false", "--json").json();
    assertThat(run("fit", data, "--k", 2, "--no-refine", "--json").json()).isEqualTo(published);
    assertThat(run("fit", data, "--k", 2, "--refine", "false", "--json").json())
        .isEqualTo(published)
        .isNotEqualTo(run("fit", data, "--k", 2, "--refine", "--json").json());
    Path weighted = table("weighted.csv", "x,n", i -> i % 7 + ".5," + 3);
    assertThat(
            run("fit", weighted, "--k", 1, "--weight-col", "n", "--json")
                .json()
                .at("/clusterSizes/0")
                .asInt())
        .isEqualTo(360);
  }

  @ParameterizedTest
  @MethodSource("robustmix.testing.Models#estimators")
  void everyParamHasAFlag(MixtureEstimator<?> estimator) {
    Set<String> flags = new CommandLine(new FitCommand()).getCommandSpec().optionsMap().keySet();
    assertThat(estimator.params()).allMatch(param -> flags.contains(Flags.of(param.name())));
  }

  @Test
  void wrongUsageOrInputExitsWithTwoAndOneMessage() throws IOException {
    Path data = plain();
    run().assertRefused("subcommand");
    run("fit", data, "--nonsense").assertRefused("--nonsense", "--help");
    run("fit", data, "--k", "3..1").assertRefused("--k is \"3..1\"");
    run("fit", data, "--trim", 0.1).assertRefused("--trim does not apply to --method robust");
    run("fit", data, "--method", "tclust", "--trim", 2).assertRefused("trim is 2.0");
    run("fit", data, "--exclude", "c").assertRefused("\"c\" (--exclude) does not exist", "a, b");
    run("fit", folder.resolve("absent.csv")).assertRefused("does not exist");
    run(
            "fit",
            table("gaps.csv", "a,b", i -> i == 3 ? "1," : i + ".5,2"),
            "--handle-invalid",
            "error")
        .assertRefused("row 4", "\"b\" is NaN");
    run("simulate", "Nothing", "--output", folder.resolve("x.csv")).assertRefused("no scenario");
  }

  @Test
  void outputNeverHarmsAnEarlierResultOrTheInput() throws IOException {
    Path data = plain();
    Path out = folder.resolve("out");
    JsonNode first = run("fit", data, "--k", 1, "--json", "--output", out).json();
    run("fit", data, "--k", 2, "--output", out).assertRefused("--overwrite");
    run("fit", data, "--k", 200, "--output", out, "--overwrite").assertRefused("distinct rows");
    assertThat(new ObjectMapper().readTree(out.resolve("summary.json").toFile())).isEqualTo(first);
    Path link = Files.createSymbolicLink(folder.resolve("link"), folder);
    for (Path harmful : List.of(data, folder, link, out.resolve(".."))) {
      run("fit", data, "--output", harmful, "--overwrite")
          .assertRefused("is or contains the input");
    }
    run("fit", out.resolve("*.csv"), "--output", out, "--overwrite")
        .assertRefused("is or contains the input");
    assertThat(
            run("fit", data, "--k", 2, "--json", "--output", out, "--overwrite")
                .json()
                .get("k")
                .asInt())
        .isEqualTo(2);
    assertThat(RobustMixtureModel.load(out.resolve("model").toString()).featureNames())
        .containsExactly("a", "b");
  }

  @Test
  void anOutputMayEndInATimestamp() throws IOException {
    Path out = folder.resolve("run-2026-01-05T10:30:00");
    JsonNode fitted = run("fit", plain(), "--k", 2, "--json", "--output", out).json();
    assertThat(
            run(
                    "predict",
                    out,
                    plain(),
                    "--json",
                    "--output",
                    folder.resolve("at 10:31"),
                    "--output-format",
                    "parquet")
                .json()
                .get("clusterSizes"))
        .isEqualTo(fitted.get("clusterSizes"));
  }

  @Test
  void inputAndOutputUseTheSessionsHadoopSettings() throws Throwable {
    plain();
    Frames.withSetting(
        "fs.viewfs.mounttable.site.link./home",
        folder.toUri().toString(),
        () ->
            assertThat(
                    run(
                            "fit",
                            "viewfs://site/home/plain.csv",
                            "--k",
                            2,
                            "--json",
                            "--output",
                            "viewfs://site/home/out")
                        .json()
                        .get("rows")
                        .asInt())
                .isEqualTo(120));
    assertThat(folder.resolve("out/predictions.csv")).exists();
  }

  @Test
  void predictWarnsOfBrokenConstantsAndRelationsAndFlagsThemOnRequest() throws IOException {
    double[][] rows = Frames.blobs(120, 2, 2, 1);
    IntFunction<String> line =
        i -> rows[i][0] + "," + rows[i][1] + ",0," + (rows[i][0] - 2 * rows[i][1]);
    Path fit = folder.resolve("fit");
    JsonNode fitted =
        run("fit", table("old.csv", "a,b,errors,c", line), "--k", 2, "--json", "--output", fit)
            .json();
    Path fresh =
        table(
            "new.csv",
            "a,b,errors,c",
            i ->
                i == 3
                    ? line.apply(i).replace(",0,", ",5000,")
                    : i < 2 ? rows[i][0] + "," + rows[i][1] + ",0,77" : line.apply(i));
    Run warned = run("predict", fit, fresh, "--json", "--output", folder.resolve("warned"));
    assertThat(warned.err())
        .contains(
            "\"errors\" was always 0.0 in training, but is not in 1 of",
            "\"c\" was an exact linear",
            "not in 2 of");
    assertThat(warned.json().get("outliers")).isEqualTo(fitted.get("outliers"));
    assertThat(
            run(
                    "predict",
                    fit,
                    fresh,
                    "--flag-broken-relations",
                    "--json",
                    "--output",
                    folder.resolve("flagged"))
                .json()
                .get("outliers")
                .asInt())
        .isEqualTo(fitted.get("outliers").asInt() + 3);
  }

  @Test
  void theAdaptiveMethodSaysWhatItChoseAndAddsItsScore() throws IOException {
    Run run =
        run(
            "fit",
            "src/test/resources/cases/skewed.csv",
            "--method",
            "adaptive",
            "--k",
            1,
            "--outlier-score-col",
            "score",
            "--output",
            folder.resolve("out"));
    assertThat(run.out()).contains("5 outliers", "Chosen: spend0 on a log scale;", "light tails");
    assertThat(folder.resolve("out/predictions.csv"))
        .content()
        .contains(",outlier,distance,score\n");
    assertThat(folder.resolve("out/report.html"))
        .content()
        .contains("spend0 on a log scale", "<td>1732<br><small>553 to 2091</small>");
  }
}
