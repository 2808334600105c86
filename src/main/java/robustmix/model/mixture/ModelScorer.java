package robustmix.model.mixture;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import robustmix.core.category.Categories;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.rows.Block;
import robustmix.model.feature.Binning;
import robustmix.model.feature.Ranges;
import robustmix.model.feature.Relations;
import robustmix.model.feature.Subspace;
import robustmix.model.feature.Warp;
import robustmix.model.feature.Warps;
import robustmix.model.shape.Conditional;

/** All that a model does to one row of the user's features. Immutable, so threads may share one. */
public final class ModelScorer implements Serializable {
  private static final long serialVersionUID = 1;

  /** A cluster this unlikely has no part in an imputed value. */
  private static final double NEGLIGIBLE = 1e-14;

  final Mixture mixture;

  /** Null if each cluster has one piece. */
  final @Nullable Unions unions;

  private final int k;
  final Categories categories;
  private final Subspace subspace;
  final int[] independent;
  final Binning binning;
  final Warps warps;
  private final boolean warped;
  final Flagging flagging;
  private final @Nullable Ranges ranges;

  /** Built where they are used: their layout depends on the JVM's vector width. */
  private transient @Nullable PointScorer predictor;

  private transient @Nullable Strangeness strangeness;
  private transient @Nullable Oddness oddness;

  /** Room for rows that lack cells, which threads borrow. */
  private transient volatile @Nullable Queue<Room> idle;

  private static final class Room {
    final Marginals clusters;
    @Nullable Marginals bulk;

    Room(Marginals clusters) {
      this.clusters = clusters;
    }
  }

  /**
   * What makes a row an outlier.
   *
   * @param relations null unless breaking one does
   * @param threshold of the outlier score, which then decides in place of the rule; NaN for none
   * @param gross null unless a cell beyond these has no say in its row's cluster
   */
  public record Flagging(
      OutlierRule rule, @Nullable Relations relations, double threshold, @Nullable Ranges gross)
      implements Serializable {}

  /**
   * The results that cost more than a prediction, and are worked out only if they are wanted.
   *
   * @param surprise the model's scale for it; null if it is not wanted
   */
  public record Extras(
      boolean score, boolean imputed, boolean contributions, @Nullable Surprise surprise)
      implements Serializable {
    public static final Extras NONE = new Extras(false, false, false);
    public static final Extras SCORE = new Extras(true, false, false);
    public static final Extras IMPUTED = new Extras(false, true, false);

    public Extras(boolean score, boolean imputed, boolean contributions) {
      this(score, imputed, contributions, null);
    }

    public static Extras only(Surprise surprise) {
      return new Extras(false, false, false, surprise);
    }
  }

  /**
   * A prediction in the user's units, and its extras: NaN or null unless they were wanted.
   *
   * @param imputed the row with the conditional means in its missing cells
   * @param contributions each feature's part in the squared distance
   * @param oddest the feature whose cell surprises most; -1 unless the surprise was wanted
   */
  public record Result(
      PointScorer.Prediction prediction,
      double outlierScore,
      @Nullable Point imputed,
      @Nullable Point contributions,
      double surprise,
      int oddest) {
    Result(
        PointScorer.Prediction prediction,
        double outlierScore,
        @Nullable Point imputed,
        @Nullable Point contributions) {
      this(prediction, outlierScore, imputed, contributions, Double.NaN, -1);
    }

    Result with(PointScorer.Prediction other, @Nullable Point filled, @Nullable Point parts) {
      return new Result(other, outlierScore, filled, parts, surprise, oddest);
    }
  }

  /**
   * The mixture is over the subspace's independent features that are not binned, once they are
   * warped. Any ranges bound their imputed values.
   */
  public ModelScorer(
      Mixture mixture,
      Unions unions,
      Categories categories,
      Subspace subspace,
      Binning binning,
      Warps warps,
      Flagging flagging,
      @Nullable Ranges ranges) {
    this.categories = categories;
    this.ranges = ranges;
    this.mixture = mixture;
    this.unions = unions.isNone() ? null : unions;
    this.k = unions.k();
    this.subspace = subspace;
    this.independent = subspace.indices();
    this.binning = binning;
    this.warps = warps;
    this.warped = !warps.isNone();
    this.flagging = flagging;
  }

  /** Spares it working out the {@link Strangeness#bulk}, which this must be. */
  public ModelScorer withBulk(Component bulk) {
    strangeness = new Strangeness(bulk);
    return this;
  }

  public int dimension() {
    return categories.width(subspace.dimension());
  }

  public int k() {
    return k;
  }

  /** Whether the row has any cell that tells clusters apart. */
  public boolean canScore(double[] row) {
    double[] numbers = categories.numbers(row);
    return categories.columns().stream().anyMatch(column -> !Double.isNaN(row[column.position()]))
        || Arrays.stream(independent).anyMatch(f -> !Double.isNaN(numbers[f]));
  }

  /** Of a block's row; empty if it has no cell that tells clusters apart. */
  public Optional<Result> score(Block block, int row, Extras extras) {
    double[] numbers = block.row(row);
    return block.codes() != null || canScore(numbers)
        ? Optional.of(ofClusters(score(numbers, block.codes(row), extras)))
        : Optional.empty();
  }

  /** Missing cells are NaN. */
  public Result score(double[] row, Extras extras) {
    int[] codes = categories.codes(row);
    Result numeric = score(categories.numbers(row), codes, extras);
    return ofClusters(
        categories.isEmpty()
            ? numeric
            : new LevelResults(mixture, categories, row, codes).added(numeric));
  }

  private Result ofClusters(Result own) {
    return unions == null
        ? own
        : own.with(unions.of(own.prediction, k), own.imputed, own.contributions);
  }

  /** From a row's numbers and the codes of its categorical cells. */
  private Result score(double[] row, int[] categorical, Extras extras) {
    double[] reduced =
        independent.length == row.length ? row : Point.of(row).select(independent).toArray();
    int[] codes =
        binning.codes(reduced, categorical, categories.start(categories.columns().size()));
    double[] ellipse = binning.ellipse(reduced);
    double[] coordinates = warped ? warps.apply(Point.of(ellipse)).toArray() : ellipse;
    boolean byScore = !Double.isNaN(flagging.threshold);
    Result whole =
        ofEllipse(
            coordinates,
            codes,
            byScore || extras.surprise != null
                ? new Extras(true, extras.imputed, extras.contributions)
                : extras);
    double[] sound =
        flagging.gross == null
            ? null
            : withoutGrossCells(coordinates, flagging.gross, codes.length > 0);
    Result placed =
        sound == null ? whole : ofEllipse(sound, codes, new Extras(false, extras.imputed, false));
    PointScorer.Prediction own = whole.prediction;
    // The score adds two distances, and the binned cells have a part in both.
    double score =
        binning.isEmpty() || Double.isNaN(whole.outlierScore)
            ? whole.outlierScore
            : Math.sqrt(whole.outlierScore * whole.outlierScore + 2 * binning.strangeness(reduced));
    boolean outlier =
        (byScore
                ? score > flagging.threshold
                : own.outlier() || flagging.rule.hasGrossCell(coordinates))
            || (flagging.relations != null && flagging.relations.breaksAny(row));
    Component nearest = mixture.get(own.nearest());
    double gain =
        (warped ? warps.logSlope(Point.of(ellipse)) : 0)
            + (codes.length > 0 ? nearest.levels().profile().logDensity(codes) : 0);
    Point cells =
        extras.surprise == null
            ? null
            : oddCells(row, coordinates, codes, own.nearest(), placed.prediction.cluster());
    return new Result(
        new PointScorer.Prediction(
            placed.prediction.cluster(),
            placed.prediction.probabilities(),
            outlier,
            own.distance(),
            own.logDensity() + gain,
            placed.prediction.bayesFactor(),
            own.nearest()),
        score,
        placed.imputed == null
            ? null
            : imputed(row, reduced, placed.imputed, placed.prediction.probabilities()),
        whole.contributions == null
            ? null
            : subspace.widened(
                binning.merged(
                    whole.contributions,
                    c ->
                        nearest.foreignness(
                            new int[] {codes[categorical.length + c]}, mixture.family()))),
        extras.surprise == null || cells == null
            ? Double.NaN
            : extras.surprise.at(
                Oddness.of(
                    cells,
                    fromBulk(whole, coordinates) + binning.strangeness(reduced),
                    independent.length)),
        cells == null ? -1 : Quantiles.argMax(cells.toArray()));
  }

  /** The ellipse's part of a row's d² from the bulk, in which a missing cell counts as 1. */
  private static double fromBulk(Result own, double[] coordinates) {
    return own.outlierScore * own.outlierScore
        - own.prediction.distance() * own.prediction.distance()
        - Block.missing(coordinates);
  }

  /**
   * For all features. A cell that breaks a relation is far outside, and odder than a foreign level.
   */
  private Point oddCells(
      double[] row, double[] coordinates, int[] codes, int nearest, int likeliest) {
    Oddness own = oddness;
    if (own == null) {
      own = new Oddness(mixture, categories);
      oddness = own;
    }
    Oddness odd = own;
    IntToDoubleFunction foreignness =
        c -> mixture.get(nearest).foreignness(new int[] {codes[c]}, mixture.family());
    int categorical = categories.columns().size();
    double[] numbers =
        subspace
            .widened(
                binning.merged(
                    odd.ofEllipse(coordinates, nearest),
                    c -> foreignness.applyAsDouble(categorical + c)))
            .toArray();
    for (Subspace.Relation relation : subspace.relations()) {
      if (flagging.relations != null && flagging.relations.breaks(relation, row)) {
        numbers[relation.feature()] = mixture.family().farRadius();
      }
    }
    return categories.merged(
        Point.of(numbers),
        c -> Math.max(foreignness.applyAsDouble(c), odd.ofLevel(codes[c], likeliest)));
  }

  /** Null if it has none, or if nothing would be left to tell its cluster. */
  static double @Nullable [] withoutGrossCells(double[] row, Ranges limits, boolean hasCodes) {
    if (!limits.excludes(row)) {
      return null;
    }
    double[] sound = limits.within(row);
    return hasCodes || !Arrays.stream(sound).allMatch(Double::isNaN) ? sound : null;
  }

  /**
   * In the coordinates of the ellipse; of the imputed row, only the missing cells mean anything.
   */
  private Result ofEllipse(double[] coordinates, int[] codes, Extras extras) {
    if (!Block.hasHoles(coordinates)) {
      return result(coordinates, predictor().predict(coordinates, codes), extras, null);
    }
    Queue<Room> rooms = idle;
    if (rooms == null) {
      rooms = new ConcurrentLinkedQueue<>();
      idle = rooms;
    }
    Room room = Objects.requireNonNullElseGet(rooms.poll(), () -> new Room(new Marginals(mixture)));
    PointScorer.Prediction own =
        predictor().predict(room.clusters, room.clusters.select(coordinates), codes);
    Result result = result(coordinates, own, extras, room);
    rooms.add(room);
    return result;
  }

  /** The room is null for a row that has every cell. */
  private Result result(
      double[] coordinates, PointScorer.Prediction own, Extras extras, @Nullable Room room) {
    return new Result(
        own,
        extras.score ? score(coordinates, own, room) : Double.NaN,
        extras.imputed ? Point.of(room == null ? coordinates : filled(own, room.clusters)) : null,
        extras.contributions ? contributions(coordinates, own.nearest(), room) : null);
  }

  private double score(double[] coordinates, PointScorer.Prediction own, @Nullable Room room) {
    if (room == null) {
      return strangeness().of(coordinates, own);
    }
    room.bulk = room.bulk == null ? strangeness().marginals() : room.bulk;
    return strangeness().of(coordinates, own, room.bulk);
  }

  /** Each cluster's conditional mean in the user's units, by its probability. */
  private double[] filled(PointScorer.Prediction own, Marginals marginals) {
    double[] filled = new double[mixture.dimension()];
    for (int j = 0; j < mixture.k(); j++) {
      Conditional given = marginals.given(j);
      double widening =
          mixture.family().widening(given.squaredDistance(), filled.length - given.count());
      for (int cell = 0; cell < given.count() && own.probabilities()[j] > NEGLIGIBLE; cell++) {
        Warp warp = warps.columns().get(given.feature(cell));
        double mean =
            warp.isNone()
                ? given.mean(cell)
                : Unwarping.mean(
                    warp, given.mean(cell), Math.sqrt(widening * given.covariance(cell, cell)));
        filled[given.feature(cell)] +=
            own.probabilities()[j]
                * (ranges == null ? mean : ranges.clamp(given.feature(cell), mean));
      }
    }
    return filled;
  }

  private Point imputed(double[] row, double[] reduced, Point filled, double[] probabilities) {
    Point means =
        binning.merged(
            filled,
            c ->
                Double.isNaN(reduced[binning.feature(c)])
                    ? Point.of(
                            mixture.k(),
                            j -> probabilities[j] * binning.mean(mixture.get(j).levels(), c))
                        .sum()
                    : 0);
    Point implied =
        subspace.lift(
            Point.of(reduced.length, f -> Double.isNaN(reduced[f]) ? means.get(f) : reduced[f]));
    return Point.of(row.length, f -> Double.isNaN(row[f]) ? implied.get(f) : row[f]);
  }

  /**
   * With y = x − μ, the squared distance is the sum over the features of y (Σ⁻¹ y). Where y has its
   * conditional means Σ⁻¹ y is 0, and the sum is the marginal distance.
   */
  private Point contributions(double[] coordinates, int cluster, @Nullable Room room) {
    double[] whole = coordinates.clone();
    if (room != null) {
      room.clusters.complete(cluster, whole);
    }
    Point offset = Point.of(whole).minus(mixture.get(cluster).mean());
    Point parts = offset.times(mixture.get(cluster).shape().solve(offset));
    return Point.of(whole.length, f -> Double.isNaN(coordinates[f]) ? 0 : parts.get(f));
  }

  private PointScorer predictor() {
    PointScorer own = predictor;
    if (own == null) {
      own = new PointScorer(mixture, flagging.rule);
      predictor = own;
    }
    return own;
  }

  Strangeness strangeness() {
    Strangeness own = strangeness;
    if (own == null) {
      own = new Strangeness(Strangeness.bulk(unions == null ? mixture : unions.merged(mixture)));
      strangeness = own;
    }
    return own;
  }
}
