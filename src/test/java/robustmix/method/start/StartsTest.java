package robustmix.method.start;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import robustmix.core.math.Point;
import robustmix.core.rows.LocalRows;
import robustmix.testing.Engines;
import robustmix.testing.Frames;
import robustmix.testing.Reference;

class StartsTest {
  static Stream<JsonNode> references() {
    return Reference.cases("kTau");
  }

  @ParameterizedTest
  @MethodSource("references")
  void kTauMeetsTheReferenceInMemoryAndThroughSpark(JsonNode reference) {
    double[][] rows = Reference.rows(reference);
    KTau start = KTau.search(new Neighbourhood(LocalRows.of(rows)), 3, 12, 1);
    for (int partitions : Engines.PARTITIONS) {
      List<Point> centres =
          Engines.with(
              rows, i -> 1, partitions, engine -> start.iterate(engine, 200, 1e-7).centres());
      for (JsonNode centre : reference.get("centers")) {
        Point expected = Point.of(Reference.flat(centre));
        assertThat(
                centres.stream()
                    .mapToDouble(each -> each.minus(expected).map(Math::abs).max())
                    .min()
                    .orElseThrow())
            .isLessThan(1e-3);
      }
    }
  }

  @Test
  void genieGivesNoClusterToAnOutlierAsSingleLinkageWould() {
    double[][] rows =
        Frames.map(
            Frames.blobs(201, 2, 2, 1), (i, row) -> i == 200 ? new double[] {-90, -90} : row);
    int[] labels = Genie.labels(LocalRows.of(rows), 2);
    assertThat(labels[0]).isNotEqualTo(labels[1]);
    assertThat(IntStream.range(0, 201)).allMatch(i -> labels[i] == labels[i % 2]);
  }
}
