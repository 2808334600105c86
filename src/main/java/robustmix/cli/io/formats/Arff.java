package robustmix.cli.io.formats;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import robustmix.cli.io.Encodings;
import robustmix.cli.io.Formats;
import robustmix.cli.io.Layout;
import robustmix.cli.io.ReadOptions;
import robustmix.cli.io.Role;
import robustmix.cli.io.Source;
import robustmix.cli.io.text.Dialect;
import robustmix.cli.io.text.RecordReader;
import robustmix.error.BadInputException;

/** The header of a Weka ARFF file, below which the rows are delimited text. */
public final class Arff {
  /** The most of a file that its header may take. */
  private static final int MAX_BYTES = 4 << 20;

  private static final Pattern ATTRIBUTE =
      Pattern.compile(
          "(?i)@attribute\\s+(?:'((?:[^'\\\\]++|\\\\.)*+)'|\"((?:[^\"\\\\]++|\\\\.)*+)\"|([^\\s{]+))\\s*(\\S.*)");

  private static final Pattern WEIGHT = Pattern.compile("\\s*\\{\\s*([-+.\\deE]+)\\s*}\\s*");
  private static final Pattern WEIGHTED_ROW =
      Pattern.compile("[,\\s]\\{\\s*[-+.\\deE]+\\s*}\\s*(%|$)");

  private Arff() {}

  public static boolean startsAsOne(String text) {
    return text.lines()
        .map(String::strip)
        .filter(Arff::isContent)
        .limit(1)
        .anyMatch(line -> is(line, "@relation"));
  }

  private static boolean isContent(String line) {
    return !line.isEmpty() && !line.startsWith("%");
  }

  private static boolean is(String line, String keyword) {
    return line.regionMatches(true, 0, keyword, 0, keyword.length());
  }

  public static Layout layout(Source source, ReadOptions options, Configuration configuration) {
    Charset encoding = Formats.encoding(source, options, configuration);
    List<String> lines =
        new String(source.head(MAX_BYTES, configuration), encoding)
            .lines()
            .map(String::strip)
            .toList();
    int data =
        IntStream.range(0, lines.size())
            .filter(i -> is(lines.get(i), "@data"))
            .findFirst()
            .orElseThrow(
                () ->
                    new BadInputException(
                        "%s has no @data line within the limit of 4 MB.", source.name()));
    List<String> names = new ArrayList<>();
    Map<Integer, Role> roles = new HashMap<>();
    for (int i = 0; i < data; i++) {
      if (!is(lines.get(i), "@attribute")) {
        continue;
      }
      Matcher attribute = ATTRIBUTE.matcher(lines.get(i));
      if (!attribute.matches() || is(attribute.group(4), "relational")) {
        throw new BadInputException(
            "Line %d of %s is not a plain attribute with a name and a type.", i + 1, source.name());
      }
      if (!attribute.group(4).matches("(?i)(numeric|real|integer)\\b.*")) {
        roles.put(names.size(), Role.CATEGORY);
      }
      names.add(
          IntStream.of(1, 2, 3)
              .mapToObj(attribute::group)
              .filter(Objects::nonNull)
              .findFirst()
              .orElseThrow()
              .replaceAll("\\\\(.)", "$1"));
    }
    String first = lines.stream().skip(data + 1L).filter(Arff::isContent).findFirst().orElse("");
    if (first.startsWith("{")) {
      throw new BadInputException(
          "%s is sparse ARFF, which is not read. Save it as dense ARFF or as LIBSVM.",
          source.name());
    }
    char delimiter =
        options.delimiter() != null
            ? options.delimiter()
            : first.replaceFirst("%[^'\"]*$", "").contains(",") || names.size() == 1 ? ',' : ' ';
    boolean weighted =
        lines.stream()
            .skip(data + 1L)
            .filter(Arff::isContent)
            .anyMatch(line -> WEIGHTED_ROW.matcher(line).find());
    if (weighted) {
      roles.put(names.size(), Role.WEIGHT);
      names.add("instance_weight");
    }
    return new Layout(
        new Dialect(source.name(), encoding.name(), delimiter, Dialect.Quoting.ARFF, data + 1),
        names,
        names.size(),
        roles,
        Encodings.doubts(encoding, options, source.name()),
        weighted
            ? List.of(
                source.name()
                    + " gives its rows weights, which a fit uses unless --weight-col names others.")
            : List.of());
  }

  /**
   * A row's cells, which in a weighted table end with its weight: 1 unless it has one in braces.
   */
  public static List<String> withWeight(
      RecordReader.Cells row, int width, boolean weighted, String file) {
    List<String> cells = new ArrayList<>(row.values());
    Matcher weight = WEIGHT.matcher(cells.get(cells.size() - 1));
    if (weighted && cells.size() == width - 1) {
      cells.add("1");
    } else if (weighted && weight.matches()) {
      cells.set(cells.size() - 1, weight.group(1));
    } else if (cells.size() == width + 1 && weight.matches()) {
      throw new BadInputException(
          "Line %d of %s has an instance weight, but no row in the first 4 MB has one. Give the"
              + " first row the weight {1}.",
          row.line(), file);
    }
    return cells;
  }
}
