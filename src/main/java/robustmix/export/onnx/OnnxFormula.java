package robustmix.export.onnx;

import static robustmix.export.onnx.Graph.BOOL;
import static robustmix.export.onnx.Graph.DOUBLE;
import static robustmix.export.onnx.Graph.LONG;
import static robustmix.export.onnx.Graph.with;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import robustmix.core.formula.Formula;
import robustmix.core.formula.Marginal;
import robustmix.core.formula.Operator;
import robustmix.core.formula.Reduction;
import robustmix.core.math.Basis;
import robustmix.core.math.Dispersion;
import robustmix.core.math.Point;

/**
 * A formula as a tensor of the shape [groups, cells, rows]. A constant has one row, and is stored
 * only if it is used.
 *
 * @param values null unless it is a constant
 */
record OnnxFormula(
    Graph graph, String tensor, int type, int groups, int cells, @Nullable List<Point> values)
    implements Formula {
  private static final int CELLS = 1;

  static OnnxFormula of(Graph graph, String tensor, int groups, int cells) {
    return new OnnxFormula(graph, tensor, DOUBLE, groups, cells, null);
  }

  private OnnxFormula next(String output, int newType, int newGroups, int newCells) {
    return new OnnxFormula(graph, output, newType, newGroups, newCells, null);
  }

  String as(int wanted) {
    return type == wanted ? tensor : graph.cast(tensor, wanted);
  }

  private static String numbers(Formula formula) {
    return ((OnnxFormula) formula).as(DOUBLE);
  }

  static double[] flat(Stream<Point> parts) {
    return parts.flatMapToDouble(part -> Arrays.stream(part.toArray())).toArray();
  }

  @Override
  public Formula constant(List<Point> given) {
    int size = given.get(0).size();
    return new OnnxFormula(
        graph,
        graph.constant(flat(given.stream()), given.size(), size, 1),
        DOUBLE,
        given.size(),
        size,
        given);
  }

  @Override
  public Formula apply(Operator operator, Formula... others) {
    List<OnnxFormula> all =
        Stream.concat(Stream.of(this), Stream.of(others).map(OnnxFormula.class::cast)).toList();
    OnnxFormula last = all.get(all.size() - 1);
    if (operator == Operator.PLUS && List.of(Point.of(0.0)).equals(last.values)) {
      return this;
    }
    if (operator == Operator.WHEN && last.type == BOOL) {
      return and(others[0]).or(not().and(last)); // ONNX Runtime's Where takes no booleans.
    }
    String name =
        switch (operator) {
          case PLUS -> "Add";
          case MINUS -> "Sub";
          case TIMES -> "Mul";
          case OVER -> "Div";
          case POWER -> "Pow";
          case LEAST -> "Min";
          case GREATEST -> "Max";
          case ABS -> "Abs";
          case LOG -> "Log";
          case EXP -> "Exp";
          case ROOT -> "Sqrt";
          case FLOOR -> "Floor";
          case LESS -> "Less";
          case AT_MOST -> "LessOrEqual";
          case EQUAL -> "Equal";
          case AND -> "And";
          case OR -> "Or";
          case NOT -> "Not";
          case WHEN -> "Where";
        };
    boolean condition = operator.compareTo(Operator.LESS) >= 0 && operator != Operator.WHEN;
    return next(
        graph.node(
            name,
            all.stream().map(each -> each.type == BOOL ? each.tensor : each.as(DOUBLE)).toList()),
        condition ? BOOL : DOUBLE,
        all.stream().mapToInt(OnnxFormula::groups).max().orElseThrow(),
        all.stream().mapToInt(OnnxFormula::cells).max().orElseThrow());
  }

  @Override
  public Formula reduce(Reduction reduction) {
    if (cells == 1) {
      return reduction == Reduction.SUM_OF_SQUARES ? squared() : this;
    }
    String name =
        switch (reduction) {
          case SUM -> "ReduceSum";
          case SUM_OF_SQUARES -> "ReduceSumSquare";
          case MAX, ANY -> "ReduceMax";
          case MIN, ALL -> "ReduceMin";
        };
    String reduced = graph.node(name, as(DOUBLE), graph.longs(CELLS));
    return type == BOOL
        ? next(graph.cast(reduced, BOOL), BOOL, groups, 1)
        : next(reduced, DOUBLE, groups, 1);
  }

  @Override
  public Formula placeOf(Reduction reduction, Formula extreme) {
    return next(
        graph.node(reduction == Reduction.MAX ? "ArgMax" : "ArgMin", tensor, with("axis", CELLS)),
        LONG,
        1,
        1);
  }

  @Override
  public Formula choose(Formula place) {
    return cells == 1
        ? this
        : next(
            graph.node(
                "GatherElements", tensor, ((OnnxFormula) place).as(LONG), with("axis", CELLS)),
            type,
            1,
            1);
  }

  @Override
  public Formula dots(List<Basis> matrices) {
    int count = matrices.get(0).count();
    double[] entries =
        flat(matrices.stream().flatMap(own -> IntStream.range(0, count).mapToObj(own::get)));
    return of(
        graph,
        graph.node("MatMul", graph.constant(entries, matrices.size(), count, cells), tensor),
        matrices.size(),
        count);
  }

  @Override
  public Formula lookUp(List<Point> tables) {
    String entries = graph.constant(flat(tables.stream()), tables.size(), tables.get(0).size());
    return of(
        graph, graph.gather(entries, graph.reshape(as(LONG), cells, -1), 1), tables.size(), cells);
  }

  @Override
  public Formula rank(Point edges) {
    return of(graph, numbers(constant(edges).below(this)), 1, edges.size()).sum();
  }

  @Override
  public Formula match(Map<Double, Integer> found, int otherwise) {
    if (found.isEmpty()) {
      return times(0).plus(otherwise);
    }
    Point keys = Point.of(found.keySet().stream().mapToDouble(key -> key).toArray());
    Point steps =
        Point.of(found.values().stream().mapToDouble(value -> value - otherwise).toArray());
    return apply(Operator.EQUAL, constant(keys)).then(constant(steps), 0).sum().plus(otherwise);
  }

  @Override
  public Formula select(int... places) {
    return Arrays.equals(places, IntStream.range(0, cells).toArray())
        ? this
        : next(graph.gather(tensor, graph.longs(places), CELLS), type, groups, places.length);
  }

  @Override
  public Formula join(List<Formula> others) {
    List<OnnxFormula> all =
        Stream.concat(Stream.of(this), others.stream().map(OnnxFormula.class::cast)).toList();
    int common = type == BOOL ? BOOL : DOUBLE;
    return next(
        graph.node(
            "Concat", all.stream().map(each -> each.as(common)).toList(), with("axis", CELLS)),
        common,
        1,
        all.stream().mapToInt(OnnxFormula::cells).sum());
  }

  @Override
  public Formula transposed() {
    return groups == 1 ? this : next(graph.reshape(tensor, 1, groups, -1), type, 1, groups);
  }

  @Override
  public Marginal marginal(
      Formula present, Formula wanted, List<Point> means, List<Dispersion> covariances) {
    Formula figures =
        of(
            graph,
            new Downdates(graph, means, covariances).of(tensor, numbers(present), numbers(wanted)),
            means.size(),
            3);
    return new Marginal(
        figures.select(0).transposed(),
        figures.select(1).transposed(),
        figures.select(2).transposed());
  }

  @Override
  public Formula named(String name) {
    return this;
  }
}
