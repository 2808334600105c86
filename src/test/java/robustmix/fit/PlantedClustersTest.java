package robustmix.fit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.RobustClusteringEvaluator;
import robustmix.ml.RobustMixtureModel;
import robustmix.testing.Frames;

/** Three planted clusters among strays are found, whatever else the rows and the fit have. */
class PlantedClustersTest {
  enum With {
    LEVELS(1),
    MISSING_CELLS(2),
    WEIGHTS(4),
    ANY_SHAPE(8),
    WIDE_ROWS(7),
    INITIAL_MODEL(11),
    UPDATE(13);

    /** The bits of a case's number whose parity decides whether it has this. */
    final int mask;

    With(int mask) {
      this.mask = mask;
    }
  }

  /** An orthogonal array: any three of the seven meet in each of their eight combinations. */
  static Stream<Arguments> cases() {
    return IntStream.range(0, 16)
        .mapToObj(
            seed -> {
              Set<With> with = EnumSet.allOf(With.class);
              with.removeIf(each -> Integer.bitCount(seed & each.mask) % 2 == 1);
              return Arguments.of(with, seed);
            });
  }

  private static List<String> numbers(Set<With> with) {
    return IntStream.range(0, with.contains(With.WIDE_ROWS) ? 70 : 3)
        .mapToObj(f -> "x" + f)
        .toList();
  }

  /** Where other shapes can be found, the first cluster is a ring around the second. */
  private static Dataset<Row> rows(Set<With> with, long seed) {
    Random random = new Random(seed);
    List<String> numbers = numbers(with);
    boolean ring = with.contains(With.ANY_SHAPE) && !with.contains(With.WIDE_ROWS);
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < 1000; i++) {
      int label = i % 50 == 0 ? 0 : 1 + i % 3;
      double angle = random.nextDouble(2 * Math.PI);
      double[] centre =
          label == 3
              ? new double[] {30, 30}
              : label == 2
                  ? new double[] {0, 0}
                  : ring
                      ? new double[] {14 * Math.cos(angle), 14 * Math.sin(angle)}
                      : new double[] {-14, 14};
      List<Object> cells = new ArrayList<>();
      for (int f = 0; f < numbers.size(); f++) {
        double value =
            label == 0
                ? random.nextDouble(-60, 60)
                : random.nextGaussian() + (f == 2 ? 0 : centre[f % 2]);
        cells.add(
            with.contains(With.MISSING_CELLS) && random.nextInt(15) == 0 && f > 1 ? null : value);
      }
      cells.add("level " + (random.nextInt(5) < 3 ? label : random.nextInt(4)));
      cells.add(random.nextDouble(0.3, 1.7));
      cells.add(label);
      rows.add(RowFactory.create(cells.toArray()));
    }
    StructType schema = new StructType();
    for (String name : numbers) {
      schema = schema.add(name, "double");
    }
    return Frames.frame(
        schema.add("kind", "string").add("weight", "double").add("label", "int"), rows, 2);
  }

  private static AdaptiveMixture estimator(Set<With> with) {
    List<String> columns = new ArrayList<>(numbers(with));
    if (with.contains(With.LEVELS)) {
      columns.add("kind");
    }
    return new AdaptiveMixture()
        .setInputCols(columns.toArray(String[]::new))
        .setHandleInvalid("marginalize")
        .setWeightCol(with.contains(With.WEIGHTS) ? "weight" : "")
        .setClusterShape(with.contains(With.ANY_SHAPE) ? "any" : "elliptical");
  }

  @ParameterizedTest
  @MethodSource("cases")
  @Tag("long")
  void theyAreFound(Set<With> with, int seed) {
    RobustMixtureModel model = estimator(with).setMaxK(5).setSeed(seed).fit(rows(with, seed));
    if (with.contains(With.INITIAL_MODEL)) {
      model = estimator(with).setInitialModel(model).fit(rows(with, seed + 100));
    }
    if (with.contains(With.UPDATE)) {
      model = model.update(rows(with, seed + 200));
    }
    Dataset<Row> scored = model.transform(rows(with, seed + 300));
    assertThat(model.getK()).isEqualTo(3);
    assertThat(
            new RobustClusteringEvaluator()
                .setMetricName("adjustedRand")
                .evaluate(scored.filter("label > 0")))
        .isGreaterThan(0.97);
    assertThat(scored.filter("label = 0 and not outlier").count()).as("of 20 strays").isLessThan(3);
    assertThat(scored.filter("label > 0 and outlier").count()).as("of 980").isLessThan(30);
  }
}
