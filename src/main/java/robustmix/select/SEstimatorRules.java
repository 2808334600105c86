package robustmix.select;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import robustmix.feature.Sample;
import robustmix.method.Estimate;
import robustmix.method.sestimator.MScale;
import robustmix.method.sestimator.PublishedStart;
import robustmix.method.sestimator.Reweighting;
import robustmix.method.sestimator.SEstimate;
import robustmix.method.sestimator.SEstimatorMethod;
import robustmix.mixture.BlockScorer;
import robustmix.mixture.FlooredLikelihood;
import robustmix.mixture.Mixture;
import robustmix.mixture.Screening;
import robustmix.rows.Block;
import robustmix.rows.LocalRows;
import robustmix.start.Neighbourhood;
import robustmix.start.SeededStarts;

/** The search of the S-estimator mixture. */
public record SEstimatorRules(boolean refine) implements Rules {
  /** Each of the seeded starts' three metrics with each of their four shares of dense rows. */
  public static final int STARTS = 12;

  /**
   * In the S objective of one row: as if every cluster had 2% more volume. Rounding is far less.
   */
  private static final double CLEARLY_WORSE = 0.02;

  /** In the level of the thinnest clusters: e² = 7 times denser is more than a change of shape. */
  private static final double CLEARLY_TIGHTER = 2;

  @Override
  public int defaultStarts(int k, int dimension) {
    return Rules.affordable(STARTS, 3, k, dimension);
  }

  @Override
  public List<Supplier<Mixture>> starts(Sample sample, int k, int count, long seed) {
    if (!refine) {
      return List.of(
          () -> PublishedStart.of(sample, new Neighbourhood(sample.rows()), k, count, seed));
    }
    SeededStarts seeded = new SeededStarts(sample);
    List<Supplier<Mixture>> starts = new ArrayList<>();
    starts.add(() -> PublishedStart.of(sample, seeded.raw(), k, count / 3, seed));
    starts.addAll(seeded.starts(k, count, seed));
    return starts;
  }

  /** Five steps let a piece cut from the dense rows grow to its cluster's size. */
  @Override
  public List<Round> rounds(int starts) {
    return List.of(new Round(5, 3));
  }

  /**
   * The floored likelihood ranks the candidates, but it would stretch a cluster over adjoining
   * outliers. So none passes the incumbent if it is clearly worse by the S objective, unless it has
   * found another cluster: the S objective breaks down on a cluster that noise outnumbers.
   */
  @Override
  public List<Candidate> rank(Sample sample, List<Candidate> candidates) {
    LocalRows rows = sample.rows();
    Reweighting reweighting = new Reweighting(rows, sample.regulariser());
    List<Mixture> reweighted =
        candidates.parallelStream().map(each -> reweighting.briefly(each.mixture())).toList();
    List<Candidate> ranked =
        new ArrayList<>(
            Rules.byMerit(
                candidates, FlooredLikelihood.merits(rows, reweighted, sample.logVolume())));
    Candidate incumbent = candidates.get(0);
    Screening screening = new Screening(incumbent.mixture());
    if (ranked.indexOf(incumbent) > 0 && screening.clusters().k() == incumbent.mixture().k()) {
      double bar = objective(rows, incumbent.mixture()) - CLEARLY_WORSE;
      Candidate winner =
          ranked.stream()
              .filter(
                  each ->
                      each.equals(incumbent)
                          || findsMore(each.mixture(), incumbent.mixture())
                          || objective(rows, each.mixture()) > bar)
              .findFirst()
              .orElseThrow();
      ranked.remove(winner);
      ranked.add(0, winner);
    }
    return ranked;
  }

  /** A cluster out of the incumbent's reach, or one that the incumbent has spread over noise. */
  private static boolean findsMore(Mixture challenger, Mixture incumbent) {
    if (Screening.floor(challenger) > Screening.floor(incumbent) + CLEARLY_TIGHTER) {
      return true;
    }
    return new Screening(challenger)
        .clusters().components().stream()
            .anyMatch(
                cluster ->
                    IntStream.range(0, incumbent.k())
                        .allMatch(
                            j ->
                                incumbent.get(j).squaredDistance(cluster.mean())
                                    > SEstimate.reach(incumbent, j, 0)));
  }

  /** Σ αⱼ (log αⱼ − ½ log |Σⱼ| − p log sⱼ), with sⱼ the M-scale of cluster j over all rows. */
  private static double objective(LocalRows rows, Mixture mixture) {
    double[][] distances = new double[mixture.k()][rows.length()];
    double[][] posteriors = new double[mixture.k()][rows.length()];
    BlockScorer scorer = new BlockScorer(mixture);
    for (int b = 0; b < rows.blocks().size(); b++) {
      Block block = rows.blocks().get(b);
      int first = b * Block.CAPACITY;
      scorer
          .score(block)
          .shareSoftly(
              block.weights(),
              (j, posterior) -> {
                System.arraycopy(posterior, 0, posteriors[j], first, block.rows());
                System.arraycopy(scorer.distances(j), 0, distances[j], first, block.rows());
              });
    }
    double sum = 0;
    for (int j = 0; j < mixture.k(); j++) {
      double share = Arrays.stream(posteriors[j]).sum() / rows.weight();
      if (share > 0) {
        double scale = MScale.squared(distances[j], posteriors[j], rows.dimension());
        sum +=
            share
                * (mixture.get(j).withWeight(share).height()
                    - rows.dimension() / 2.0 * Math.log(scale));
      }
    }
    return sum;
  }

  @Override
  public List<Supplier<Mixture>> challengers(Sample sample, Sample part, Mixture best, long seed) {
    return refine ? SeededStarts.challengers(sample, part, best, seed) : List.of();
  }

  @Override
  public Estimate explore(Mixture start, Sample sample, double allRows) {
    return new SEstimatorMethod(refine).begin(start, sample);
  }
}
