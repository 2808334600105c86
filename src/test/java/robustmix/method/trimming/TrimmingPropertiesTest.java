package robustmix.method.trimming;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleSupplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.core.math.Eigen;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.core.rows.LocalRows;
import robustmix.core.rows.Rows;
import robustmix.method.Estimate;
import robustmix.method.start.RandomStarts;
import robustmix.method.start.Starts;
import robustmix.method.trimming.Restriction.Kind;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.TClust;
import robustmix.ml.TrimmedGaussianMixture;
import robustmix.ml.TrimmingEstimator;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Covariance;
import robustmix.testing.Engines;
import robustmix.testing.Frames;
import robustmix.testing.Intercepted;
import robustmix.testing.Models;

class TrimmingPropertiesTest {
  private static final Mixture STANDARD =
      Mixture.gaussian(
          List.of(new Component(1, Point.of(0), Covariance.of(Symmetric.identity(1)))));

  @Property(tries = 24, seed = "7")
  void thresholdAndKeptRowsAreThoseOfASort(
      @ForAll @IntRange(min = 0, max = 3) int kind,
      @ForAll @IntRange(min = 0, max = 5) int partitions,
      @ForAll long seed) {
    Random random = new Random(seed);
    int count = partitions == 0 ? 150_000 : 2000; // Too many, in memory, to bring to the driver.
    DoubleSupplier value =
        List.<DoubleSupplier>of(
                random::nextGaussian,
                () -> random.nextInt(3),
                () -> random.nextDouble() < 0.9 ? 1 : 3 * random.nextDouble(),
                () -> Math.pow(10, 30 * random.nextDouble()))
            .get(kind);
    double[][] rows =
        Stream.generate(() -> new double[] {value.getAsDouble()})
            .limit(count)
            .toArray(double[][]::new);
    double[] copies =
        IntStream.range(0, count)
            .boxed()
            .flatMapToDouble(
                i -> DoubleStream.generate(() -> rows[i][0] * rows[i][0]).limit(1 + i % 3))
            .sorted()
            .toArray();
    int wanted = 1 + random.nextInt(copies.length);
    Bracket guess = Bracket.around(-5 * random.nextDouble(), random.nextBoolean() ? 0 : 100);
    Trimmer.Cut cut =
        Engines.with(
            rows,
            i -> 1 + i % 3,
            partitions,
            engine ->
                new Trimmer(STANDARD, false, false)
                    .keep(
                        Intercepted.counted(engine, new AtomicInteger()),
                        wanted,
                        guess,
                        random.nextBoolean()));
    assertThat(cut.threshold())
        .isCloseTo(STANDARD.family().logDensity(copies[wanted - 1]), withinPercentage(1e-12));
    assertThat(cut.kept().weights().sum()).isCloseTo(wanted, within(1e-6));
    assertThat(cut.kept().objective())
        .isCloseTo(
            Arrays.stream(copies).limit(wanted).map(STANDARD.family()::logDensity).sum(),
            withinPercentage(1e-8));
  }

  @ParameterizedTest
  @CsvSource({"false,false", "true,false", "false,true", "true,true"})
  void anIterationTakesAtMostTwoPassesOnceTheThresholdSettles(boolean soft, boolean ties) {
    LocalRows local =
        LocalRows.of(Frames.blobs(200_000, 2, 2, 1))
            .map(row -> ties ? row.map(x -> Math.rint(x / 1.5)) : row);
    Sample sample = Sample.of(local).thin(1000, 1);
    AtomicInteger passes = new AtomicInteger();
    Rows rows = Intercepted.counted(local, passes);
    TrimmingMethod method =
        new TrimmingMethod(0.3, soft, new Restriction(Kind.EIGENVALUE, 12), false);
    Estimate estimate =
        method
            .begin(new Starts(sample, true).allMerged(2, 1, 1).get(0).get(), sample)
            .after(6, rows);
    for (int step = 0; step < 15; step++) {
      passes.set(0);
      estimate = estimate.step(rows).next();
      assertThat(passes.get()).isBetween(1, 2);
    }
  }

  @Test
  void keepsTheRightNumberWhereTheProductRoundsDown() {
    Restriction any = new Restriction(Kind.SHARED, 1);
    assertThat(
            new TrimmingMethod(0.1, true, any, false)
                .countedWeight(LocalRows.of(new double[600][1])))
        .isEqualTo(540);
    assertThat(
            new TrimmingMethod(0.07, true, any, false)
                .countedWeight(LocalRows.of(new double[1000][1])))
        .isEqualTo(930);
    assertThat(
            new TrimmingMethod(0.03, true, any, false)
                .countedWeight(LocalRows.of(new double[271][1])))
        .isEqualTo(262);
  }

  @Property(tries = 100, seed = "8")
  void clippingMeetsTheRatioAndBeatsAGridSearch(
      @ForAll @IntRange(min = 1, max = 4) int k,
      @ForAll @IntRange(min = 1, max = 4) int dimension,
      @ForAll long seed) {
    Random random = new Random(seed);
    double ratio = random.nextInt(4) == 0 ? 1 : Math.exp(5 * random.nextDouble());
    List<Point> values =
        IntStream.range(0, k)
            .mapToObj(
                j ->
                    Point.of(
                        dimension,
                        l ->
                            j > 0 && random.nextInt(6) == 0
                                ? 0
                                : Math.exp(2 * random.nextGaussian())))
            .toList();
    Point counts = Point.of(k, j -> j > 0 && random.nextInt(5) == 0 ? 0 : 1 + random.nextInt(50));
    ToDoubleFunction<List<Point>> misfit =
        clipped ->
            counts.dot(
                Point.of(
                    k,
                    j ->
                        Point.of(
                                dimension,
                                l ->
                                    Math.log(clipped.get(j).get(l))
                                        + values.get(j).get(l) / clipped.get(j).get(l))
                            .sum()));
    List<Point> ours = EigenvalueClip.apply(values, counts, ratio);
    assertThat(ours.stream().mapToDouble(Point::max).max().orElseThrow())
        .isLessThanOrEqualTo(
            ratio * (1 + 1e-12) * ours.stream().mapToDouble(Point::min).min().orElseThrow());
    double searched =
        DoubleStream.iterate(1e-7, m -> m < 1e5, m -> m * 1.02)
            .map(
                m ->
                    misfit.applyAsDouble(
                        values.stream()
                            .map(each -> each.map(value -> Math.max(m, Math.min(ratio * m, value))))
                            .toList()))
            .min()
            .orElseThrow();
    assertThat(misfit.applyAsDouble(ours)).isLessThanOrEqualTo(searched + 1e-9);
  }

  @Property(tries = 80, seed = "9")
  void objectiveNeverFallsAndTheRestrictionAlwaysHolds(
      @ForAll Kind kind, @ForAll boolean soft, @ForAll boolean ties, @ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Sample sample =
        Sample.of(
            LocalRows.of(Frames.blobs(120, 3, 2, seed))
                .map(row -> ties ? row.map(x -> Math.rint(x / 2)) : row));
    double ratio = random.nextDouble(1, 20);
    TrimmingMethod method =
        new TrimmingMethod(
            random.nextDouble(0.4),
            soft,
            new Restriction(kind, ratio),
            !soft && random.nextBoolean());
    Estimate estimate = method.begin(RandomStarts.subsets(sample, 4, random), sample);
    double previous = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < 20; i++) {
      Estimate.Step step = estimate.step(sample.rows());
      assertThat(step.objective()).isGreaterThanOrEqualTo(previous - 1e-7);
      previous = step.objective();
      estimate = step.next();
      List<Covariance> covariances =
          estimate.mixture().components().stream().map(Component::covariance).toList();
      if (kind == Kind.EIGENVALUE || kind == Kind.DETERMINANT) {
        double[] sizes =
            covariances.stream()
                .flatMapToDouble(
                    each ->
                        kind == Kind.EIGENVALUE
                            ? Arrays.stream(Eigen.of(each.matrix()).values().toArray())
                            : DoubleStream.of(Math.exp(each.logDeterminant())))
                .toArray();
        assertThat(Point.of(sizes).max() / Point.of(sizes).min())
            .isLessThanOrEqualTo(ratio * (1 + 1e-9));
      } else {
        assertThat(covariances).containsOnly(covariances.get(0));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"shared", "sharedDiagonal", "sharedSpherical", "full", "tclust"})
  void fewerGrossRowsThanAreTrimmedDoNoHarm(String form) {
    Random random = new Random(1);
    double[][] rows =
        Frames.map(
            Frames.blobs(3000, 2, 3, 1),
            (i, row) -> i < 299 ? random.doubles(2, -1e12, 1e12).toArray() : row);
    TrimmingEstimator<?> estimator =
        form.equals("tclust") ? new TClust() : new TrimmedGaussianMixture().setCovariance(form);
    for (int sampleSize : new int[] {10_000, 1000}) {
      RobustMixtureModel model =
          estimator.setK(3).setTrim(0.1).setSampleSize(sampleSize).fit(Frames.of(rows, 3));
      double third = 1.0 / 3;
      assertThat(Models.parameters(model))
          .containsExactly(
              new double[] {
                third, 0, 0, 1, 0, 0, 1, third, 12, 12, 1, 0, 0, 1, third, 24, 0, 1, 0, 0, 1
              },
              within(0.3));
    }
  }

  @Test
  void newRowsAreTrimmedAlikeAndTheEllipsoidsAllowForTrimming() {
    RobustMixtureModel model =
        new TClust().setTrim(0.25).fit(Frames.of(Frames.blobs(10_000, 2, 2, 1)));
    double[][] fresh = Frames.blobs(50_000, 2, 2, 2);
    assertThat(model.summary().numOutliers()).isEqualTo(2500);
    assertThat(model.covariances()[0].apply(0, 0)).isLessThan(0.65);
    assertThat(Models.outliers(model, fresh).size() / 50_000.0).isCloseTo(0.25, within(0.015));
    assertThat(Models.outliers(model.setOutlierRule("ellipsoid"), fresh).size() / 50_000.0)
        .isBetween(0.0002, 0.004);
  }

  @Test
  void bayesFactorsAreThoseOfRemark3() {
    double[][] rows =
        Frames.map(Frames.blobs(300, 1, 2, 1), (i, row) -> new double[] {row[0] - 8 * (i % 2)});
    RobustMixtureModel model =
        new TClust().setTrim(0.1).setBayesFactorCol("factor").fit(Frames.of(rows));
    for (Row row : model.transform(Frames.of(rows)).collectAsList()) {
      double x = row.<Vector>getAs("features").apply(0);
      Point scores =
          Point.of(
              2,
              j ->
                  Math.log(
                      model.weights()[j]
                          * new NormalDistribution(
                                  null,
                                  model.means()[j].apply(0),
                                  Math.sqrt(model.covariances()[j].apply(0, 0)))
                              .density(x)));
      double expected =
          row.<Boolean>getAs("outlier")
              ? scores.max() - model.trimmingThreshold()
              : scores.min() - scores.max();
      assertThat(row.<Double>getAs("factor")).isCloseTo(expected, within(1e-9)).isNotPositive();
    }
  }

  @Test
  void anEmptyClusterIsKeptAndReported() {
    RobustMixtureModel model =
        new TClust().setK(2).setTrim(0).setRatio(1).fit(Frames.of(Frames.blobs(500, 1, 1, 1)));
    assertThat(model.weights()).containsExactly(1, 0);
    assertThat(model.summary().warnings())
        .anyMatch(warning -> warning.startsWith("Cluster 1 is empty"));
  }
}
