package robustmix.export.onnx;

import static robustmix.export.onnx.Graph.BOOL;
import static robustmix.export.onnx.Graph.DOUBLE;
import static robustmix.export.onnx.Graph.LONG;
import static robustmix.export.onnx.Graph.with;

import ai.onnx.proto.OnnxMl.GraphProto;
import ai.onnx.proto.OnnxMl.ModelProto;
import ai.onnx.proto.OnnxMl.OperatorSetIdProto;
import ai.onnx.proto.OnnxMl.TensorProto;
import ai.onnx.proto.OnnxMl.ValueInfoProto;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.core.category.Category;
import robustmix.core.formula.Formula;
import robustmix.core.math.Point;
import robustmix.error.BadInputException;
import robustmix.export.Export;
import robustmix.export.Input;
import robustmix.export.Inputs;
import robustmix.model.mixture.ScoreFormula;

/**
 * A model as an ONNX file. A batch of ordinary rows takes a short branch, since a service's time
 * for one row goes by the number of nodes; any other takes the whole formula.
 */
public final class OnnxExport implements Inputs {
  /** The first with RegexFullMatch, and its version of the file format. */
  private static final int OPSET = 20;

  private static final int IR_VERSION = 9;

  /** A bound on the pattern of a column's levels, which ONNX Runtime has to compile. */
  private static final int MOST_CHARACTERS = 400_000;

  private final Export model;
  private final Graph graph;
  private final List<Export.Output> outputs;

  private OnnxExport(Export model) {
    this.model = model;
    outputs = model.outputs(Map.of("probabilities", ScoreFormula.Results::probabilities));
    List<String> names =
        Stream.concat(
                model.inputs().stream().map(Input::column),
                outputs.stream().map(Export.Output::name))
            .toList();
    if (names.contains("")) {
      throw new BadInputException(
          "A column's name is empty, which ONNX does not allow. Set inputCols to other names.");
    }
    graph =
        new Graph(
            Stream.iterate("t", prefix -> prefix + "_")
                .filter(prefix -> names.stream().noneMatch(name -> name.startsWith(prefix)))
                .findFirst()
                .orElseThrow());
  }

  public static byte[] of(Export model) {
    return ModelProto.newBuilder()
        .setIrVersion(IR_VERSION)
        .addOpsetImport(OperatorSetIdProto.newBuilder().setDomain("").setVersion(OPSET))
        .setProducerName("robustmix")
        .setGraph(new OnnxExport(model).graph())
        .build()
        .toByteArray();
  }

  @Override
  public Formula numbers(List<Input> columns) {
    String cells =
        columns.get(0).element() >= 0
            ? graph.transpose(columns.get(0).column(), 1, 0)
            : graph.node("Concat", columns.stream().map(Input::column).toList(), with("axis", 0));
    return OnnxFormula.of(graph, graph.reshape(cells, 1, columns.size(), -1), 1, columns.size());
  }

  /**
   * Each binary digit of the level's number is a pattern of the levels that have it. Patterns can
   * pass over case and blanks without a locale, which a service's container may not have.
   */
  @Override
  public Formula level(Input column, Category category) {
    int pooled = category.levels().size();
    if (category.levels().stream().mapToInt(String::length).sum() > MOST_CHARACTERS) {
      throw new BadInputException(
          "The levels of \"%s\" are too long for ONNX: they have more than %d characters in all."
              + " Use the Scorer.",
          column.column(), MOST_CHARACTERS);
    }
    List<String> patterns = new ArrayList<>(List.of(""));
    IntStream.range(0, pooled)
        .forEach(l -> patterns.add(pattern(category.forms(l), category.loose())));
    boolean emptyIsLevel = category.levelOf(category.codeOf("")).isPresent();
    patterns.add(emptyIsLevel ? "\\x00" : "\\x00?");
    int digits = Integer.SIZE - Integer.numberOfLeadingZeros(pooled + 1);
    List<Formula> bits = new ArrayList<>();
    for (int digit = 0; digit < digits; digit++) {
      int own = digit;
      String blanks = category.loose() ? "[\\s\\pZ]*" : "";
      String named =
          IntStream.rangeClosed(1, pooled)
              .filter(n -> (n >> own) % 2 == 1)
              .mapToObj(patterns::get)
              .collect(Collectors.joining("|"));
      String pattern =
          Stream.of(
                  named.isEmpty() ? "" : blanks + "(?:" + named + ")" + blanks,
                  ((pooled + 1) >> own) % 2 == 1 ? patterns.get(pooled + 1) : "")
              .filter(part -> !part.isEmpty())
              .collect(Collectors.joining("|"));
      String matches = graph.node("RegexFullMatch", column.column(), with("pattern", pattern));
      bits.add(OnnxFormula.of(graph, graph.reshape(graph.cast(matches, DOUBLE), 1, 1, -1), 1, 1));
    }
    return Formula.joined(bits)
        .times(Point.of(digits, digit -> 1 << digit))
        .sum()
        .lookUp(
            Point.of(1 << digits, n -> n == 0 || n > pooled + 1 ? pooled : n > pooled ? n : n - 1));
  }

  private static String pattern(List<String> forms, boolean loose) {
    return forms.stream()
        .map(
            form ->
                form.codePoints()
                    .mapToObj(
                        c ->
                            c < 128 && Character.isLetterOrDigit(c)
                                ? Character.toString(c)
                                : "\\x{" + Integer.toHexString(c) + "}")
                    .collect(Collectors.joining()))
        .collect(Collectors.joining("|", loose ? "(?i:" : "(?:", ")"));
  }

  private GraphProto graph() {
    Export.Scored ordinary = model.score(this, Export.Rows.ORDINARY);
    Export.Scored any = model.score(this, Export.Rows.ALL);
    String covered = ((OnnxFormula) ordinary.covered()).as(DOUBLE);
    String allOrdinary = graph.cast(graph.node("ReduceMin", covered, with("keepdims", 0)), BOOL);
    List<String> test = List.of(allOrdinary);
    GraphProto brief =
        graph.branch(results(output -> output.result().apply(ordinary.results())), test);
    GraphProto whole = graph.branch(results(output -> orNothing(output, any)), test);
    graph.node(
        outputs.stream().map(Export.Output::name).toList(),
        "If",
        allOrdinary,
        with("then_branch", brief),
        with("else_branch", whole));
    return graph.whole(
        model.inputs().stream().map(this::declared).distinct().toList(),
        outputs.stream().map(output -> declared(output, output.name())).toList(),
        test);
  }

  /** ONNX has no null. */
  private static Formula orNothing(Export.Output output, Export.Scored scored) {
    Formula result = output.result().apply(scored.results());
    return switch (type(output)) {
      case BOOL -> scored.covered().and(result);
      case LONG -> scored.covered().then(result, -1);
      default -> scored.covered().then(result, Double.NaN);
    };
  }

  private static int type(Export.Output output) {
    return output.key().equals("prediction")
        ? LONG
        : output.key().equals("outlier") ? BOOL : DOUBLE;
  }

  private static boolean isMatrix(Export.Output output) {
    return output.key().equals("probabilities");
  }

  /** Those of a branch, each under a name of its own. */
  private List<ValueInfoProto> results(Function<Export.Output, Formula> result) {
    List<ValueInfoProto> values = new ArrayList<>();
    for (Export.Output output : outputs) {
      String tensor = ((OnnxFormula) result.apply(output)).as(type(output));
      List<String> name = List.of(graph.fresh());
      if (isMatrix(output)) {
        graph.node(name, "Reshape", graph.transpose(tensor, 0, 2, 1), graph.longs(-1, model.k()));
      } else {
        graph.node(name, "Reshape", tensor, graph.longs(-1));
      }
      values.add(declared(output, name.get(0)));
    }
    return values;
  }

  private ValueInfoProto declared(Export.Output output, String name) {
    return isMatrix(output)
        ? Graph.value(name, DOUBLE, -1, model.k())
        : Graph.value(name, type(output), -1);
  }

  private ValueInfoProto declared(Input input) {
    return input.element() >= 0
        ? Graph.value(input.column(), DOUBLE, -1, model.inputs().size())
        : Graph.value(
            input.column(),
            input.type() == Input.Type.TEXT ? TensorProto.DataType.STRING_VALUE : DOUBLE,
            -1);
  }
}
