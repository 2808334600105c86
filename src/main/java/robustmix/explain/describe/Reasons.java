package robustmix.explain.describe;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import robustmix.core.category.Categories;
import robustmix.core.category.Category;
import robustmix.core.category.Levels;
import robustmix.core.math.Point;
import robustmix.error.Words;
import robustmix.fit.Limits;
import robustmix.fit.ModelValues;
import robustmix.model.mixture.ModelScorer;
import robustmix.model.mixture.Surprise;

/** Says why a row is an outlier: its oddest cells are taken out until it no longer is one. */
public final class Reasons {
  private static final int FEATURES = 3;

  /** A clump's value that is so many times the expected one may be in another unit. */
  private static final double FACTOR = 3;

  private static final ModelScorer.Extras ODDEST = ModelScorer.Extras.only(Surprise.UNSCALED);

  private final Described subject;

  /** Of the rows around it; null if they are not known. */
  private final @Nullable Profiles profiles;

  Reasons(Described subject, @Nullable Profiles profiles) {
    this.subject = subject;
    this.profiles = profiles;
  }

  /** For a row by itself, which the model can score. The names are of all features. */
  public static String of(ModelValues model, ModelScorer scorer, List<String> names, Point row) {
    Reasons reasons = new Reasons(new Described(model, scorer, names, List.of()), null);
    double[] cells = row.map(Limits::tamed).toArray();
    return reasons.of(row, reasons.cause(cells, scorer.score(cells, ODDEST).oddest()), false);
  }

  private String shown(int feature, double value) {
    return profiles != null
        ? profiles.shown(feature, value)
        : subject.dates().shown(feature, value, 0).orElseGet(() -> Words.number(value, 3));
  }

  /** A foreign level without which a row is regular explains it best; else its oddest cell. */
  int cause(double[] row, int oddest) {
    ModelScorer scorer = subject.scorer();
    Categories categories = subject.model().categories();
    int[] codes = categories.codes(row);
    List<Levels> clusters = subject.model().clustering().mixture().levels();
    return IntStream.range(0, codes.length)
        .filter(c -> clusters.stream().anyMatch(own -> own.isForeign(codes[c])))
        .map(c -> categories.columns().get(c).position())
        .filter(
            f -> {
              double[] rest = row.clone();
              rest[f] = Double.NaN;
              return scorer.canScore(rest)
                  && !scorer.score(rest, ModelScorer.Extras.NONE).prediction().outlier();
            })
        .findFirst()
        .orElse(oddest);
  }

  /** The first feature is named in any case. The row may be the middle of a clump. */
  String of(Point row, int first, boolean clump) {
    ModelScorer scorer = subject.scorer();
    double[] rest = row.map(Limits::tamed).toArray();
    int cluster = scorer.score(rest, ModelScorer.Extras.NONE).prediction().cluster();
    List<Integer> odd = new ArrayList<>();
    int next = first;
    while (next >= 0 && odd.size() < FEATURES) {
      odd.add(next);
      rest[next] = Double.NaN;
      ModelScorer.Result left = scorer.canScore(rest) ? scorer.score(rest, ODDEST) : null;
      next =
          left != null && left.prediction().outlier() && !Double.isNaN(rest[left.oddest()])
              ? left.oddest()
              : -1;
    }
    Point imputed =
        scorer.canScore(rest) ? scorer.score(rest, ModelScorer.Extras.IMPUTED).imputed() : null;
    return odd.stream()
            .map(
                f ->
                    phrase(
                        f,
                        row.get(f),
                        imputed != null
                            ? Double.valueOf(imputed.get(f))
                            : profiles == null ? null : profiles.of(cluster, f).median(),
                        clump))
            .collect(Collectors.joining("; "))
        + (next >= 0 ? "; other cells are odd too" : "");
  }

  private String phrase(int feature, double value, @Nullable Double expected, boolean clump) {
    String name = subject.names().get(feature);
    Optional<Category> category = subject.category(feature);
    if (Double.isNaN(value) || category.isPresent()) {
      return name
          + category
              .filter(any -> !Double.isNaN(value))
              .map(
                  own ->
                      own.levelOf(value)
                          .map(level -> " is " + level + ", which is rare for such a row")
                          .orElse(" has a rare or unknown level"))
              .orElse(" is missing");
    }
    String own =
        subject
            .dates()
            .shown(feature, value, 0)
            .orElseGet(() -> clump ? shown(feature, value) : Words.number(value, 7));
    String phrase = name + (clump ? " is about " : " is ") + own;
    if (expected == null) {
      return phrase;
    }
    // A cell may break an exact relation by less than figures are rounded.
    String usual = shown(feature, expected);
    boolean alike = usual.equals(shown(feature, value)) && !subject.dates().has(feature);
    boolean multiple =
        clump
            && !subject.dates().has(feature)
            && value / expected >= FACTOR
            && isOfOneSign(feature, expected);
    return phrase
        + (multiple
            ? ", " + Words.number(value / expected, 2) + " times the expected " + usual
            : ", where " + (alike ? Words.number(expected, 7) : usual) + " is expected");
  }

  /** Whether its regular values are, so that a ratio means something. */
  private boolean isOfOneSign(int feature, double expected) {
    return subject.regular().stream().noneMatch(row -> row.cells()[feature] * expected < 0);
  }
}
