package robustmix.method;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import robustmix.core.math.Basis;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Covariance;

/**
 * Anderson's acceleration of a fixed point x = G(x): the blend of the last few steps whose residual
 * G(x) − x is least is taken a step further. It costs no pass of its own.
 */
final class Anderson {
  /** Steps remembered: overlapping clusters have about this many slow directions. */
  private static final int MEMORY = 10;

  /** But fewer of large mixtures, so that the history stays within this many numbers. */
  private static final int MOST_VALUES = 1 << 23;

  /**
   * Added to the normal equations, relative to their diagonal, for steps that nearly repeat each
   * other.
   */
  private static final double RIDGE = 1e-8;

  /**
   * A move is at most so many plain steps long at first. That grows with success, and shrinks with
   * failure.
   */
  private static final double FIRST_TRUST = 4;

  private final Coordinates coordinates;
  private final Deque<Point> imageChanges = new ArrayDeque<>();
  private final Deque<Point> residualChanges = new ArrayDeque<>();
  private @Nullable Point image;
  private @Nullable Point residual;
  private double trust = FIRST_TRUST;

  Anderson(Mixture reference) {
    coordinates = new Coordinates(reference);
  }

  /**
   * The changes between steps hold on other rows too, but no step leads from the last one to the
   * next.
   */
  void changeRows() {
    image = null;
    residual = null;
  }

  /** How far a step has moved. */
  double length(Mixture from, Mixture to) {
    return coordinates.of(to).minus(coordinates.of(from)).norm();
  }

  /** Learns from a step. */
  void remember(Mixture from, Mixture to) {
    Point next = coordinates.of(to);
    Point step = next.minus(coordinates.of(from));
    if (image != null && residual != null) {
      imageChanges.add(next.minus(image));
      residualChanges.add(step.minus(residual));
      if (imageChanges.size() > Math.max(2, Math.min(MEMORY, MOST_VALUES / 2 / next.size()))) {
        imageChanges.remove();
        residualChanges.remove();
      }
    }
    image = next;
    residual = step;
  }

  void distrust() {
    trust = Math.max(1, trust / 4);
  }

  /** Where to go in place of the last step's end; empty if that is as good. */
  Optional<Mixture> beyond(Mixture end) {
    if (image == null || residual == null || imageChanges.isEmpty()) {
      return Optional.empty();
    }
    Basis changes = basis(residualChanges);
    Symmetric normal = changes.gram(changes);
    Optional<Covariance> solver =
        Covariance.ifDefinite(normal.plusDiagonal(normal.diagonal().times(RIDGE)));
    if (solver.isEmpty()) {
      return Optional.empty();
    }
    Point move = basis(imageChanges).combine(solver.get().solve(changes.dots(residual))).times(-1);
    // A blend that leads back is heading for a saddle, which the plain steps are slowly leaving.
    // Momentum helps them.
    if (move.plus(residual).dot(residual) < 0) {
      move = imageChanges.getLast();
    }
    double most = trust * residual.norm();
    if (move.norm() >= most) {
      move = move.times(most / move.norm());
      trust *= 2;
    }
    for (int halving = 0; halving < 4; halving++, move = move.times(0.5)) {
      Optional<Mixture> found = coordinates.at(image.plus(move), end);
      if (found.isPresent()) {
        return found;
      }
    }
    return Optional.empty();
  }

  private static Basis basis(Deque<Point> points) {
    List<Point> list = List.copyOf(points);
    return Basis.of(list.get(0).size(), list.size(), list::get);
  }
}
