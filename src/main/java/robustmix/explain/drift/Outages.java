package robustmix.explain.drift;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import robustmix.error.Words;
import robustmix.fit.Baseline;
import robustmix.fit.CellShares;
import robustmix.fit.ModelValues;

/** The findings on columns that have stopped telling anything: they are missing, or stuck. */
record Outages(ModelValues model, List<String> names) {
  /** Where a model does not know its rows, at most this share is taken to have been so. */
  private static final double ASSUMED = 0.5;

  /** Null for a model of given values, or of a format before 9. */
  private @Nullable CellShares usual() {
    Baseline baseline = model.baseline();
    return baseline == null ? null : baseline.cells();
  }

  private boolean hasRisen(double share, double rows, double earlier) {
    return Finding.evidence(share, rows, Math.min(1, earlier), Comparison.trainingRows(model))
        > Finding.EVIDENCE;
  }

  /** Over all rows, also those that could not be scored. */
  Stream<Finding> ofMissing(Census census) {
    CellShares usual = usual();
    return IntStream.range(0, census.seen > 0 ? model.width() : 0)
        .boxed()
        .flatMap(
            f -> {
              double share = census.missing[f] / census.seen;
              double earlier = usual == null ? ASSUMED : usual.missing().get(f);
              return Stream.of(
                      new Finding(
                          "missing",
                          names.get(f),
                          -1,
                          share,
                          Counts.hasDoubled(share, earlier),
                          "Column \""
                              + names.get(f)
                              + "\" is missing (null or NaN) in "
                              + Finding.percent(share)
                              + " of the rows"
                              + (usual == null
                                  ? "."
                                  : ", against " + Finding.percent(earlier) + " in training.")))
                  .filter(any -> hasRisen(share, census.seen, earlier));
            });
  }

  /** A column is stuck once one value has taken over half of the cells that used to differ. */
  List<Finding> ofStuck(List<double[]> sample) {
    return IntStream.range(0, model.categories().areAll() ? 0 : model.independent().size())
        .mapToObj(f -> ofStuck(f, sample))
        .flatMap(Optional::stream)
        .toList();
  }

  private Optional<Finding> ofStuck(int feature, List<double[]> sample) {
    int position = model.categories().position(model.independent().get(feature));
    double[] cells =
        sample.stream().mapToDouble(row -> row[position]).filter(x -> !Double.isNaN(x)).toArray();
    CellShares usual = usual();
    double earlier = usual == null ? ASSUMED : usual.tied().get(feature);
    return CellShares.mode(cells, i -> 1)
        .filter(mode -> usual == null ? mode.share() == 1 : mode.share() > (1 + earlier) / 2)
        .filter(mode -> hasRisen(mode.share(), cells.length - 1, earlier))
        .map(
            mode ->
                new Finding(
                    "stuck",
                    names.get(position),
                    -1,
                    mode.share(),
                    mode.share() == 1 || mode.share() - earlier >= LevelChanges.CHANGE,
                    "Column \""
                        + names.get(position)
                        + "\" is stuck at one value, "
                        + Words.number(mode.value(), 6)
                        + ", in "
                        + Finding.percent(mode.share())
                        + " of its cells."));
  }
}
