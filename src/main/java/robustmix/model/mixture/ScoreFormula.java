package robustmix.model.mixture;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import robustmix.core.formula.Formula;
import robustmix.core.formula.Operator;
import robustmix.core.formula.Reduction;
import robustmix.core.math.Basis;
import robustmix.core.math.Point;
import robustmix.model.feature.Binning;
import robustmix.model.feature.Ranges;
import robustmix.model.feature.Relations;
import robustmix.model.feature.RowFormula;
import robustmix.model.shape.DistanceFormula;

/**
 * How a model scores a row, as a {@link Formula} from which SQL and ONNX are written. It follows
 * {@link ModelScorer} step by step, and a property test holds the two together. The ellipse, the
 * levels and the bins each give their own part.
 */
public final class ScoreFormula {
  /** e to a lower power is of no account, and PostgreSQL takes an underflow for an error. */
  private static final double LEAST_POWER = -100;

  /**
   * One cell each, but for the probabilities of all clusters.
   *
   * @param gross whether the row has a gross cell; null if none can have
   */
  public record Results(
      Formula prediction,
      Formula probability,
      Formula probabilities,
      Formula distance,
      Formula outlier,
      Formula surprise,
      @Nullable Formula gross) {}

  private final ModelScorer model;
  private final ModelScorer.Flagging flagging;

  /** The pieces that are not empty, and their mixture. */
  private final int[] pieces;

  private final Mixture mixture;
  private final RowFormula numbers;
  private final Binning.@Nullable Binned binned;
  private final LevelFormula levels;
  private final Optional<Formula> tilts;
  private final RowFormula ellipse;

  /** Whether the ellipse lacks cells, and how many it has; null if it never does. */
  private final @Nullable Holes holes;

  private record Holes(Formula present, Formula any, Formula cells) {
    static Holes of(Formula present, Formula wanted) {
      return new Holes(present, wanted, present.then(1, present.constant(0)).sum().named("cells"));
    }
  }

  /**
   * Of a row's numeric features, and the levels of its categories.
   *
   * @param categorical each level's index, then that of the pooled ones, then one for a missing
   *     cell
   */
  public ScoreFormula(ModelScorer model, RowFormula numbers, List<Formula> categorical) {
    this.model = model;
    this.flagging = model.flagging;
    this.numbers = numbers;
    Mixture all = model.mixture;
    pieces = IntStream.range(0, all.k()).filter(j -> !all.get(j).isEmpty()).toArray();
    mixture = new Mixture(all.family(), Arrays.stream(pieces).mapToObj(all::get).toList());
    RowFormula reduced = numbers.select(model.independent);
    binned = model.binning.isEmpty() ? null : model.binning.formula(reduced);
    levels =
        new LevelFormula(
            Stream.concat(
                    categorical.stream(),
                    binned == null ? Stream.empty() : binned.levels().stream())
                .toList(),
            mixture);
    tilts = levels.logTilts();
    RowFormula raw = model.binning.ellipse(reduced);
    Formula present = raw.present();
    ellipse = new RowFormula(model.warps.apply(raw.values()), present);
    holes = present == null ? null : Holes.of(present, present.all().not());
  }

  /** Without {@code placesGross}, the cluster of a row with a gross cell may be wrong. */
  public Results results(Surprise scale, boolean placesGross) {
    DistanceFormula complete = distances(mixture, "").named("d2");
    DistanceFormula own = given(complete, mixture, holes);
    Formula joints = joints(own, holes).named("log_joint");
    Formula squares =
        levels.foreignness().map(own.squared()::plus).orElse(own.squared()).named("d2_in_all");
    Formula least = squares.reduce(Reduction.MIN).named("least_d2");
    Formula nearest = squares.placeOf(Reduction.MIN, least).named("nearest");

    Ranges limits = flagging.gross();
    Formula grossCells =
        limits == null
            ? null
            : ellipse.presentAnd(limits.excludes(ellipse.values())).named("gross");
    Posterior whole = Posterior.of(joints, "");
    Posterior placed =
        grossCells == null || !placesGross
            ? whole
            : Posterior.of(withoutGross(grossCells, complete, joints), "sound_");

    Formula bulk = fromBulk();
    Formula outlier =
        Double.isNaN(flagging.threshold())
            ? byRule(squares, whole)
            : score(least, bulk).above(flagging.threshold());
    Relations relations = flagging.relations();
    Formula broken = relations == null ? null : relations.breaksAny(numbers).named("broken");

    Formula likeliest = placed.joints.placeOf(Reduction.MAX, placed.top).named("likeliest");
    List<Formula> cells =
        new ArrayList<>(List.of(own.residuals().choose(nearest).named("residual").squared()));
    levels.oddness(model.categories, nearest, likeliest).forEach(cells::add);
    if (broken != null) {
      cells.add(broken.then(mixture.family().farRadius(), broken.constant(0)));
    }
    Formula oddness =
        Oddness.of(Formula.joined(cells).max(), bulk, model.independent.length).named("oddness");

    // Where each cluster is one piece, the likeliest has the share 1.
    Formula shares = ofClusters(placed.shares);
    boolean plain = model.unions == null && pieces.length == model.k();
    Formula most = plain ? shares.constant(1) : shares.max().named("top_share");
    return new Results(
        plain ? likeliest : shares.placeOf(Reduction.MAX, most),
        most.over(placed.total).least(1),
        shares.over(placed.total),
        least.root(),
        broken == null ? outlier : outlier.or(broken),
        scale.at(oddness),
        grossCells == null ? null : grossCells.any());
  }

  /** The shares are the pieces' probabilities times the total. */
  private record Posterior(Formula joints, Formula top, Formula shares, Formula total) {
    static Posterior of(Formula joints, String name) {
      Formula top = joints.max().named(name + "top");
      Formula shares = joints.minus(top).greatest(LEAST_POWER).apply(Operator.EXP);
      return new Posterior(joints, top, shares, shares.sum().named(name + "total"));
    }
  }

  private DistanceFormula distances(Mixture clusters, String name) {
    return DistanceFormula.of(ellipse.values(), clusters.means(), clusters.shapes(), name);
  }

  private DistanceFormula given(
      DistanceFormula complete, Mixture clusters, @Nullable Holes lacking) {
    return lacking == null
        ? complete
        : complete.given(
            ellipse.values(), lacking.present, lacking.any, clusters.means(), clusters.shapes());
  }

  /** log(α f) of each piece. With holes, but for a term that is the same for all. */
  private Formula joints(DistanceFormula distances, @Nullable Holes lacking) {
    Family family = mixture.family();
    Formula density = family.logDensity(distances.squared());
    Formula joints =
        (lacking == null
                ? density
                : lacking.any.then(family.logDensity(distances.squared(), lacking.cells), density))
            .plus(distances.logDeterminants().times(-0.5).plus(mixture.weights().map(Math::log)));
    return tilts.map(joints::plus).orElse(joints);
  }

  /** Unless nothing would be left to tell the row's cluster. */
  private Formula withoutGross(Formula gross, DistanceFormula complete, Formula joints) {
    Formula sound = ellipse.presentAnd(gross.not());
    boolean hasLevels = !mixture.get(0).levels().isEmpty();
    Holes left =
        Holes.of(
            sound, (hasLevels ? gross.any() : gross.any().and(sound.any())).named("has_gross"));
    DistanceFormula distances = given(complete, mixture, left).named("sound_d2");
    return left.any.then(joints(distances, left), joints).named("sound_log_joint");
  }

  /** The d² from the bulk, in which a missing cell counts as 1. */
  private Formula fromBulk() {
    Mixture bulk = Mixture.gaussian(List.of(model.strangeness().bulk()));
    Formula square = given(distances(bulk, "bulk_"), bulk, holes).squared().plus(missing());
    return (binned == null ? square : square.plus(binned.strangeness())).named("bulk_d2");
  }

  private Formula missing() {
    return holes == null
        ? ellipse.values().constant(0)
        : holes.cells.times(-1).plus(mixture.dimension());
  }

  /** The outlier score adds two distances, and missing and binned cells have a part in both. */
  private Formula score(Formula least, Formula bulk) {
    Formula square = least.plus(bulk).plus(missing());
    return (binned == null ? square : square.plus(binned.strangeness())).root();
  }

  private Formula byRule(Formula squares, Posterior posterior) {
    OutlierRule rule = flagging.rule();
    Trimming trimming = rule.trimming();
    Formula outside =
        trimming == null
            ? squares.constant(rule.squaredRadii().select(pieces)).below(squares).all()
            : (trimming.soft() ? posterior.top.plus(posterior.total.log()) : posterior.top)
                .atMost(trimming.cutOff());
    if (holes != null) {
      List<Point> radii =
          Arrays.stream(pieces)
              .mapToObj(
                  j ->
                      Point.of(
                          mixture.dimension() + 1,
                          cells -> rule.marginal().squared(Math.max(1, cells)).get(j)))
              .toList();
      outside =
          holes.any.then(holes.cells.lookUp(radii).transposed().below(squares).all(), outside);
    }
    Ranges limits = rule.limits();
    return limits == null
        ? outside
        : outside.or(ellipse.presentAnd(limits.excludes(ellipse.values())).any());
  }

  /** From a figure of the pieces to its sums over the clusters. */
  private Formula ofClusters(Formula figure) {
    Unions unions = model.unions == null ? Unions.none(model.k()) : model.unions;
    return unions.isNone() && pieces.length == model.k()
        ? figure
        : figure
            .dots(
                List.of(
                    Basis.of(
                        pieces.length,
                        model.k(),
                        c ->
                            Point.of(
                                pieces.length, j -> unions.owners().get(pieces[j]) == c ? 1 : 0))))
            .named("share");
  }
}
