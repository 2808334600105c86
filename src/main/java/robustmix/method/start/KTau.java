package robustmix.method.start;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import robustmix.core.kernel.Loss;
import robustmix.core.math.Point;
import robustmix.core.math.Seeds;
import robustmix.core.rows.LocalRows;
import robustmix.core.rows.Rows;

/**
 * K-Tau centres (Gonzalez, Yohai and Zamar): k-means with the mean squared distance replaced by a
 * τ-scale of the distances, which ignores outliers and is still efficient.
 *
 * @param squaredScale s², which at convergence solves mean ρ₁(r / s) = ½
 * @param criterion τ² = s² mean ρ₂(r / s) before the last step; smaller is better
 */
public record KTau(List<Point> centres, double squaredScale, double criterion) {
  /** The published tuning constants are c₁ = 3 and c₂ = 3 × 2.9987 × p^−0.4647. */
  private static final double TUNING = 3;

  /** Enough for a start to show which optimum it is heading for. */
  private static final int TRIAL_STEPS = 10;

  /** The farthest-first start keeps to this share of the rows, so that it picks no outlier. */
  private static final double DENSE_SHARE = 0.75;

  /** The best of some random starts and one farthest-first start, after a few steps of each. */
  public static KTau search(Neighbourhood space, int k, int randomStarts, long seed) {
    LocalRows rows = space.rows();
    return IntStream.rangeClosed(0, randomStarts)
        .parallel()
        .mapToObj(
            start -> {
              SplittableRandom random = Seeds.stream(seed, start);
              Voronoi cells =
                  start == 0
                      ? Voronoi.farthestFirst(rows, space.denseWeights(DENSE_SHARE), k, random)
                      : Voronoi.of(rows, Voronoi.randomRows(rows, k, random));
              // Near the median distance, u = (r / s)² is 3.25, where ρ₁ is ½.
              return new KTau(cells.centres(), cells.medianSquaredDistance() / 3.25, 0)
                  .iterate(rows, TRIAL_STEPS, 1e-3);
            })
        .min(Comparator.comparingDouble(KTau::criterion))
        .orElseThrow();
  }

  /** Steps until the centres and the scale move by less than a share of the scale. */
  public KTau iterate(Rows rows, int maxSteps, double tolerance) {
    KTau current = this;
    // A scale of zero means that most rows are on the centres already.
    for (int step = 0; step < maxSteps && current.squaredScale > 1e-200; step++) {
      KTau next = current.step(rows);
      boolean settled = next.movement(current) < tolerance;
      current = next;
      if (settled) {
        break;
      }
    }
    return current;
  }

  private double movement(KTau previous) {
    double furthest =
        IntStream.range(0, centres.size())
            .mapToDouble(j -> centres.get(j).minus(previous.centres.get(j)).norm())
            .max()
            .orElseThrow();
    return furthest / Math.sqrt(squaredScale) + Math.abs(squaredScale / previous.squaredScale - 1);
  }

  /** Each centre moves to the mean of its rows under the weights (A ψ₁(v) + B ψ₂(v)) / v. */
  private KTau step(Rows rows) {
    double first = Loss.scale(TUNING);
    double second = Loss.scale(TUNING * 2.9987 * Math.pow(rows.dimension(), -0.4647));
    KTauPass.Both both =
        rows.aggregate(new KTauPass(centres, Point.of(first, second).times(1 / squaredScale)));
    KTauPass.Sums one = both.first();
    KTauPass.Sums two = both.second();
    double a = Math.max(0, 2 * two.loss() - two.influence()) * first;
    double b = one.influence() * second;
    List<Point> moved = new ArrayList<>();
    for (int j = 0; j < centres.size(); j++) {
      double total = a * one.weights().get(j) + b * two.weights().get(j);
      Point pull = one.offsets().get(j).times(a).plus(two.offsets().get(j).times(b));
      moved.add(total > 0 ? centres.get(j).plus(pull.map(sum -> sum / total)) : centres.get(j));
    }
    double scale = squaredScale * 2 * one.loss() / rows.weight();
    return new KTau(moved, scale, scale * two.loss() / rows.weight());
  }
}
