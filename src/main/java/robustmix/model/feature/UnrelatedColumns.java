package robustmix.model.feature;

import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import robustmix.core.math.ChiSquare;
import robustmix.core.math.Point;

/**
 * Finds the columns that are noise. Clusters relate the columns in which they differ, or give a
 * column two humps; so one that has a single hump and is independent of every other shows none.
 */
final class UnrelatedColumns {
  /** Fewer hide no cluster, and may show a rare one that the sample lacks. */
  private static final int FEWEST = 12;

  /** Two columns are compared by a χ² test of their quartiles. */
  private static final int PARTS = 4;

  private static final int FREEDOM = (PARTS - 1) * (PARTS - 1);

  /** Fewer rows would show too few of the relations that there are. */
  private static final int FEWEST_ROWS = 200;

  /** The chance that any two columns of noise are taken to be related. */
  private static final double MISTAKES = 0.05;

  /** A dependence this weak, in χ² for each row, may come from a few stray rows. */
  private static final double SLIGHT = 0.001;

  private UnrelatedColumns() {}

  /** None unless there are many, and some others. */
  static IntStream among(int[] features, Sample sample) {
    int count = features.length;
    int rows = sample.rows().length();
    if (count <= FEWEST || rows < FEWEST_ROWS) {
      return IntStream.empty();
    }
    List<long[][]> parts =
        Arrays.stream(features)
            .parallel()
            .mapToObj(f -> parts(sample.rows().column(f), sample.columns().get(f)))
            .toList();
    List<Point> tests =
        IntStream.range(0, count)
            .parallel()
            .mapToObj(f -> Point.of(f, g -> excess(parts.get(f), parts.get(g))))
            .toList();
    double limit = limit(count * count / 2.0, rows);
    BitSet related = new BitSet();
    for (int f = 0; f < count; f++) {
      for (int g = 0; g < f; g++) {
        if (tests.get(f).get(g) > limit) {
          related.set(f);
          related.set(g);
        }
      }
    }
    if (count - related.cardinality() < FEWEST) {
      return IntStream.empty();
    }
    Arrays.stream(BimodalColumns.columns(sample))
        .map(f -> Arrays.binarySearch(features, f))
        .filter(f -> f >= 0)
        .forEach(related::set);
    int[] others = IntStream.range(0, count).filter(f -> !related.get(f)).toArray();
    if (related.isEmpty() || others.length < FEWEST) {
      return IntStream.empty();
    }
    // Many columns that each differ a little between the clusters show only together.
    DoubleSummaryStatistics together =
        Arrays.stream(others)
            .boxed()
            .flatMapToDouble(
                f -> Arrays.stream(others).filter(g -> g < f).mapToDouble(tests.get(f)::get))
            .summaryStatistics();
    return together.getAverage()
            > SLIGHT * rows + 4 * Math.sqrt(2.0 * FREEDOM / together.getCount())
        ? IntStream.empty()
        : Arrays.stream(others).map(f -> features[f]);
  }

  /** Whether a column is independent of all others. */
  static boolean isAlone(int feature, Sample sample) {
    IntFunction<long[][]> parts = f -> parts(sample.rows().column(f), sample.columns().get(f));
    long[][] own = parts.apply(feature);
    double limit = limit(sample.dimension(), sample.rows().length());
    return IntStream.range(0, sample.dimension())
        .allMatch(f -> f == feature || excess(own, parts.apply(f)) <= limit);
  }

  /** The excess that shows a relation, among so many tests. */
  private static double limit(double tests, int rows) {
    return ChiSquare.quantile(FREEDOM, 1 - MISTAKES / tests) - FREEDOM + SLIGHT * rows;
  }

  /** For each part, a bit for each row in it. Stray values, which come together, are in none. */
  private static long[][] parts(double[] cells, ColumnProfile column) {
    double[] usual =
        Arrays.stream(cells)
            .filter(
                cell -> Math.abs(cell - column.median()) < BinChoice.DEVIATIONS * column.breadth())
            .sorted()
            .toArray();
    long[][] parts = new long[PARTS][cells.length / Long.SIZE + 1];
    for (int i = 0; usual.length > 0 && i < cells.length; i++) {
      int part = 0;
      while (part < PARTS - 1 && cells[i] > usual[(part + 1) * usual.length / PARTS]) {
        part++;
      }
      boolean within = cells[i] >= usual[0] && cells[i] <= usual[usual.length - 1];
      parts[part][i / Long.SIZE] |= within ? 1L << (i % Long.SIZE) : 0;
    }
    return parts;
  }

  /** Pearson's χ², less what chance gives it. */
  private static double excess(long[][] one, long[][] other) {
    double[][] table = new double[PARTS][PARTS];
    double[] lines = new double[PARTS];
    double[] columns = new double[PARTS];
    for (int a = 0; a < PARTS; a++) {
      for (int b = 0; b < PARTS; b++) {
        int both = 0;
        for (int word = 0; word < one[a].length; word++) {
          both += Long.bitCount(one[a][word] & other[b][word]);
        }
        table[a][b] = both;
        lines[a] += both;
        columns[b] += both;
      }
    }
    double total = Point.of(lines).sum();
    double sum = 0;
    for (int a = 0; a < PARTS; a++) {
      for (int b = 0; b < PARTS; b++) {
        double due = lines[a] * columns[b] / total;
        sum += due > 0 ? (table[a][b] - due) * (table[a][b] - due) / due : 0;
      }
    }
    return sum
        - (Point.of(lines).map(Math::signum).sum() - 1)
            * (Point.of(columns).map(Math::signum).sum() - 1);
  }
}
