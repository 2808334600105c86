package robustmix.method.start;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import robustmix.core.rows.LocalRows;
import robustmix.core.rows.Thinning;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Mixture;

/**
 * Genie (Gagolewski, Bartoszuk and Cena): single linkage that must merge a smallest cluster while
 * the sizes are very unequal, so that outliers do not end as clusters of their own.
 */
public final class Genie {
  /** The published limit on the Gini index of the cluster sizes. */
  private static final double GINI_LIMIT = 0.3;

  private record Edge(int from, int to, double squaredLength) {}

  private Genie() {}

  /** Its time grows as the square of the rows, so the sample should be small. */
  public static Mixture start(Sample sample, int k) {
    LocalRows rows = Thinning.resample(sample.rows(), sample.rows().length());
    int[] labels = labels(rows, k);
    return Mixture.gaussian(
        Arrays.stream(labels)
            .distinct()
            .mapToObj(
                label ->
                    RandomStarts.innerHalf(
                        rows.where(i -> labels[i] == label), sample.regulariser()))
            .toList());
  }

  /** For each row, the index of one row of its cluster. Weights are not read. */
  static int[] labels(LocalRows rows, int k) {
    int count = rows.length();
    int[] labels = IntStream.range(0, count).toArray();
    int[] sizes = new int[count];
    Arrays.fill(sizes, 1);
    List<Edge> edges = spanningTree(rows);
    long differences = 0; // The sum of |size − size| over all pairs of clusters.
    for (int clusters = count; clusters > k; clusters--) {
      boolean unequal = differences > GINI_LIMIT * (clusters - 1) * count;
      int least = Arrays.stream(sizes).filter(size -> size > 0).min().orElseThrow();
      int next = 0;
      while (unequal
          && Math.min(sizes[labels[edges.get(next).from]], sizes[labels[edges.get(next).to]])
              > least) {
        next++;
      }
      Edge edge = edges.remove(next);
      int kept = labels[edge.from];
      int gone = labels[edge.to];
      int a = sizes[kept];
      int b = sizes[gone];
      sizes[kept] = 0;
      sizes[gone] = 0;
      differences -= Math.abs(a - b);
      for (int size : sizes) {
        differences +=
            size == 0 ? 0 : Math.abs(a + b - size) - Math.abs(a - size) - Math.abs(b - size);
      }
      sizes[kept] = a + b;
      for (int i = 0; i < count; i++) {
        labels[i] = labels[i] == gone ? kept : labels[i];
      }
    }
    return labels;
  }

  /** Prim's algorithm; the edges come shortest first. */
  private static List<Edge> spanningTree(LocalRows rows) {
    int count = rows.length();
    double[] reach = new double[count];
    Arrays.fill(reach, Double.POSITIVE_INFINITY);
    int[] link = new int[count];
    boolean[] joined = new boolean[count];
    List<Edge> edges = new ArrayList<>();
    for (int last = 0; edges.size() < count - 1; ) {
      joined[last] = true;
      double[] distances = rows.squaredDistances(rows.point(last));
      int nearest = -1;
      for (int i = 0; i < count; i++) {
        if (!joined[i]) {
          if (distances[i] < reach[i]) {
            reach[i] = distances[i];
            link[i] = last;
          }
          nearest = nearest < 0 || reach[i] < reach[nearest] ? i : nearest;
        }
      }
      edges.add(new Edge(link[nearest], nearest, reach[nearest]));
      last = nearest;
    }
    edges.sort(Comparator.comparingDouble(Edge::squaredLength));
    return edges;
  }
}
