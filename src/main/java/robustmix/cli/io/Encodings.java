package robustmix.cli.io;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.IntStream;
import robustmix.error.BadInputException;

/** Tells a text file's encoding from its first bytes. */
public final class Encodings {
  /** The guess for bytes that are not UTF-8; digits are the same in every code page. */
  static final Charset GUESS = Charset.forName("windows-1252");

  private Encodings() {}

  /** A warning, if an encoding was only guessed. */
  public static List<String> doubts(Charset encoding, ReadOptions options, String file) {
    return options.encoding() != null || !encoding.equals(GUESS)
        ? List.of()
        : List.of(
            file
                + " is not UTF-8, and was read as windows-1252. If its text looks wrong, name its"
                + " code page with --encoding.");
  }

  public static BadInputException mismatch(String file, String encoding, long line) {
    return new BadInputException(
        "%s is not %s text: the fault is at or after line %d. Mend that byte, or name the encoding,"
            + " such as --encoding windows-1252.",
        file, encoding, line);
  }

  static Charset detect(byte[] head, boolean whole, String file) {
    String start = new String(head, 0, Math.min(head.length, 4), StandardCharsets.ISO_8859_1);
    if (start.equals("\u00ff\u00fe\0\0") || start.equals("\0\0\u00fe\u00ff")) {
      return Charset.forName(start.charAt(0) == 0 ? "UTF-32BE" : "UTF-32LE");
    }
    // Digits and delimiters in UTF-16 have a zero in every other byte.
    long[] zeros = new long[2];
    IntStream.range(0, head.length).filter(i -> head[i] == 0).forEach(i -> zeros[i % 2]++);
    if (start.startsWith("\u00ff\u00fe")
        || (zeros[1] > head.length / 4 && zeros[0] < zeros[1] / 4)) {
      return StandardCharsets.UTF_16LE;
    }
    if (start.startsWith("\u00fe\u00ff")
        || (zeros[0] > head.length / 4 && zeros[1] < zeros[0] / 4)) {
      return StandardCharsets.UTF_16BE;
    }
    if (zeros[0] + zeros[1] > 2 + head.length / 200) {
      throw new BadInputException(
          "%s is a binary file. The formats are CSV, .xlsx, Parquet, ORC, JSON, ARFF and LIBSVM;"
              + " --format names one.",
          file);
    }
    boolean malformed =
        StandardCharsets.UTF_8
            .newDecoder()
            .decode(ByteBuffer.wrap(head), CharBuffer.allocate(head.length), whole)
            .isError();
    // UTF-8 with a stray byte is still UTF-8; its reader will say where that byte is.
    String text = new String(head, StandardCharsets.UTF_8);
    long broken = text.chars().filter(c -> c == '\ufffd').count();
    return malformed && 4 * broken > text.chars().filter(c -> c > 127).count()
        ? GUESS
        : StandardCharsets.UTF_8;
  }
}
