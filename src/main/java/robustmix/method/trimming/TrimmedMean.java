package robustmix.method.trimming;

import java.util.Iterator;
import robustmix.core.rows.Block;
import robustmix.core.rows.Pass;
import robustmix.core.rows.Rows;
import robustmix.core.rows.Total;

/** The exact weighted mean of one feature, without the lowest share of its values. */
public final class TrimmedMean {
  private TrimmedMean() {}

  public static double of(Rows rows, double trim) {
    double wanted = (1 - trim) * rows.weight();
    Bracket cut = bracket(rows, wanted);
    return rows.aggregate(
            new Total("add up the scores above the quantile", block -> sumAbove(cut, block)))
        / wanted;
  }

  /** The least value among the highest ones of this weight. */
  public static double cut(Rows rows, double wanted) {
    return bracket(rows, wanted).low();
  }

  /** Each pass narrows the range that holds the cut, until that is a single value. */
  private static Bracket bracket(Rows rows, double wanted) {
    Bracket bracket = Bracket.around(0, 1);
    for (int pass = 0; !bracket.isExact(); pass++) {
      Trimmer.checkProgress(pass);
      bracket = rows.aggregate(new Binning(bracket)).narrow(wanted);
    }
    return bracket;
  }

  private record Binning(Bracket bracket) implements Pass<ScoreHistogram> {
    @Override
    public ScoreHistogram over(Iterator<Block> blocks) {
      ScoreHistogram histogram = new ScoreHistogram(bracket);
      blocks.forEachRemaining(block -> histogram.add(block.values(), block));
      return histogram;
    }

    @Override
    public ScoreHistogram merge(ScoreHistogram earlier, ScoreHistogram later) {
      earlier.addAll(later);
      return earlier;
    }

    @Override
    public String description() {
      return "find the quantile of the scores";
    }
  }

  private static double sumAbove(Bracket cut, Block block) {
    double sum = 0;
    for (int i = 0; i < block.rows(); i++) {
      double value = block.get(i, 0);
      sum +=
          value
              * block.weights()[i]
              * (value > cut.high() ? 1 : value == cut.high() ? cut.tieShare() : 0);
    }
    return sum;
  }
}
