package robustmix.cli.io;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import robustmix.cli.io.ReadOptions.Format;
import robustmix.cli.io.formats.Arff;
import robustmix.cli.io.formats.Libsvm;
import robustmix.error.BadInputException;

/** Tells a file's format from its contents, since names are often wrong or missing. */
public final class Formats {
  private static final int HEAD = 1 << 18;

  private static final Pattern JSON = Pattern.compile("\\{|\\[\\s*[{\\[]|\\[\\s*]\\s*$");

  private Formats() {}

  static Format of(Source source, ReadOptions options, Configuration configuration) {
    if (source.wrapping() == Source.Wrapping.WORKBOOK) {
      return Format.CSV;
    }
    byte[] head = source.head(HEAD, configuration);
    String start = new String(head, 0, Math.min(256, head.length), StandardCharsets.ISO_8859_1);
    boolean columnar =
        start.chars().anyMatch(c -> c < '\t')
            && (start.startsWith("PAR1") || start.startsWith("ORC"));
    if (source.wrapping() != Source.Wrapping.NONE
        && (columnar || start.startsWith("PK\3\4") || start.startsWith("\u001f\u008b"))) {
      throw new BadInputException(
          "%s holds a binary file, and only text is read packed. Unpack it.", source.name());
    }
    if (columnar) {
      return start.startsWith("PAR1") ? Format.PARQUET : Format.ORC;
    }
    String text =
        new String(head, encoding(source, options, configuration))
            .replace("\ufeff", "")
            .stripLeading();
    if (JSON.matcher(text).lookingAt()) {
      return Format.JSON;
    }
    if (options.skipLines() == null && Arff.startsAsOne(text)) {
      return Format.ARFF;
    }
    return Libsvm.startsAsOne(text) ? Format.LIBSVM : Format.CSV;
  }

  public static Charset encoding(Source source, ReadOptions options, Configuration configuration) {
    if (source.wrapping() == Source.Wrapping.WORKBOOK) {
      return StandardCharsets.UTF_8;
    }
    if (options.encoding() != null) {
      return options.encoding();
    }
    byte[] head = source.head(HEAD, configuration);
    return Encodings.detect(head, head.length < HEAD, source.name());
  }
}
