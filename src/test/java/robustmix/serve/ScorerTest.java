package robustmix.serve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.ml.RobustMixtureModel;
import robustmix.testing.Frames;

/** That it equals transform, in a JVM without Spark, is in test_exports.py. */
class ScorerTest {
  private static final Path FIXTURES = Path.of("src/test/resources/saved");
  private static final Path MODEL = FIXTURES.resolve("format-13/model");

  @TempDir Path folder;

  private static Map<String, Object> row(String field, Object cell) {
    Map<String, Object> row =
        new HashMap<>(
            Map.of(
                "plan",
                "basic",
                "region",
                "south",
                "paperless",
                "yes",
                "months",
                13,
                "spend",
                21.38));
    row.put(field, cell);
    return row;
  }

  @Test
  void format13GivesWhatItGaveWhenSaved() throws IOException {
    try (InputStream in = Files.newInputStream(MODEL.resolve("scorer.bin"))) {
      for (Scorer scorer :
          List.of(Scorer.load(MODEL), Scorer.load(MODEL.getParent().toString()), Scorer.load(in))) {
        Score score = scorer.score(row("other", new Object()));
        assertThat(scorer.fields())
            .containsExactly("plan", "region", "paperless", "months", "spend");
        assertThat(scorer.k()).isEqualTo(3);
        assertThat(score.distance()).isCloseTo(1.0647469, within(1e-6));
        assertThat(score.surprise()).isCloseTo(0.0452684, within(1e-6));
        assertThat(scorer.score(row("spend", 1e6)).outlier()).isTrue();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "format-1/laplace-ellipsoid",
        "format-3/model",
        "format-4/model",
        "format-8/model"
      })
  void anEarlierModelNeedsOnlyToBeSavedAgain(String name) throws IOException {
    assertThatThrownBy(() -> Scorer.load(FIXTURES.resolve(name)))
        .hasMessageContaining("save it again");
    RobustMixtureModel model =
        RobustMixtureModel.read().session(Frames.spark()).load(FIXTURES.resolve(name).toString());
    model.save(folder.resolve("again").toString());
    Scorer scorer = Scorer.load(folder.resolve("again"));
    double[] cells = model.means()[0].toArray();
    cells[0] += 1;
    Map<String, Object> row = new HashMap<>(Map.of("features", cells));
    IntStream.range(0, model.featureNames().length)
        .forEach(f -> row.put(model.featureNames()[f], cells[f]));
    Score score = scorer.score(row);
    Vector vector = Vectors.dense(cells);
    assertThat(List.of(score.logDensity(), score.outlierScore(), score.surprise()))
        .containsExactly(
            model.logDensity(vector), model.outlierScore(vector), model.surprise(vector));
  }

  @Test
  void threadsShareOne() {
    Scorer scorer = Scorer.load(MODEL);
    IntToDoubleFunction surprise =
        i ->
            scorer
                .score(row(i % 2 == 0 ? "months" : "spend", i % 3 == 0 ? null : i % 200))
                .surprise();
    assertThat(IntStream.range(0, 20_000).parallel().mapToDouble(surprise).toArray())
        .containsExactly(IntStream.range(0, 20_000).mapToDouble(surprise).toArray());
  }

  @Test
  void badRowsAreRefusedByTheirField() {
    Scorer scorer = Scorer.load(MODEL);
    assertThatThrownBy(() -> scorer.score(Map.of("plan", "basic")))
        .hasMessageContaining("no field \"region\"");
    assertThatThrownBy(() -> scorer.score(row("spend", "much")))
        .hasMessageContaining("\"spend\" must be a number");
    assertThatThrownBy(() -> scorer.score(row("spend", Double.POSITIVE_INFINITY)))
        .hasMessageContaining("\"spend\" is infinite");
    assertThat(scorer.scoreIfValid(row("spend", Double.POSITIVE_INFINITY))).isEmpty();
  }

  @Test
  void anyDamageToTheFileIsNamed() throws IOException {
    byte[] whole = Files.readAllBytes(MODEL.resolve("scorer.bin"));
    for (int at = 0; at < whole.length; at += at < 20 ? 1 : 37) {
      byte[] changed = whole.clone();
      changed[at] ^= 4;
      for (byte[] damaged : List.of(changed, Arrays.copyOf(whole, at))) {
        assertThatThrownBy(() -> Scorer.load(new ByteArrayInputStream(damaged)))
            .isInstanceOf(IllegalArgumentException.class)
            .hasMessageContaining("damaged");
      }
    }
    assertThatThrownBy(() -> Scorer.load(folder.resolve("nowhere")))
        .hasMessageContaining("does not exist");
    assertThatThrownBy(() -> Scorer.load(folder)).hasMessageContaining("not a saved");
    assertThatThrownBy(() -> Scorer.load(FIXTURES.resolve("format-1/pipeline")))
        .hasMessageContaining("a pipeline");
  }
}
