package robustmix.cli;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import robustmix.cli.io.ReadOptions;
import robustmix.error.BadInputException;

/** The flags that settle what cannot be detected of an input. */
final class InputOptions {
  @Option(
      names = "--format",
      description = "csv, parquet, orc, json, libsvm or arff. Default: by the contents.")
  ReadOptions.@Nullable Format format;

  @Option(
      names = "--delimiter",
      paramLabel = "CHAR",
      description = "One character, 'tab' or 'space'. Default: detected.")
  @Nullable String delimiter;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "Such as windows-1251. Default: detected.")
  @Nullable Charset encoding;

  @Option(
      names = "--header",
      negatable = true,
      description = "Whether the table has a header. Default: detected.")
  @Nullable Boolean header;

  @Option(
      names = "--skip-lines",
      paramLabel = "N",
      description = "The lines above the table. Default: detected.")
  @Nullable Integer skipLines;

  @Option(
      names = "--decimal",
      paramLabel = "MARK",
      description = "point or comma. Default: detected.")
  @Nullable String decimal;

  @Option(
      names = "--na",
      paramLabel = "TEXT",
      description = "One more spelling of a missing value; may be repeated.")
  List<String> missing = new ArrayList<>();

  @Option(
      names = "--backslash-quotes",
      description = "Quotes inside cells are written with a backslash.")
  boolean backslashQuotes;

  @Option(
      names = "--sheet",
      paramLabel = "NAME",
      description = "Of a workbook: a name, or a number from 1. Default: the first.")
  @Nullable String sheet;

  @Option(
      names = "--zero-based",
      description = "LIBSVM's indices count from 0. Default: if any index is 0.")
  boolean zeroBased;

  ReadOptions options() {
    if (skipLines != null && skipLines < 0) {
      throw new BadInputException("--skip-lines is %d, but must be at least 0.", skipLines);
    }
    return new ReadOptions(
        format,
        delimiter == null ? null : character(delimiter),
        encoding,
        header,
        skipLines,
        decimal == null ? null : isComma(decimal),
        missing,
        backslashQuotes,
        sheet,
        zeroBased);
  }

  private static char character(String name) {
    String text =
        Map.of("tab", "\t", "\\t", "\t", "space", " ", "comma", ",", "semicolon", ";")
            .getOrDefault(name, name);
    if (text.length() != 1 || "\"\r\n\0".contains(text)) {
      throw new BadInputException(
          "--delimiter is \"%s\", but must be 'tab', 'space' or one character other than a quote.",
          name);
    }
    return text.charAt(0);
  }

  private static boolean isComma(String mark) {
    if (!List.of("point", ".", "comma", ",").contains(mark)) {
      throw new BadInputException("--decimal is \"%s\", but must be point or comma.", mark);
    }
    return mark.equals("comma") || mark.equals(",");
  }
}
