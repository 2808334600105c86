package robustmix.core.category;

import java.util.stream.IntStream;
import robustmix.core.math.Point;

/**
 * The levels as starts see them: the commonest of a category, and of an amount only whether it is
 * there and how large. A piece has too few rows for more. They are numbered through, as levels are.
 */
public final class States {
  private final int[] ofLevel;
  private final LevelProfile profile;

  public States(LevelProfile levels) {
    int[] starts = new int[levels.columns() + 1];
    ofLevel = new int[levels.overall().size()];
    for (int c = 0; c < levels.columns(); c++) {
      starts[c + 1] = starts[c];
      for (int l : levels.levelsOf(c).toArray()) {
        int own = levels.terms().get(c).state(l - levels.starts()[c]);
        ofLevel[l] = own < 0 ? -1 : starts[c] + own;
        starts[c + 1] = Math.max(starts[c + 1], ofLevel[l] + 1);
      }
    }
    Point overall = sums(levels.overall(), starts[levels.columns()]);
    LevelProfile bare = LevelProfile.nominal(starts, overall, levels.powers());
    profile = LevelProfile.nominal(starts, bare.normalised(overall), levels.powers());
  }

  /** With a level for each state. */
  public LevelProfile profile() {
    return profile;
  }

  /** The number of columns that have any. */
  public long columns() {
    return IntStream.range(0, profile.columns()).filter(c -> profile.size(c) > 0).count();
  }

  /** A level without a state is a missing cell. */
  public int[] of(int[] codes) {
    int[] states = new int[codes.length];
    for (int c = 0; c < codes.length; c++) {
      int own = codes[c] < ofLevel.length ? ofLevel[codes[c]] : -1;
      states[c] = own < 0 ? profile.overall().size() : own;
    }
    return states;
  }

  /** From the counts of the levels. */
  public Point counts(Point levels) {
    return sums(levels, profile.overall().size());
  }

  private Point sums(Point levels, int states) {
    double[] sums = new double[states];
    for (int l = 0; l < ofLevel.length; l++) {
      if (ofLevel[l] >= 0) {
        sums[ofLevel[l]] += levels.get(l);
      }
    }
    return Point.of(sums);
  }

  /**
   * Of the levels' counts under their own shares, with one row borrowed, over that under the
   * overall.
   */
  public double logLikelihood(Point levels) {
    Point counts = counts(levels);
    Point overall = profile.overall();
    Point shares = profile.normalised(overall.plus(counts));
    Point tilts = Point.of(shares.size(), s -> Math.log(shares.get(s) / overall.get(s)));
    return tilts.times(profile.spread(profile.powers()::get)).dot(counts);
  }
}
