package robustmix.fit;

import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import robustmix.core.category.LevelProfile;
import robustmix.core.math.Point;
import robustmix.core.rows.LocalRows;
import robustmix.model.feature.Binning;

/**
 * How often a table's cells say nothing.
 *
 * @param missing for each feature, the share of all rows that lack it, fitted or not
 * @param tied for each independent feature, the share of its cells that hold its commonest value
 */
public record CellShares(Point missing, Point tied) implements Serializable {
  /** A value, and the share of a column's cells that hold it. */
  public record Mode(double value, double share) {}

  public static CellShares of(Point missing, Data data) {
    LocalRows sample = data.sample().rows();
    Binning binning = data.map().binning();
    LevelProfile levels = data.sample().levels();
    return new CellShares(
        missing,
        binning.merged(
            Point.of(
                sample.dimension(),
                f -> mode(sample.column(f), sample::weight).map(Mode::share).orElse(0.0)),
            c -> levels.part(data.categories().columns().size() + c, levels.overall()).max()));
  }

  /** Empty if all cells are missing. */
  public static Optional<Mode> mode(double[] cells, IntToDoubleFunction weight) {
    Map<Double, Double> counts = new HashMap<>();
    for (int i = 0; i < cells.length; i++) {
      if (!Double.isNaN(cells[i])) {
        counts.merge(cells[i] + 0.0, weight.applyAsDouble(i), Double::sum);
      }
    }
    double all = counts.values().stream().mapToDouble(count -> count).sum();
    return counts.entrySet().stream()
        .max(Map.Entry.comparingByValue())
        .map(each -> new Mode(each.getKey(), Math.min(1, each.getValue() / all)));
  }

  /** Of these rows and later ones, which are this share of both. */
  CellShares plus(CellShares later, double share) {
    return new CellShares(
        missing.times(1 - share).plus(later.missing.times(share)),
        tied.times(1 - share).plus(later.tied.times(share)));
  }
}
