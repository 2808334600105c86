package robustmix.cli.io.text;

import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.Serializable;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;

/**
 * How one text file is written.
 *
 * @param file its name, for messages
 * @param delimiter a space stands for any run of spaces and tabs
 * @param skipLines the lines before the first row of data, the header's included
 */
public record Dialect(String file, String encoding, char delimiter, Quoting quoting, int skipLines)
    implements Serializable {
  /** How a cell is quoted, and a quote inside it written. */
  public enum Quoting {
    DOUBLED,
    BACKSLASH,
    /** Single or double quotes, with backslashes; % starts a comment. */
    ARFF,
    NONE
  }

  boolean isQuote(int c) {
    return c == '"' ? quoting != Quoting.NONE : c == '\'' && quoting == Quoting.ARFF;
  }

  boolean hasBackslashes() {
    return quoting == Quoting.BACKSLASH || quoting == Quoting.ARFF;
  }

  boolean startsComment(int c) {
    return c == '%' && quoting == Quoting.ARFF;
  }

  /** Outside quotes. */
  boolean endsCell(int c) {
    return c == '\n' || c == '\r' || isDelimiter(c) || startsComment(c);
  }

  boolean isDelimiter(int c) {
    return c == delimiter || (delimiter == ' ' && c == '\t');
  }

  Dialect skipping(int lines) {
    return new Dialect(file, encoding, delimiter, quoting, lines);
  }

  /** Whether quotes and line ends can be found in the bytes without decoding them. */
  boolean isSplittable() {
    Charset charset = Charset.forName(encoding);
    return !hasBackslashes()
        && delimiter < 128
        && (charset.equals(StandardCharsets.UTF_8)
            || (charset.canEncode() && charset.newEncoder().maxBytesPerChar() == 1));
  }

  /** Fails on bytes that the encoding does not have, where a plain reader would garble them. */
  Reader reader(InputStream bytes) {
    return new InputStreamReader(bytes, Charset.forName(encoding).newDecoder());
  }
}
