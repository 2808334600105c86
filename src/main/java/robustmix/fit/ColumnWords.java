package robustmix.fit;

import java.util.ArrayList;
import java.util.List;
import robustmix.core.category.Levels;
import robustmix.error.Words;
import robustmix.model.feature.Binning;
import robustmix.model.feature.Bins;
import robustmix.model.feature.FeatureMap;
import robustmix.model.feature.Warp;
import robustmix.model.feature.Warps;

/** Says how a fit has taken each column that is more than a measurement as it stands. */
final class ColumnWords {
  private ColumnWords() {}

  /**
   * The numbers in their order, the categories, and last the unrelated numbers. The levels are any
   * cluster's.
   */
  static List<String> of(Data data, Warps warps, Levels levels) {
    FeatureMap map = data.map();
    Binning binning = map.binning();
    Warps all = binning.widened(warps);
    List<String> words = new ArrayList<>();
    List<String> unrelated = new ArrayList<>();
    List<String> related = new ArrayList<>();
    for (int f = 0; f < map.subspace().independent().size() && !data.categories().areAll(); f++) {
      int feature = map.subspace().independent().get(f);
      String name = map.names().get(feature);
      int column = binning.column(f);
      Bins.Layout bins = column < 0 ? null : binning.columns().get(column).layout();
      Warp warp = all.columns().get(f);
      if (bins == null && map.dates().has(feature)) {
        words.add(name + " as a date");
      } else if (!warp.isNone()) {
        words.add(name + " " + warp.inWords());
      } else if (bins != null && bins.kind() != Bins.Kind.UNRELATED) {
        words.add(name + " " + inWords(bins));
      }
      boolean same =
          bins != null
              && bins.kind() == Bins.Kind.UNRELATED
              && Double.isInfinite(
                  levels.strengths().get(data.categories().columns().size() + column));
      (same ? unrelated : related).add(name);
    }
    data.categories().columns().stream()
        .filter(column -> !column.levels().isEmpty())
        .forEach(column -> words.add(column.name() + " as a category"));
    if (!unrelated.isEmpty()) {
      words.add(
          "of the numbers, only "
              + Words.list(related)
              + " may tell clusters apart, and "
              + Words.count(unrelated.size(), "other")
              + " count only for outliers");
    }
    return words;
  }

  private static String inWords(Bins.Layout bins) {
    return switch (bins.kind()) {
      case FLAG -> "as a flag";
      case AMOUNT ->
          "as "
              + (bins.whole() ? "a count or amount" : "an amount")
              + " that is often "
              + (bins.origin() == 0 ? "zero" : Words.number(bins.origin(), 6));
      default -> "as derived from other columns, without a say";
    };
  }
}
