package robustmix.testing;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import robustmix.core.category.Categories;
import robustmix.core.rows.LocalRows;
import robustmix.core.rows.Rows;
import robustmix.fit.ClusterOrder;
import robustmix.fit.Data;
import robustmix.fit.Fit;
import robustmix.fit.Fitter;
import robustmix.fit.Limits;
import robustmix.fit.Plan;
import robustmix.fit.Settings;
import robustmix.method.trimming.TrimmingMethod;
import robustmix.model.feature.Dates;
import robustmix.model.feature.FeatureMap;
import robustmix.model.mixture.Mixture;
import robustmix.model.mixture.OutlierRule;
import robustmix.search.TrimmingRules;
import robustmix.search.grow.SizeLine;
import robustmix.spark.CachedRows;
import robustmix.spark.Features;
import robustmix.spark.Invalid;

/** Runs the layers below the estimators in memory or through Spark passes. */
public final class Engines {
  /** 0 stands for memory. */
  public static final List<Integer> PARTITIONS = List.of(0, 1, 7);

  private Engines() {}

  public static <T> T with(
      double[][] rows, IntToDoubleFunction weight, int partitions, Function<Rows, T> work) {
    if (partitions == 0) {
      return work.apply(LocalRows.of(rows).reweighted(weight));
    }
    Dataset<Row> frame = Frames.weighted(rows, weight, partitions);
    try (CachedRows cached =
        CachedRows.of(
            frame,
            Features.of(frame.schema(), "features"),
            new CachedRows.Options("weight", Invalid.ERROR, Limits.Size.ANY, 2))) {
      return work.apply(cached.rows());
    }
  }

  /** The default search on all the rows, and then iterations in the given engine. */
  public static Fit fit(TrimmingMethod method, double[][] rows, int k, int partitions, long seed) {
    LocalRows local = LocalRows.of(rows);
    Data data =
        Data.prepare(
            local,
            local,
            true,
            Collections.nCopies(local.dimension(), "x"),
            Categories.NONE,
            Dates.NONE,
            true,
            FeatureMap.Chooser.NONE);
    Settings settings =
        new Settings(
            List.of(k),
            0,
            new SizeLine(0),
            false,
            1000,
            1e-9,
            seed,
            Optional.empty(),
            Optional.empty(),
            OutlierRule.Choice.DEFAULT,
            new ClusterOrder(ClusterOrder.SIZE));
    return with(
        rows,
        i -> 1,
        partitions,
        engine ->
            new Fitter(
                    new Plan(new TrimmingRules(method)),
                    new Data(engine, data.sample(), data.map(), data.categories()),
                    settings,
                    stage -> {})
                .fit());
  }

  /** Laid out as {@link Models#parameters}. */
  public static double[] parameters(Mixture mixture) {
    return mixture.components().stream()
        .sorted(Comparator.comparingDouble(each -> each.mean().get(0)))
        .flatMap(
            each ->
                Stream.of(
                    new double[] {each.weight()},
                    each.mean().toArray(),
                    each.covariance().matrix().toFlatArray()))
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }
}
