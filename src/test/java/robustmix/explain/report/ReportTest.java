package robustmix.explain.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.core.math.Point;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.Report;
import robustmix.ml.RobustGaussianMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.TClust;
import robustmix.simulate.Scenario;
import robustmix.testing.Frames;

class ReportTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 20})
  void namesTheWorstOutlierAndHoldsOnlyNumbers(int dimension) {
    double[][] rows =
        Frames.map(
            Frames.blobs(500, dimension, 2, 1),
            (i, row) ->
                Point.of(dimension, f -> i == 321 && f == dimension - 1 ? 1e300 : row[f])
                    .toArray());
    Dataset<Row> data = Frames.of(rows, 3);
    String page =
        new TClust()
            .setKCandidates(1, 2)
            .setTrimCandidates(0.05, 0.1)
            .setNumStarts(8)
            .fit(data)
            .report(data)
            .html();
    assertThat(page)
        .containsPattern("<tr><td>322</td>.*features\\[" + (dimension - 1) + "] is 1E\\+300");
    assertThat(
            Pattern.compile("<section id=\"(\\w+)")
                .matcher(page)
                .results()
                .map(match -> match.group(1)))
        .containsExactly(
            "warnings",
            "profiles",
            "clusters",
            "rules",
            "outliers",
            "model",
            "uncertainty",
            "distances",
            "criteria",
            "trimming",
            "convergence");
    assertThat(page).doesNotContain("NaN", "Infinity", "<script", "http");
  }

  @Test
  void staysSmallOnManyRowsAndNeedsNoSummary() {
    Scenario scenario = Scenario.separated(3, 4).withRows(60_000);
    String page =
        RobustMixtureModel.of(scenario.weights(), scenario.means(), scenario.covariances())
            .report(scenario.generate(Frames.spark()))
            .html();
    assertThat(page)
        .contains("60,000 rows", "A random 3,000 rows")
        .doesNotContain("Convergence")
        .hasSizeLessThan(500_000);
  }

  @Test
  void outliersGoByTheUsersIdentifierAndClustersGetASentence(@TempDir Path folder)
      throws IOException {
    Dataset<Row> data =
        Frames.spark()
            .range(0, 400, 1, 2)
            .selectExpr(
                "if(id % 2 = 0, 'north', 'south') as site",
                "concat('<m', id, '>') as machine",
                "if(id = 250, 99, randn(1) + int(id % 3 = 0) * 10) as heat",
                "if(id % 10 = 0, null, randn(2)) as noise");
    RobustMixtureModel model =
        new AdaptiveMixture()
            .setInputCols("heat", "noise")
            .setHandleInvalid("marginalize")
            .fit(data);
    Report report = model.report();
    assertThat(report.html())
        .contains("<th>machine</th>", "<tr><td>&lt;m250&gt;</td><td>251</td>", "40 rows lack cells")
        .containsPattern(
            "</span>&nbsp;1</td>.*<td>high heat \\(mean (9\\.9|10)[.\\d]*, against 3\\.\\d+"
                + " overall\\)</td>")
        .doesNotContain("NaN");
    assertThat(model.report(data, "site").html()).contains("<tr><td>north</td><td>251</td>");
    String path = folder.resolve("report.html").toString();
    report.save(path);
    assertThatThrownBy(() -> report.save(path)).isInstanceOf(IOException.class);
    report.save(path, true);
    assertThat(Path.of(path)).usingCharset(StandardCharsets.UTF_8).hasContent(report.html());
  }

  @Test
  void theMapShowsTheFeaturesThatPartTheClustersAndNotThoseThatSpreadMost() {
    double[][] rows =
        Frames.map(
            Frames.blobs(600, 6, 3, 1),
            (i, row) ->
                new double[] {
                  500 * row[2], 500 * (row[2] + row[3]), row[4], row[0], row[5], row[1]
                });
    String page = new RobustGaussianMixture().setK(3).fit(Frames.of(rows)).report().html();
    String map =
        page.substring(page.indexOf("<section id=\"clusters"), page.indexOf("<section id=\"rules"));
    assertThat(map)
        .contains("features[3]", "features[5]")
        .doesNotContain("features[0]", "features[1]");
  }
}
