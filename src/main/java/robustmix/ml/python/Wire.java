package robustmix.ml.python;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Base64;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;

/**
 * Values as the JSON that passes to and from Python. An array of numbers is its shape and its
 * bytes.
 */
final class Wire {
  static final ObjectMapper JSON =
      JsonMapper.builder(
              JsonFactory.builder()
                  .streamReadConstraints(
                      StreamReadConstraints.builder().maxStringLength(Integer.MAX_VALUE).build())
                  .build())
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
          .disable(JsonWriteFeature.WRITE_NAN_AS_STRINGS)
          .build();

  private Wire() {}

  /** Spark's vectors and matrices, arrays and maps of those, and whatever Jackson writes. */
  static JsonNode of(Object value) {
    if (value instanceof double[] numbers) {
      return array(numbers, numbers.length);
    }
    if (value instanceof Vector vector) {
      return of(vector.toArray());
    }
    if (value instanceof Matrix matrix) {
      return array(matrix.transpose().toArray(), matrix.numRows(), matrix.numCols());
    }
    if (value instanceof Object[] items) {
      return JSON.createArrayNode().addAll(Stream.of(items).map(Wire::of).toList());
    }
    if (value instanceof Map<?, ?> map) {
      ObjectNode node = JSON.createObjectNode();
      map.forEach((key, each) -> node.set(key.toString(), of(each)));
      return node;
    }
    return JSON.valueToTree(value);
  }

  private static JsonNode array(double[] values, int... shape) {
    ByteBuffer bytes =
        ByteBuffer.allocate(values.length * Double.BYTES).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asDoubleBuffer().put(values);
    return JSON.createObjectNode()
        .put("doubles", Base64.getEncoder().encodeToString(bytes.array()))
        .set("shape", JSON.valueToTree(shape));
  }

  static double[] doubles(JsonNode array) {
    ByteBuffer bytes =
        ByteBuffer.wrap(Base64.getDecoder().decode(array.required("doubles").asText()))
            .order(ByteOrder.LITTLE_ENDIAN);
    double[] values = new double[bytes.remaining() / Double.BYTES];
    bytes.asDoubleBuffer().get(values);
    return values;
  }

  static Vector vector(JsonNode array) {
    return Vectors.dense(doubles(array));
  }

  static Map<String, Object> fields(JsonNode row) {
    return JSON.convertValue(row, new TypeReference<>() {});
  }

  static Matrix matrix(JsonNode array) {
    return Matrices.dense(
            array.required("shape").get(1).asInt(),
            array.required("shape").get(0).asInt(),
            doubles(array))
        .transpose();
  }

  static Stream<JsonNode> items(JsonNode list) {
    return IntStream.range(0, list.size()).mapToObj(list::get);
  }
}
