package robustmix.fit.stored;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import java.util.zip.CheckedOutputStream;
import robustmix.core.math.Basis;
import robustmix.core.math.Point;
import robustmix.error.BadInputException;

/**
 * {@link Fields} as bytes that need only the JDK to be read: a mark, the format's version, each
 * value after a letter for its type, and a checksum.
 */
public final class FieldBytes {
  /** Raised when what is saved changes; readers must go on reading every earlier version. */
  public static final int FORMAT_VERSION = 13;

  private static final byte[] MARK = "robustmix".getBytes(StandardCharsets.US_ASCII);

  private FieldBytes() {}

  public static byte[] write(Fields fields) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    CheckedOutputStream checked = new CheckedOutputStream(bytes, new CRC32());
    try (DataOutputStream out = new DataOutputStream(checked)) {
      out.write(MARK);
      out.writeInt(FORMAT_VERSION);
      write(fields, out);
      out.writeInt((int) checked.getChecksum().getValue());
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return bytes.toByteArray();
  }

  private static void write(Object value, DataOutputStream out) throws IOException {
    if (value instanceof Boolean flag) {
      out.write(flag ? 'Y' : 'N');
    } else if (value instanceof Integer whole) {
      write('I', whole, out);
    } else if (value instanceof Double number) {
      out.write('D');
      out.writeDouble(number);
    } else if (value instanceof String text) {
      byte[] encoded = text.getBytes(StandardCharsets.UTF_8);
      write('T', encoded.length, out);
      out.write(encoded);
    } else if (value instanceof Point point) {
      ByteBuffer numbers = ByteBuffer.allocate(point.size() * Double.BYTES);
      numbers.asDoubleBuffer().put(point.toArray());
      write('P', point.size(), out);
      out.write(numbers.array());
    } else if (value instanceof Basis matrix) {
      write('M', matrix.size(), out);
      write(IntStream.range(0, matrix.count()).mapToObj(matrix::get).toList(), out);
    } else if (value instanceof List<?> list) {
      write('L', list.size(), out);
      for (Object each : list) {
        write(each, out);
      }
    } else {
      Map<String, Object> fields = ((Fields) value).asMap();
      write('F', fields.size(), out);
      for (Map.Entry<String, Object> field : fields.entrySet()) {
        write(field.getKey(), out);
        write(field.getValue(), out);
      }
    }
  }

  private static void write(char type, int number, DataOutputStream out) throws IOException {
    out.write(type);
    out.writeInt(number);
  }

  /** A failure's message is a clause, to follow the name of what was read. */
  public static Fields read(byte[] bytes) {
    int marked = Math.min(bytes.length, MARK.length);
    if (!Arrays.equals(bytes, 0, marked, MARK, 0, marked)) {
      throw new BadInputException("it is no model's file, or is damaged.");
    }
    ByteBuffer in = ByteBuffer.wrap(bytes);
    int end = bytes.length - Integer.BYTES;
    CRC32 checksum = new CRC32();
    checksum.update(bytes, 0, Math.max(0, end));
    if (end < MARK.length + Integer.BYTES || in.getInt(end) != (int) checksum.getValue()) {
      throw new BadInputException("it is truncated or damaged (its checksum is wrong).");
    }
    requireKnown(in.position(MARK.length).getInt());
    return (Fields) read(in);
  }

  public static void requireKnown(int version) {
    if (version > FORMAT_VERSION) {
      throw new BadInputException(
          "it has the newer format version %d, and this release reads up to %d. Upgrade robustmix.",
          version, FORMAT_VERSION);
    }
  }

  private static Object read(ByteBuffer in) {
    byte type = in.get();
    return switch (type) {
      case 'Y', 'N' -> type == 'Y';
      case 'I' -> in.getInt();
      case 'D' -> in.getDouble();
      case 'T' -> {
        byte[] encoded = new byte[in.getInt()];
        in.get(encoded);
        yield new String(encoded, StandardCharsets.UTF_8);
      }
      case 'P' -> Point.of(in.getInt(), i -> in.getDouble());
      case 'M' -> {
        int size = in.getInt();
        List<?> columns = (List<?>) read(in);
        yield Basis.of(size, columns.size(), c -> (Point) columns.get(c));
      }
      case 'L' -> IntStream.range(0, in.getInt()).mapToObj(i -> read(in)).toList();
      case 'F' -> {
        Fields fields = new Fields();
        for (int left = in.getInt(); left > 0; left--) {
          fields.put((String) read(in), read(in));
        }
        yield fields;
      }
      default -> throw new BadInputException("it is damaged.");
    };
  }
}
