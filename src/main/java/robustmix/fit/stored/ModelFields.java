package robustmix.fit.stored;

import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import robustmix.core.category.Categories;
import robustmix.core.math.Point;
import robustmix.error.BadInputException;
import robustmix.fit.Baseline;
import robustmix.fit.CellShares;
import robustmix.fit.Memory;
import robustmix.fit.ModelValues;
import robustmix.model.feature.Binning;
import robustmix.model.feature.Dates;
import robustmix.model.feature.Ranges;
import robustmix.model.feature.Subspace;
import robustmix.model.feature.Treatment;
import robustmix.model.feature.UserCluster;
import robustmix.model.feature.Warp;
import robustmix.model.feature.Warps;
import robustmix.model.mixture.Clustering;
import robustmix.model.mixture.Family;
import robustmix.model.mixture.Mixture;
import robustmix.model.mixture.Student;
import robustmix.model.mixture.Trimming;
import robustmix.model.mixture.Unions;

/** A model's values as {@link Fields}, and back from those of any format version. */
public final class ModelFields {
  /** A list, with fields for each cluster. */
  public static final String CLUSTERS = "data";

  /** A list, with fields for each categorical or binned feature; absent if there are none. */
  public static final String LEVELS = "categories";

  private ModelFields() {}

  public static Fields write(ModelValues values) {
    Clustering clustering = values.clustering();
    Family family = clustering.mixture().family();
    Treatment treatment = values.treatment();
    // The transformed clusters are those of the ellipse alone.
    boolean warped = !values.warps().isNone() || !values.binning().isEmpty();
    Fields model =
        new Fields()
            .put("method", values.method())
            .put("k", values.clusters().size())
            .put("family", family.name())
            .put("degreesOfFreedom", family instanceof Student ? family.freedom() : null)
            .put("independentFeatures", values.independent())
            .put("featureNames", values.names())
            .put("owners", clustering.unions().isNone() ? null : clustering.unions().owners())
            .put("trimming", optional(clustering.trimming(), ModelFields::write))
            .put("outlierCut", optional(values.cut(), ModelFields::write))
            .put("ranges", optional(values.ranges(), ModelFields::write))
            .put("cellLimits", optional(clustering.limits(), ModelFields::write))
            .put("baseline", optional(values.baseline(), ModelFields::write))
            .put("memory", optional(values.memory(), ModelFields::write))
            .put("skipsGrossCells", treatment.skipsGrossCells())
            .put("dates", treatment.dates().days())
            .put("timestamps", treatment.dates().times())
            .put(
                "transformations",
                warped ? values.warps().columns().stream().map(ModelFields::write).toList() : null)
            .put(
                CLUSTERS,
                IntStream.range(0, values.clusters().size())
                    .mapToObj(j -> cluster(values, j, warped))
                    .toList());
    LevelFields.write(values, model);
    return model;
  }

  private static <T> @Nullable Fields optional(@Nullable T value, Function<T, Fields> writer) {
    return value == null ? null : writer.apply(value);
  }

  private static Fields cluster(ModelValues values, int index, boolean warped) {
    Fields saved =
        new Fields().put("cluster", index).put("inflation", values.clustering().inflation(index));
    Memory memory = values.memory();
    if (memory != null) {
      ClusterFields.REMEMBERED.write(memory.clusters().get(index), saved);
    }
    if (warped) {
      ClusterFields.TRANSFORMED.write(values.clustering().mixture().get(index), saved);
    }
    return ClusterFields.USERS.write(values.clusters().get(index), saved);
  }

  public static ModelValues read(Fields model) {
    List<Fields> rows =
        model.listOrEmpty(CLUSTERS, Fields.class).stream()
            .sorted(Comparator.comparingInt(row -> row.integer("cluster")))
            .toList();
    int k = model.integer("k");
    if (rows.size() != k) {
      throw new BadInputException(
          "it is truncated: its data holds %d of %d clusters.", rows.size(), k);
    }
    List<UserCluster> clusters = rows.stream().map(ClusterFields.USERS::read).toList();
    List<Integer> independent = model.list("independentFeatures", Integer.class);
    boolean warped = model.has("transformations");
    Warps warps =
        warped
            ? new Warps(
                model.list("transformations", Fields.class).stream()
                    .map(ModelFields::warp)
                    .toList())
            : Warps.none(independent.size());
    int dimension = warps.columns().size();
    Family family =
        Family.named(
            model.text("family"),
            dimension,
            model.has("degreesOfFreedom") ? model.number("degreesOfFreedom") : 0);
    Mixture mixture =
        warped
            ? ModelValues.mixture(
                rows.stream().map(ClusterFields.TRANSFORMED::read).toList(),
                Subspace.whole(dimension).independent(),
                family)
            : ModelValues.mixture(clusters, independent, family);
    Clustering clustering =
        new Clustering(
            mixture,
            model.optional("trimming", saved -> trimming(saved, rows)),
            model.optional("cellLimits", ModelFields::ranges),
            model.has("owners") ? new Unions(model.list("owners", Integer.class)) : Unions.none(k));
    ModelValues numeric =
        new ModelValues(
            model.text("method"),
            clusters,
            independent,
            clustering,
            model.list("featureNames", String.class),
            warps,
            model.optional(
                "outlierCut",
                cut -> new ModelValues.Cut(cut.number("share"), cut.number("threshold"))),
            model.optional("ranges", ModelFields::ranges),
            Categories.NONE,
            model.optional("baseline", ModelFields::baseline),
            model.optional("memory", saved -> memory(saved, rows)),
            new Treatment(
                Binning.NONE,
                new Dates(
                    model.listOrEmpty("dates", Integer.class),
                    model.listOrEmpty("timestamps", Integer.class)),
                model.flag("skipsGrossCells", false)));
    return LevelFields.added(numeric, model);
  }

  private static Fields write(Trimming trimming) {
    return new Fields()
        .put("threshold", trimming.threshold())
        .put("score", trimming.soft() ? "sum" : "max");
  }

  private static Trimming trimming(Fields saved, List<Fields> clusters) {
    return new Trimming(
        saved.number("threshold"),
        saved.text("score").equals("sum"),
        Point.of(clusters.size(), j -> clusters.get(j).number("inflation")));
  }

  private static Fields write(ModelValues.Cut cut) {
    return new Fields().put("share", cut.share()).put("threshold", cut.threshold());
  }

  private static Fields write(Ranges ranges) {
    return new Fields().put("low", ranges.low()).put("high", ranges.high());
  }

  private static Ranges ranges(Fields saved) {
    return new Ranges(saved.point("low"), saved.point("high"));
  }

  private static Fields write(Baseline baseline) {
    CellShares cells = baseline.cells();
    return new Fields()
        .put("outliers", baseline.outliers())
        .put("rule", baseline.rule())
        .put("regular", baseline.regular())
        .put("missing", cells == null ? null : cells.missing())
        .put("tied", cells == null ? null : cells.tied())
        .put(
            "clumps",
            baseline.clumps().stream()
                .map(
                    spot ->
                        new Fields()
                            .put("share", spot.share())
                            .put("centre", spot.centre())
                            .put("spread", spot.spread()))
                .toList());
  }

  private static Baseline baseline(Fields saved) {
    return new Baseline(
        saved.point("regular"),
        saved.number("outliers"),
        saved.text("rule"),
        saved.list("clumps", Fields.class).stream()
            .map(
                spot ->
                    new Baseline.Spot(
                        spot.point("centre"), spot.point("spread"), spot.number("share")))
            .toList(),
        saved.has("missing") ? new CellShares(saved.point("missing"), saved.point("tied")) : null);
  }

  private static Fields write(Memory memory) {
    return new Fields()
        .put("covariance", memory.covariance())
        .put("noise", memory.noise())
        .put("floor", memory.floor());
  }

  private static Memory memory(Fields saved, List<Fields> clusters) {
    return new Memory(
        clusters.stream().map(ClusterFields.REMEMBERED::read).toList(),
        saved.point("floor"),
        saved.text("covariance"),
        saved.flag("noise", true));
  }

  private static Fields write(Warp warp) {
    return new Fields()
        .put("power", warp.power())
        .put("origin", warp.origin())
        .put("centre", warp.centre())
        .put("near", warp.near())
        .put("far", warp.far());
  }

  private static Warp warp(Fields saved) {
    return new Warp(
        saved.number("power"),
        saved.number("origin"),
        saved.number("centre"),
        saved.number("near"),
        saved.number("far"));
  }
}
