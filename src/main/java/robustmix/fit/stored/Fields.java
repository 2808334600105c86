package robustmix.fit.stored;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import robustmix.core.math.Basis;
import robustmix.core.math.Point;
import robustmix.error.BadInputException;

/**
 * Named values, in which a model is stored: numbers, flags, texts, points, matrices as their
 * columns, further fields, and lists of those. JSON, Parquet and {@link FieldBytes} each hold them.
 */
public final class Fields {
  private final Map<String, Object> values = new LinkedHashMap<>();

  /** Null is left out. */
  public Fields put(String key, @Nullable Object value) {
    if (value != null) {
      values.put(key, value);
    }
    return this;
  }

  public Map<String, Object> asMap() {
    return Collections.unmodifiableMap(values);
  }

  public boolean has(String key) {
    return values.containsKey(key);
  }

  private Object get(String key) {
    Object value = values.get(key);
    if (value == null) {
      throw new BadInputException("it lacks \"%s\", so it is truncated or damaged.", key);
    }
    return value;
  }

  public double number(String key) {
    return asNumber(get(key));
  }

  /** JSON holds an infinite number as text. */
  private static double asNumber(Object value) {
    return value instanceof String text ? Double.parseDouble(text) : ((Number) value).doubleValue();
  }

  public int integer(String key) {
    return (int) number(key);
  }

  public String text(String key) {
    return (String) get(key);
  }

  public boolean flag(String key, boolean absent) {
    return (Boolean) values.getOrDefault(key, absent);
  }

  public Point point(String key) {
    Object value = get(key);
    return value instanceof List<?> list
        ? Point.of(list.size(), i -> asNumber(list.get(i)))
        : (Point) value;
  }

  public Basis matrix(String key) {
    return (Basis) get(key);
  }

  public Fields child(String key) {
    return (Fields) get(key);
  }

  /** Null if it is absent. */
  public <T> @Nullable T optional(String key, Function<Fields, T> reader) {
    return has(key) ? reader.apply(child(key)) : null;
  }

  public <T> List<T> list(String key, Class<T> type) {
    return ((List<?>) get(key)).stream().map(type::cast).toList();
  }

  public <T> List<T> listOrEmpty(String key, Class<T> type) {
    return has(key) ? list(key, type) : List.of();
  }
}
