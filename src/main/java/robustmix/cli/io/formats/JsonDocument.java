package robustmix.cli.io.formats;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import robustmix.cli.io.text.Numbers;

/** A table as one JSON object, in the ways that pandas and web services write it. */
final class JsonDocument {
  private JsonDocument() {}

  /** Its rows; empty if the object is no table, and so is a row itself. */
  static Optional<Iterator<JsonNode>> rows(JsonNode object) {
    List<String> keys = keys(object);
    List<JsonNode> values = keys.stream().map(object::get).toList();
    JsonNode data = object.path("data");
    if (object.path("columns").isArray() && data.path(0).isArray()) {
      List<String> names = texts(object.get("columns"));
      List<String> index = object.has("index") ? texts(object.get("index")) : counted(data.size());
      return table(index, names, (row, column) -> data.path(row).get(column));
    }
    List<JsonNode> lists = values.stream().filter(each -> each.path(0).isObject()).toList();
    if (lists.size() == 1
        && (lists.get(0).size() > 1 || lists.get(0).equals(data))
        && isAll(lists.get(0), JsonNode::isObject)) {
      return Optional.of(lists.get(0).elements());
    }
    if (keys.size() > 1
        && values.stream()
            .allMatch(each -> each.isArray() && each.size() == values.get(0).size())) {
      return table(
          counted(values.get(0).size()), keys, (row, column) -> values.get(column).get(row));
    }
    List<String> inner = values.stream().flatMap(each -> keys(each).stream()).distinct().toList();
    boolean numbered = areNumbers(inner) || areNumbers(keys);
    if (inner.isEmpty()
        || !values.stream()
            .allMatch(each -> each.isObject() && (numbered || each.size() == inner.size()))) {
      return Optional.empty();
    }
    // Rows have numbers for names, or else outnumber the columns. pandas puts the columns outside
    // unless told otherwise.
    if (areNumbers(inner) || (!areNumbers(keys) && inner.size() > keys.size() && keys.size() > 1)) {
      return table(inner, keys, (row, column) -> values.get(column).get(inner.get(row)));
    }
    return areNumbers(keys) || keys.size() > inner.size()
        ? table(keys, inner, (row, column) -> values.get(row).get(inner.get(column)))
        : Optional.empty();
  }

  /** An index that is more than a count becomes the first column. */
  private static Optional<Iterator<JsonNode>> table(
      List<String> index, List<String> names, BiFunction<Integer, Integer, JsonNode> cell) {
    boolean named = !index.equals(counted(index.size()));
    return Optional.of(
        IntStream.range(0, index.size())
            .<JsonNode>mapToObj(
                row -> {
                  ObjectNode record = JsonNodeFactory.instance.objectNode();
                  if (named) {
                    record.put(names.contains("index") ? "row_index" : "index", index.get(row));
                  }
                  IntStream.range(0, names.size())
                      .forEach(column -> record.set(names.get(column), cell.apply(row, column)));
                  return record;
                })
            .iterator());
  }

  private static List<String> keys(JsonNode object) {
    List<String> keys = new ArrayList<>();
    object.fieldNames().forEachRemaining(keys::add);
    return keys;
  }

  private static List<String> texts(JsonNode array) {
    return IntStream.range(0, array.size())
        .mapToObj(array::get)
        .map(each -> each.isValueNode() ? each.asText() : each.toString())
        .toList();
  }

  private static List<String> counted(int size) {
    return IntStream.range(0, size).mapToObj(Integer::toString).toList();
  }

  private static boolean isAll(JsonNode array, Predicate<JsonNode> kind) {
    return IntStream.range(0, array.size()).mapToObj(array::get).allMatch(kind);
  }

  private static boolean areNumbers(List<String> keys) {
    return keys.stream().allMatch(key -> Numbers.isPlain(key, '.'));
  }
}
