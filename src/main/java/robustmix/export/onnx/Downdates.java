package robustmix.export.onnx;

import static robustmix.export.onnx.Graph.BOOL;
import static robustmix.export.onnx.Graph.DOUBLE;
import static robustmix.export.onnx.Graph.LONG;
import static robustmix.export.onnx.Graph.with;
import static robustmix.export.onnx.OnnxFormula.flat;

import ai.onnx.proto.OnnxMl.GraphProto;
import ai.onnx.proto.OnnxMl.ValueInfoProto;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import robustmix.core.math.Basis;
import robustmix.core.math.Dispersion;
import robustmix.core.math.Factored;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.model.shape.Covariance;

/**
 * The clusters on the cells that a row has. A loop takes the rows that want it, one at a time, so
 * that a large batch needs no matrix for each row. Another takes each missing cell out of the
 * clusters' inverses, by a change of rank one.
 *
 * <p>A full covariance has its own inverse. For D + W Wᵀ it is that of I + Vᵀ V, with V = W / √D.
 * Within the loops the first axis is the clusters'.
 */
final class Downdates {
  private final Graph graph;
  private final int k;
  private final int size;
  private final boolean dense;

  /** The size of the inverses. */
  private final int order;

  private final String means;
  private final String inverses;
  private final String logDeterminants;

  /** The roots of D and the matrices V; for full covariances, of their diagonals and none. */
  private final String deviations;

  private final String loadings;

  Downdates(Graph graph, List<Point> centres, List<Dispersion> covariances) {
    this.graph = graph;
    k = centres.size();
    size = centres.get(0).size();
    dense = covariances.stream().anyMatch(each -> each instanceof Symmetric);
    order =
        dense
            ? size
            : covariances.stream().mapToInt(each -> ((Factored) each).rank()).max().orElseThrow();
    List<Point> roots =
        covariances.stream()
            .map(each -> (dense ? each.diagonal() : ((Factored) each).own()).map(Math::sqrt))
            .toList();
    List<Basis> factors = new ArrayList<>();
    List<Covariance> inner = new ArrayList<>();
    for (int j = 0; j < k; j++) {
      Point scales = roots.get(j).map(root -> 1 / root);
      Basis own =
          dense ? Basis.none(size) : ((Factored) covariances.get(j)).loadings().scaled(scales);
      Basis padded =
          Basis.of(size, dense ? 0 : order, c -> c < own.count() ? own.get(c) : Point.zero(size));
      factors.add(padded);
      inner.add(
          Covariance.of(
              dense
                  ? covariances.get(j).dense().scaled(scales)
                  : padded.gram(padded).plus(Symmetric.identity(order))));
    }
    means = graph.constant(flat(centres.stream()), k, size, 1);
    deviations = graph.constant(flat(roots.stream()), k, size, 1);
    inverses =
        graph.constant(
            flat(inner.stream().map(each -> Point.of(each.inverse().toFlatArray()))),
            k,
            order,
            order);
    logDeterminants =
        graph.constant(inner.stream().mapToDouble(Covariance::logDeterminant).toArray(), k, 1, 1);
    loadings =
        graph.constant(
            flat(
                factors.stream()
                    .flatMap(
                        own ->
                            IntStream.range(0, size)
                                .mapToObj(f -> Point.of(own.count(), c -> own.get(f, c))))),
            k,
            size,
            dense ? 0 : order);
  }

  /**
   * For each cluster, the d², the log-determinant and the largest residual of each row. The row's
   * conditions are 0 or 1.
   */
  String of(String rows, String present, String wanted) {
    String flags = graph.reshape(wanted, -1);
    // The first row is taken anyway, so that the loop is never empty.
    String chosen = graph.node("Concat", graph.longs(0), placesOf(flags), with("axis", 0));
    Turn turn = new Turn(chosen);
    String figures = ofRow(graph.gather(rows, turn.place, 2), graph.gather(present, turn.place, 2));
    String stacked =
        turn.loop(List.of(), List.of(), List.of(Graph.value(figures, DOUBLE, k, 3))).get(0);
    String slots = graph.cast(graph.node("CumSum", flags, graph.reshape(graph.longs(0))), LONG);
    return graph.transpose(graph.gather(stacked, slots, 0), 1, 2, 0);
  }

  private String placesOf(String flags) {
    return graph.reshape(graph.node("NonZero", graph.cast(flags, BOOL)), -1);
  }

  /** One turn of a loop over some places. */
  private final class Turn {
    final String places;
    final String number = graph.fresh();
    final String going = graph.fresh();

    /** Of the shape [1]. */
    final String place;

    Turn(String places) {
      this.places = places;
      this.place = graph.gather(places, graph.reshape(number, 1), 0);
    }

    /** The outputs are the next values of what is carried, or else are stacked. */
    List<String> loop(
        List<String> start, List<ValueInfoProto> carried, List<ValueInfoProto> outputs) {
      List<ValueInfoProto> in =
          new ArrayList<>(List.of(Graph.value(number, LONG), Graph.value(going, BOOL)));
      List<ValueInfoProto> out =
          new ArrayList<>(List.of(Graph.value(graph.node("Identity", going), BOOL)));
      in.addAll(carried);
      out.addAll(outputs);
      GraphProto body = graph.body(in, out);
      return graph.node(
          outputs.stream().map(any -> graph.fresh()).toList(),
          "Loop",
          graph.node("Size", places),
          "",
          start,
          with("body", body));
    }
  }

  private String ofRow(String row, String present) {
    Turn turn = new Turn(placesOf(graph.reshape(graph.node("Sub", graph.scalar(1), present), -1)));
    String inverse = graph.fresh();
    String logs = graph.fresh();
    String column;
    String pivot;
    if (dense) {
      column = graph.gather(inverse, turn.place, 2);
      pivot = graph.gather(column, turn.place, 1);
    } else {
      String loading = graph.gather(loadings, turn.place, 1);
      column = graph.node("MatMul", inverse, transposed(loading));
      pivot = graph.node("Sub", graph.scalar(1), graph.node("MatMul", loading, column));
    }
    String change = graph.node("Mul", graph.node("Div", column, pivot), transposed(column));
    List<String> left =
        turn.loop(
            List.of(inverses, logDeterminants),
            carried(inverse, logs),
            carried(
                graph.node(dense ? "Sub" : "Add", inverse, change),
                graph.node("Add", logs, graph.node("Log", pivot))));
    return figures(row, present, left.get(0), left.get(1));
  }

  private List<ValueInfoProto> carried(String inverse, String logs) {
    return List.of(
        Graph.value(inverse, DOUBLE, k, order, order), Graph.value(logs, DOUBLE, k, 1, 1));
  }

  private String figures(String row, String present, String inverse, String logs) {
    String offsets =
        graph.node("Mul", graph.node("Div", graph.node("Sub", row, means), deviations), present);
    String solved;
    String precisions;
    if (dense) {
      solved = graph.node("MatMul", inverse, offsets);
      precisions =
          sum(
              graph.node(
                  "Mul",
                  inverse,
                  graph.constant(Symmetric.identity(size).toFlatArray(), size, size)),
              2);
    } else {
      String spread = graph.node("MatMul", loadings, inverse);
      String along = graph.node("MatMul", transposed(loadings), offsets);
      solved = graph.node("Sub", offsets, graph.node("MatMul", spread, along));
      precisions = graph.node("Sub", graph.scalar(1), sum(graph.node("Mul", spread, loadings), 2));
    }
    String residuals = graph.node("Div", graph.node("Abs", solved), graph.node("Sqrt", precisions));
    String logVariances =
        graph.node("Mul", graph.node("Log", graph.node("Mul", deviations, deviations)), present);
    List<String> figures =
        List.of(
            sum(graph.node("Mul", offsets, solved), 1),
            graph.node("Add", logs, sum(logVariances, 1)),
            graph.node(
                "ReduceMax",
                graph.node("Where", graph.cast(present, BOOL), residuals, graph.scalar(0)),
                graph.longs(1)));
    return graph.reshape(graph.node("Concat", figures, with("axis", 1)), k, 3);
  }

  private String transposed(String matrices) {
    return graph.transpose(matrices, 0, 2, 1);
  }

  private String sum(String tensor, int axis) {
    return graph.node("ReduceSum", tensor, graph.longs(axis));
  }
}
