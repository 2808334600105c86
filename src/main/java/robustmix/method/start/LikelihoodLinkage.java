package robustmix.method.start;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import robustmix.core.category.States;
import robustmix.core.math.Eigen;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.math.Symmetric;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Regulariser;

/**
 * Reduces many pieces to k clusters, by a {@link Tree} that first joins the two that lose the least
 * log-likelihood. Cutting finely and then merging finds long, small and crowded clusters, which k
 * centres alone would miss.
 */
public final class LikelihoodLinkage implements Tree.Linkage<LikelihoodLinkage.Node> {
  private final Regulariser regulariser;
  private final States states;
  private final Symmetric typical;

  /**
   * @param component its weight counts rows
   * @param likelihood that of its rows' classification, up to a constant for each row
   */
  record Node(Piece piece, Component component, double likelihood) {}

  private LikelihoodLinkage(List<Piece> pieces, Sample sample) {
    double[] counts = pieces.stream().mapToDouble(Piece::count).toArray();
    this.regulariser = sample.regulariser();
    this.states = new States(sample.levels());
    this.typical =
        Symmetric.diagonal(
            Point.of(
                sample.dimension(),
                f ->
                    Quantiles.of(
                        pieces.stream().mapToDouble(each -> each.scatter().get(f, f)).toArray(),
                        counts,
                        0.5)));
  }

  /** Largest first. If there are fewer than k pieces, the largest stands in for the others. */
  static Mixture reduce(List<Piece> pieces, int k, Sample sample) {
    LikelihoodLinkage linkage = new LikelihoodLinkage(pieces, sample);
    List<Node> nodes =
        Tree.cut(pieces.stream().map(linkage::node).toList(), linkage, k).stream()
            .sorted(Comparator.comparingDouble(node -> -node.piece.count()))
            .toList();
    List<Node> filled =
        IntStream.range(0, k).mapToObj(j -> nodes.get(j < nodes.size() ? j : 0)).toList();
    Mixture clusters = Mixture.gaussian(filled.stream().map(Node::component).toList());
    return sample.levels().isEmpty()
        ? clusters
        : clusters.withLevels(
            sample.levels().fitted(filled.stream().map(node -> node.piece.levels()).toList()));
  }

  /**
   * Exactly k clusters from some whose weights count rows. If they are too few, the widest are
   * halved.
   */
  public static Mixture resized(List<Component> clusters, int k, Sample sample) {
    Regulariser regulariser = sample.regulariser();
    List<Piece> pieces =
        new ArrayList<>(clusters.stream().map(each -> Piece.of(each, sample.levels())).toList());
    while (pieces.size() < k) {
      pieces.sort(
          Comparator.comparingDouble(each -> regulariser.bound(each.scatter()).logDeterminant()));
      Piece widest = pieces.remove(pieces.size() - 1);
      Eigen eigen = Eigen.of(widest.scatter());
      Point offset =
          eigen
              .vector(Quantiles.argMax(eigen.values().toArray()))
              .times(Math.sqrt(eigen.values().max() / 2));
      for (int sign : new int[] {-1, 1}) {
        pieces.add(
            new Piece(
                widest.count() / 2,
                widest.mean().plus(offset.times(sign)),
                widest.scatter().plusOuter(-1, offset),
                widest.levels().times(0.5)));
      }
    }
    return reduce(pieces, k, sample);
  }

  /**
   * A few rows' worth of typical variances keeps a small piece from looking infinitely dense. The
   * floor is added, since to clip at it would take an eigendecomposition for each pair.
   */
  private Node node(Piece piece) {
    double doubt = 1 / (1 + piece.count() / (1 + typical.size() / 4.0));
    Component component =
        new Component(
            piece.count(),
            piece.mean(),
            regulariser
                .times(0.5)
                .bound(
                    piece
                        .scatter()
                        .blend(1 - doubt, typical, doubt)
                        .plusDiagonal(regulariser.floor())));
    return new Node(
        piece,
        component,
        piece.count() * component.height() + states.logLikelihood(piece.levels()));
  }

  @Override
  public Node joined(Node one, Node other) {
    return node(one.piece.plus(other.piece));
  }

  @Override
  public double distance(Node one, Node other) {
    return one.component.squaredDistance(other.piece.mean());
  }

  @Override
  public double separation(Node one, Node other) {
    return one.likelihood + other.likelihood - joined(one, other).likelihood;
  }
}
