package robustmix.model.feature;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class LabelsTest {
  private static Arguments column(String name, String kind, ToDoubleFunction<Random> value) {
    return arguments(name, kind, value);
  }

  private static double whole(Random random, double median, double spread) {
    return Math.rint(median * Math.exp(spread * random.nextGaussian()));
  }

  static Stream<Arguments> columns() {
    return Stream.of(
        column("Mobile", "phone numbers", r -> r.nextLong(7_100_000_000L, 7_999_999_999L)),
        column("billingZip", "postal codes", r -> r.nextInt(1001, 99950)),
        column("PLZ", "postal codes", r -> 1010 + 10 * r.nextInt(23)),
        column("c1", "dates or times", r -> r.nextLong(1_600_000_000L, 1_700_000_000L)),
        column("c2", "dates or times", r -> r.nextLong(1_600_000_000_000L, 1_700_000_000_000L)),
        column("c3", "dates or times", r -> 2023_00_00 + 100 * r.nextInt(1, 13) + r.nextInt(1, 29)),
        column("c4", "an identifier or a code", r -> r.nextInt(10_000, 99_999)),
        column("c5", "an identifier or a code", r -> 4_155_550_000L + r.nextInt(200)),
        column("account", "an identifier or a code", r -> whole(r, 4_000_000, 0.2)),
        column("invoice no", "an identifier or a code", r -> r.nextInt(900)),
        column("phone", "", r -> whole(r, 200, 0.5)),
        column("phone_price", "", r -> whole(r, 4_000_000, 0.2)),
        column("created", "", r -> r.nextInt(40)),
        column("account", "", r -> whole(r, 50_000, 1.5)),
        column("lines of code", "", r -> whole(r, 900, 1)),
        column("revenue", "", r -> whole(r, 1.4e9, 0.1)),
        column("northing", "", r -> r.nextInt(5_100_000, 5_200_000)),
        column("c6", "", r -> whole(r, 50_000, 0.2)),
        column("c7", "", r -> 1000 * r.nextInt(10, 99)),
        column("c8", "", r -> r.nextDouble(10_000, 99_999)));
  }

  @ParameterizedTest
  @MethodSource("columns")
  void labelsAreToldFromMeasurementsByNamesAndValues(
      String name, String kind, ToDoubleFunction<Random> value) {
    for (int seed = 1; seed <= 10; seed++) {
      Random random = new Random(seed);
      NumberSurvey whole = new NumberSurvey();
      for (int part = 0; part < seed; part++) {
        NumberSurvey survey = new NumberSurvey();
        IntStream.range(0, 150).forEach(i -> survey.add(value.applyAsDouble(random)));
        whole.plus(survey);
      }
      assertThat(Labels.kind(name, whole).orElse("")).as("seed %d", seed).isEqualTo(kind);
    }
  }
}
