package robustmix.fit.stored;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.core.category.Categories;
import robustmix.core.category.Category;
import robustmix.core.category.LevelProfile;
import robustmix.core.category.Levels;
import robustmix.core.math.Point;
import robustmix.error.BadInputException;
import robustmix.fit.ModelValues;
import robustmix.model.feature.Binning;
import robustmix.model.feature.Bins;
import robustmix.model.feature.Treatment;

/**
 * The categorical features of a stored model, and then its binned ones.
 *
 * <p>Values for the levels end with that of the pooled or the gross ones; shares, foreign and
 * smoothed are by cluster. A binned feature has its position among the independent ones, and its
 * bins.
 */
final class LevelFields {
  private LevelFields() {}

  static void write(ModelValues values, Fields model) {
    LevelProfile profile = values.clustering().mixture().get(0).levels().profile();
    if (!profile.isEmpty()) {
      model
          .put("numFeatures", values.width())
          .put("numCategorical", values.categories().columns().size())
          .put("numBinned", values.binning().columns().size())
          .put(
              ModelFields.LEVELS,
              IntStream.range(0, profile.columns()).mapToObj(c -> column(values, c)).toList());
    }
  }

  private static Fields column(ModelValues values, int column) {
    List<Levels> clusters = values.clustering().mixture().levels();
    LevelProfile profile = clusters.get(0).profile();
    Function<Function<Levels, Point>, Point> byCluster =
        figure -> joined(clusters.stream().map(own -> profile.part(column, figure.apply(own))));
    int binned = column - values.categories().columns().size();
    Fields saved =
        binned < 0
            ? write(values.categories().columns().get(column))
            : new Fields()
                .put("position", values.binning().feature(binned))
                .put("bins", write(values.binning().columns().get(binned).layout()));
    return saved
        .put("say", profile.powers().get(column))
        .put("overall", profile.part(column, profile.overall()))
        .put("shares", byCluster.apply(Levels::shares))
        .put("smoothed", byCluster.apply(Levels::smoothed))
        .put(
            "foreign",
            clusters.stream()
                .flatMap(own -> profile.levelsOf(column).mapToObj(own::isForeign))
                .toList());
  }

  private static Fields write(Bins.Layout bins) {
    return new Fields()
        .put("kind", bins.kind().name())
        .put("origin", bins.origin())
        .put("scale", bins.scale())
        .put("whole", bins.whole())
        .put("edges", bins.edges())
        .put("shares", bins.shares())
        .put("means", bins.means())
        .put("variances", bins.variances());
  }

  private static Bins bins(Fields saved) {
    return new Bins(
        new Bins.Layout(
            Bins.Kind.valueOf(saved.text("kind")),
            saved.number("origin"),
            saved.number("scale"),
            saved.flag("whole", false),
            saved.point("edges"),
            saved.point("shares"),
            saved.point("means"),
            saved.point("variances")));
  }

  private static Fields write(Category category) {
    return new Fields()
        .put("position", category.position())
        .put("name", category.name())
        .put("text", category.text())
        .put("loose", category.loose())
        .put("levels", category.levels())
        .put("codes", category.codes());
  }

  private static Category category(Fields saved) {
    return new Category(
        saved.text("name"),
        saved.integer("position"),
        saved.flag("text", false),
        saved.flag("loose", false),
        saved.list("levels", String.class),
        saved.point("codes"));
  }

  /** The values of the ellipse, with the categorical and binned features stored beside them. */
  static ModelValues added(ModelValues numeric, Fields model) {
    if (!model.has("numCategorical")) {
      return numeric;
    }
    List<Fields> rows =
        model.listOrEmpty(ModelFields.LEVELS, Fields.class).stream()
            .sorted(
                Comparator.<Fields, Boolean>comparing(row -> row.has("bins"))
                    .thenComparingInt(row -> row.integer("position")))
            .toList();
    int count = model.integer("numCategorical");
    int all = count + (model.has("numBinned") ? model.integer("numBinned") : 0);
    if (rows.size() != all) {
      throw new BadInputException(
          "it is truncated: it holds %d of %d categorical features.", rows.size(), all);
    }
    Categories categories =
        count == 0
            ? Categories.NONE
            : new Categories(
                model.integer("numFeatures"),
                rows.stream().limit(count).map(LevelFields::category).toList());
    SortedMap<Integer, Bins> binned = new TreeMap<>();
    rows.stream()
        .skip(count)
        .forEach(row -> binned.put(row.integer("position"), bins(row.child("bins"))));
    Binning binning =
        binned.isEmpty() ? Binning.NONE : new Binning(numeric.independent().size(), binned);
    LevelProfile profile =
        LevelProfile.of(
            binning.extended(categories.blankCodes()),
            joined(rows.stream().map(row -> row.point("overall"))),
            Point.of(rows.size(), c -> rows.get(c).number("say")));
    List<Point> smoothed = rows.stream().map(row -> row.point("smoothed")).toList();
    List<Point> shares = rows.stream().map(row -> row.point("shares")).toList();
    List<Point> foreign =
        rows.stream()
            .map(row -> row.list("foreign", Boolean.class))
            .map(flags -> Point.of(flags.size(), l -> flags.get(l) ? 1 : 0))
            .toList();
    int k = numeric.clusters().size();
    List<Levels> clusters =
        IntStream.range(0, k)
            .mapToObj(
                j -> {
                  Point own = part(foreign, j, k);
                  return Levels.of(profile, part(smoothed, j, k), part(shares, j, k))
                      .withForeign(IntStream.range(0, own.size()).filter(l -> own.get(l) > 0));
                })
            .toList();
    Treatment treatment = numeric.treatment();
    return numeric
        .with(categories, clusters)
        .with(new Treatment(binning, treatment.dates(), treatment.skipsGrossCells()));
  }

  /** One cluster's values for the levels of all columns. */
  private static Point part(List<Point> columns, int cluster, int k) {
    return joined(
        columns.stream()
            .map(all -> Point.of(all.size() / k, l -> all.get(cluster * (all.size() / k) + l))));
  }

  private static Point joined(Stream<Point> parts) {
    return Point.of(parts.flatMapToDouble(part -> Arrays.stream(part.toArray())).toArray());
  }
}
