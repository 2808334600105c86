package robustmix.cli.io;

import java.nio.charset.Charset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the user said of the input; null where it is to be detected.
 *
 * @param skipLines lines above the header, or above the data if there is none
 * @param missing further spellings of a missing value
 * @param backslashQuotes whether a quote inside a quoted cell is written \" and not ""
 * @param sheet of a workbook: its name, or its number from 1
 * @param zeroBased whether LIBSVM counts from 0 even if no index is 0
 */
public record ReadOptions(
    @Nullable Format format,
    @Nullable Character delimiter,
    @Nullable Charset encoding,
    @Nullable Boolean header,
    @Nullable Integer skipLines,
    @Nullable Boolean decimalComma,
    List<String> missing,
    boolean backslashQuotes,
    @Nullable String sheet,
    boolean zeroBased) {

  public static final ReadOptions DETECT =
      new ReadOptions(null, null, null, null, null, null, List.of(), false, null, false);

  /** The formats that can be read. */
  public enum Format {
    CSV,
    PARQUET,
    ORC,
    JSON,
    LIBSVM,
    ARFF
  }
}
