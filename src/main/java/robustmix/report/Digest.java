package robustmix.report;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import robustmix.math.Point;
import robustmix.math.Seeds;
import robustmix.ml.RobustMixtureModel;
import robustmix.spark.Columns;
import robustmix.spark.Features;
import robustmix.spark.Jobs;

/**
 * All that the report needs of the rows, from one pass: counts, histograms and a few whole rows.
 */
final class Digest implements Serializable {
  private static final long serialVersionUID = 1L;

  /** About 80 bytes of SVG each, and as many as a chart can show. */
  private static final int SAMPLE = 3000;

  private static final int WORST = 15;
  static final int BINS = 40;

  /**
   * The histogram of distances ends at this multiple of the cut-off; its last bin takes the rest.
   */
  static final double DISTANCE_RANGE = 2.5;

  /**
   * A scored row.
   *
   * @param index its position in the input, from 0
   * @param uncertainty 1 less its greatest probability
   * @param rank random; the sample is the rows of least rank
   */
  record Scored(
      long index,
      Point features,
      int cluster,
      boolean outlier,
      double distance,
      double uncertainty,
      long rank)
      implements Serializable {
    Scored after(long rows) {
      return new Scored(index + rows, features, cluster, outlier, distance, uncertainty, rank);
    }
  }

  final long[] sizes;
  final long[] outliers;
  final long[] uncertainties = new long[BINS];
  final long[] regularDistances = new long[BINS];
  final long[] outlierDistances = new long[BINS];
  List<Scored> sample = List.of();
  List<Scored> worst = List.of();
  long rows;

  private Digest(int k) {
    sizes = new long[k];
    outliers = new long[k];
  }

  static Digest of(RobustMixtureModel model, Dataset<?> data) {
    RobustMixtureModel scorer =
        model
            .copy(ParamMap.empty())
            .setFeaturesCol("features")
            .setHandleInvalid("keep")
            .setPredictionCol("prediction")
            .setProbabilityCol("probability")
            .setOutlierCol("outlier")
            .setDistanceCol("distance")
            .setLogDensityCol("")
            .setBayesFactorCol("")
            .setOutlierScoreCol("");
    Column features = Columns.named(Features.of(data.schema(), model.getFeaturesCol()).column());
    JavaRDD<Row> scored = scorer.transform(data.select(features.as("features"))).javaRDD();
    int k = model.getK();
    double cutOff = cutOff(model);
    return scored.getNumPartitions() == 0
        ? new Digest(k)
        : Jobs.described(
            scored.context(),
            "summarise the rows for the report",
            () -> Jobs.reduce(scored, rows -> over(rows, k, cutOff), Digest::plus, 2));
  }

  /** The ellipsoid of the largest cluster; only a trimmed fit's clusters have different ones. */
  static double cutOff(RobustMixtureModel model) {
    return model.outlierRadii()[0];
  }

  private static Digest over(Iterator<Row> rows, int k, double cutOff) {
    Digest digest = new Digest(k);
    PriorityQueue<Scored> drawn =
        new PriorityQueue<>(Comparator.comparingLong(Scored::rank).reversed());
    PriorityQueue<Scored> worst = new PriorityQueue<>(Comparator.comparingDouble(Scored::distance));
    for (; rows.hasNext(); digest.rows++) {
      Row row = rows.next();
      if (!row.isNullAt(1)) {
        Scored scored = scored(row, digest.rows);
        digest.count(scored, cutOff);
        keep(drawn, scored, SAMPLE);
        if (scored.outlier) {
          keep(worst, scored, WORST);
        }
      }
    }
    digest.keepBest(drawn.stream(), worst.stream());
    return digest;
  }

  private static void keep(PriorityQueue<Scored> kept, Scored row, int limit) {
    if (kept.size() < limit
        || Objects.requireNonNull(kept.comparator()).compare(row, kept.element()) > 0) {
      kept.add(row);
      if (kept.size() > limit) {
        kept.remove();
      }
    }
  }

  private static Scored scored(Row row, long index) {
    double[] values =
        row.get(0) instanceof Vector vector
            ? vector.toArray()
            : row.<Number>getList(0).stream().mapToDouble(Number::doubleValue).toArray();
    Vector probabilities = row.getAs(2);
    return new Scored(
        index,
        Point.of(values),
        row.getInt(1),
        row.getBoolean(3),
        row.getDouble(4),
        1 - probabilities.apply(row.getInt(1)),
        Seeds.mix(TaskContext.getPartitionId(), index));
  }

  private void count(Scored row, double cutOff) {
    sizes[row.cluster]++;
    int bin = (int) Math.min(BINS - 1, row.distance / cutOff / DISTANCE_RANGE * BINS);
    if (row.outlier) {
      outliers[row.cluster]++;
      outlierDistances[bin]++;
    } else {
      regularDistances[bin]++;
      uncertainties[(int) Math.min(BINS - 1, row.uncertainty * BINS)]++;
    }
  }

  private Digest plus(Digest later) {
    add(sizes, later.sizes);
    add(outliers, later.outliers);
    add(uncertainties, later.uncertainties);
    add(regularDistances, later.regularDistances);
    add(outlierDistances, later.outlierDistances);
    keepBest(
        Stream.concat(sample.stream(), later.sample.stream().map(row -> row.after(rows))),
        Stream.concat(worst.stream(), later.worst.stream().map(row -> row.after(rows))));
    rows += later.rows;
    return this;
  }

  private void keepBest(Stream<Scored> drawn, Stream<Scored> outlying) {
    sample = drawn.sorted(Comparator.comparingLong(Scored::rank)).limit(SAMPLE).toList();
    worst =
        outlying
            .sorted(Comparator.comparingDouble(Scored::distance).reversed())
            .limit(WORST)
            .toList();
  }

  private static void add(long[] sums, long[] more) {
    Arrays.setAll(sums, i -> sums[i] + more[i]);
  }
}
