package robustmix.search.union;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import robustmix.core.math.Point;
import robustmix.core.threads.Parallel;
import robustmix.method.em.EmOptions;
import robustmix.method.em.Filling;
import robustmix.method.em.NoisyMixture;
import robustmix.method.start.Starts;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;

/** Covers a sample with small Gaussian pieces, and leaves the strays to the noise. */
public final class Tiling {
  /** Enough for a spiral of several turns. A pass costs by the pieces near a row. */
  private static final int MOST = 64;

  /** n rows get about so many times √n pieces. */
  private static final double FINENESS = 1.2;

  /** Cells are cut among about so many rows. */
  private static final int PART_ROWS = 3000;

  /** Rounds of so many EM steps. More would only trade rows between neighbours. */
  private static final int ROUNDS = 3;

  /** A piece with fewer rows holds strays. */
  private static final int FEWEST = 8;

  private Tiling() {}

  /** For eight pieces, with which a ring can just be followed. */
  public static int fewestRows(int dimension) {
    return 8 * rowsOfAPiece(dimension);
  }

  private static int rowsOfAPiece(int dimension) {
    return FEWEST + 2 * dimension;
  }

  /** The likelier of two: cut in standardised columns, and in the user's units. */
  public static NoisyMixture of(Sample sample, EmOptions options, long seed) {
    int rows = sample.rows().length();
    int count =
        (int)
            Math.max(
                2,
                Math.min(
                    Math.min(MOST, FINENESS * Math.sqrt(rows)),
                    (double) rows / rowsOfAPiece(sample.dimension())));
    Sample part = Filling.drawn(sample.thin(PART_ROWS, seed), seed);
    List<Point> scales =
        List.of(
            sample.breadths().map(breadth -> 1 / breadth), Point.of(sample.dimension(), f -> 1));
    return Parallel.map(
            List.of(0, 1), m -> settled(Starts.tiles(part, count, scales.get(m)), sample, options))
        .stream()
        .max(Comparator.comparingDouble(each -> each.review(sample).logLikelihood()))
        .orElseThrow();
  }

  private static NoisyMixture settled(Mixture start, Sample sample, EmOptions options) {
    NoisyMixture fit = NoisyMixture.from(start, options, sample).withCloseNoise(sample);
    for (int round = 0; round < ROUNDS; round++) {
      fit = withoutStrays(fit.advanced(sample, ROUNDS), sample);
    }
    return fit.advanced(sample, 0);
  }

  private static NoisyMixture withoutStrays(NoisyMixture fit, Sample sample) {
    Mixture pieces = fit.clusters();

    List<Component> kept =
        pieces.components().stream()
            .filter(each -> each.weight() * sample.rows().count() >= FEWEST)
            .toList();
    if (kept.isEmpty() || kept.size() == pieces.k()) {
      return fit;
    }
    double lost = 1 - kept.stream().mapToDouble(Component::weight).sum();
    return new NoisyMixture(
        Mixture.of(pieces.family(), kept),
        fit.options().noise()
            ? fit.noise().withWeight(1 - (1 - fit.noise().weight()) * (1 - lost))
            : fit.noise(),
        fit.form(),
        Collections.nCopies(kept.size() + 1, Point.zero(sample.dimension())),
        fit.options());
  }
}
