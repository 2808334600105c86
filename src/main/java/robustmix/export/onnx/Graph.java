package robustmix.export.onnx;

import ai.onnx.proto.OnnxMl.AttributeProto;
import ai.onnx.proto.OnnxMl.GraphProto;
import ai.onnx.proto.OnnxMl.NodeProto;
import ai.onnx.proto.OnnxMl.TensorProto;
import ai.onnx.proto.OnnxMl.TensorShapeProto;
import ai.onnx.proto.OnnxMl.ValueInfoProto;
import com.google.protobuf.ByteString;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Collects nodes and constants under names that are never used twice, and makes graphs of those
 * that some outputs need.
 */
final class Graph {
  static final int DOUBLE = TensorProto.DataType.DOUBLE_VALUE;
  static final int LONG = TensorProto.DataType.INT64_VALUE;
  static final int BOOL = TensorProto.DataType.BOOL_VALUE;

  private final String prefix;
  private int count;

  /** Each after those that it needs. */
  private final List<NodeProto> nodes = new ArrayList<>();

  /** By their content, so that the same value is stored and worked out once. */
  private final Map<TensorProto, String> constants = new LinkedHashMap<>();

  private final Map<NodeProto, String> known = new HashMap<>();

  /** No name that is given to it may start with the prefix. */
  Graph(String prefix) {
    this.prefix = prefix;
  }

  String fresh() {
    return prefix + count++;
  }

  String constant(double[] values, int... shape) {
    ByteBuffer bytes =
        ByteBuffer.allocate(values.length * Double.BYTES).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asDoubleBuffer().put(values);
    return constant(
        TensorProto.newBuilder().setDataType(DOUBLE).setRawData(ByteString.copyFrom(bytes.array())),
        shape);
  }

  String scalar(double value) {
    return constant(new double[] {value});
  }

  /** A list of whole numbers, such as a shape or some axes. */
  String longs(int... values) {
    TensorProto.Builder tensor = TensorProto.newBuilder().setDataType(LONG);
    Arrays.stream(values).forEach(tensor::addInt64Data);
    return constant(tensor, values.length);
  }

  private String constant(TensorProto.Builder tensor, int... shape) {
    Arrays.stream(shape).forEach(tensor::addDims);
    return constants.computeIfAbsent(tensor.build(), any -> fresh());
  }

  /** The output of a node. Its arguments are the names of its inputs, and its attributes. */
  String node(String type, Object... arguments) {
    NodeProto.Builder node = described(type, arguments);
    return known.computeIfAbsent(node.build(), any -> add(node, List.of(fresh())).get(0));
  }

  /** A node with outputs of these names. */
  List<String> node(List<String> outputs, String type, Object... arguments) {
    return add(described(type, arguments), outputs);
  }

  private static NodeProto.Builder described(String type, Object... arguments) {
    NodeProto.Builder node = NodeProto.newBuilder().setOpType(type);
    for (Object argument : arguments) {
      if (argument instanceof AttributeProto attribute) {
        node.addAttribute(attribute);
      } else if (argument instanceof List<?> inputs) {
        inputs.forEach(input -> node.addInput((String) input));
      } else {
        node.addInput((String) argument);
      }
    }
    return node;
  }

  private List<String> add(NodeProto.Builder node, List<String> outputs) {
    nodes.add(node.addAllOutput(outputs).build());
    return outputs;
  }

  String reshape(String input, int... shape) {
    return node("Reshape", input, longs(shape));
  }

  String cast(String input, int type) {
    return node("Cast", input, with("to", type));
  }

  String transpose(String input, int... order) {
    AttributeProto.Builder perm = attribute("perm", AttributeProto.AttributeType.INTS);
    Arrays.stream(order).forEach(perm::addInts);
    return node("Transpose", input, perm.build());
  }

  String gather(String input, String places, int axis) {
    return node("Gather", input, places, with("axis", axis));
  }

  private static AttributeProto.Builder attribute(String name, AttributeProto.AttributeType type) {
    return AttributeProto.newBuilder().setName(name).setType(type);
  }

  static AttributeProto with(String name, int value) {
    return attribute(name, AttributeProto.AttributeType.INT).setI(value).build();
  }

  static AttributeProto with(String name, String value) {
    return attribute(name, AttributeProto.AttributeType.STRING)
        .setS(ByteString.copyFromUtf8(value))
        .build();
  }

  static AttributeProto with(String name, GraphProto value) {
    return attribute(name, AttributeProto.AttributeType.GRAPH).setG(value).build();
  }

  /** A size below 0 is the number of rows. */
  static ValueInfoProto value(String name, int type, int... shape) {
    TensorShapeProto.Builder sizes = TensorShapeProto.newBuilder();
    for (int size : shape) {
      TensorShapeProto.Dimension.Builder own = sizes.addDimBuilder();
      if (size < 0) {
        own.setDimParam("n");
      } else {
        own.setDimValue(size);
      }
    }
    ValueInfoProto.Builder value = ValueInfoProto.newBuilder().setName(name);
    value.getTypeBuilder().getTensorTypeBuilder().setElemType(type).setShape(sizes);
    return value.build();
  }

  /** The nodes that these values need, in order. */
  List<NodeProto> needed(Collection<String> values) {
    Set<String> wanted = new HashSet<>(values);
    Deque<NodeProto> found = new ArrayDeque<>();
    for (int i = nodes.size() - 1; i >= 0; i--) {
      NodeProto node = nodes.get(i);
      if (node.getOutputList().stream().anyMatch(wanted::contains)) {
        found.addFirst(node);
        inputs(node).forEach(wanted::add);
      }
    }
    return List.copyOf(found);
  }

  /** With those of the nodes within it. */
  private static Stream<String> inputs(NodeProto node) {
    return Stream.concat(
        node.getInputList().stream(),
        node.getAttributeList().stream()
            .flatMap(own -> own.getG().getNodeList().stream())
            .flatMap(Graph::inputs));
  }

  /** A branch, which takes from outside what these other values need. */
  GraphProto branch(List<ValueInfoProto> outputs, List<String> outside) {
    Set<NodeProto> given = Set.copyOf(needed(outside));
    return graph(
        List.of(),
        outputs,
        needed(names(outputs)).stream().filter(node -> !given.contains(node)).toList());
  }

  /**
   * A loop's body: the nodes that depend on its inputs. They are then no part of any other graph.
   */
  GraphProto body(List<ValueInfoProto> inputs, List<ValueInfoProto> outputs) {
    Set<String> inside = new HashSet<>(names(inputs));
    List<NodeProto> own = new ArrayList<>();
    for (NodeProto node : needed(names(outputs))) {
      if (inputs(node).anyMatch(inside::contains)) {
        own.add(node);
        inside.addAll(node.getOutputList());
      }
    }
    nodes.removeAll(Set.copyOf(own));
    return graph(inputs, outputs, own);
  }

  /** The outermost graph: those of the nodes that are in no branch, and all constants in use. */
  GraphProto whole(
      List<ValueInfoProto> inputs, List<ValueInfoProto> outputs, List<String> outside) {
    List<NodeProto> own = new ArrayList<>(needed(outside));
    own.add(nodes.get(nodes.size() - 1));
    Set<String> used = own.stream().flatMap(Graph::inputs).collect(Collectors.toSet());
    GraphProto.Builder graph = graph(inputs, outputs, own).toBuilder();
    constants.forEach(
        (tensor, name) -> {
          if (used.contains(name)) {
            graph.addInitializer(tensor.toBuilder().setName(name));
          }
        });
    return graph.build();
  }

  private GraphProto graph(
      List<ValueInfoProto> inputs, List<ValueInfoProto> outputs, List<NodeProto> own) {
    return GraphProto.newBuilder()
        .setName(fresh())
        .addAllInput(inputs)
        .addAllOutput(outputs)
        .addAllNode(own)
        .build();
  }

  private static List<String> names(List<ValueInfoProto> values) {
    return values.stream().map(ValueInfoProto::getName).toList();
  }
}
