package robustmix.cli.io.text;

import com.fasterxml.jackson.core.io.NumberInput;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Numbers and missing values as people spell them.
 *
 * @param codes the numbers among the missing values, however a cell writes them
 * @param prefersCommas how a cell that is a number under either decimal mark is compared with those
 */
public record Numbers(Set<String> missing, List<Double> codes, boolean prefersCommas)
    implements Serializable {
  private static final List<String> MISSING =
      List.of(
          "", "na", "n/a", "n.a.", "nan", "-nan", "null", "none", "nil", "missing", "?", "-", "--",
          "\u2013", "\u2014", ".", "#n/a", "#na", "<na>", "\\n");

  private static final Pattern POINT = spelling('.', ',');
  private static final Pattern COMMA = spelling(',', '.');
  private static final Pattern INFINITY = Pattern.compile("(?i)[-+]?inf(inity)?");

  /** #DIV/0!, #NAME? and their translations; a column too narrow for its number; LibreOffice's. */
  private static final Pattern SPREADSHEET_ERROR =
      Pattern.compile("(?i)#\\S{2,14}[!?]|#(n/?a|nv|n/d|n/b|getting_data)|#{3,}|err:\\d{3}");

  /** An accountant's brackets, or the sign at the end. */
  private static final Pattern NEGATIVE =
      Pattern.compile("\\( *([\\d.,][^()]*)\\)|([\\d.,].*\\d)-");

  /** No number is longer, and a longer cell could exhaust the stack of a pattern. */
  private static final int LONGEST = 400;

  public static Numbers withMissing(List<String> more, boolean prefersCommas) {
    return new Numbers(
        Stream.concat(MISSING.stream(), more.stream().map(Numbers::key))
            .collect(Collectors.toUnmodifiableSet()),
        more.stream()
            .map(text -> eitherWay(text, prefersCommas))
            .filter(code -> !Double.isNaN(code))
            .toList(),
        prefersCommas);
  }

  private static double eitherWay(String cell, boolean commasFirst) {
    double first = parse(cell, commasFirst);
    return Double.isNaN(first) ? parse(cell, !commasFirst) : first;
  }

  /** Digits in threes (or, as in India, twos before the last three), or in no groups. */
  private static Pattern spelling(char decimal, char group) {
    String whole = "\\d+|[1-9]\\d{0,2}([" + group + " '\u2019])(?:\\d{2,3}\\1)*\\d{3}";
    return Pattern.compile(
        "[-+]?(?:(?:"
            + whole
            + ")(?:["
            + decimal
            + "]\\d*)?|["
            + decimal
            + "]\\d+)(?:[eE][-+]?\\d+)?");
  }

  /** Without the spaces around it, and with typographic and full-width characters made plain. */
  static String tidy(String cell) {
    char[] plain = cell.toCharArray();
    for (int i = 0; i < plain.length; i++) {
      char c = plain[i];
      plain[i] =
          switch (c) {
            case '\u00a0', '\u202f', '\u2009', '\u3000' -> ' ';
            case '\u2212' -> '-';
            default -> c > '\uff00' && c < '\uff5f' ? (char) (c - 0xfee0) : c;
          };
    }
    return new String(plain).strip();
  }

  static boolean isSpreadsheetError(String cell) {
    return (cell.startsWith("#") || cell.regionMatches(true, 0, "err:", 0, 4))
        && SPREADSHEET_ERROR.matcher(cell).matches();
  }

  private static String key(String cell) {
    return tidy(cell).toLowerCase(Locale.ROOT);
  }

  public boolean isMissing(String cell) {
    if (!cell.isEmpty()
        && isDigit(cell.charAt(cell.length() - 1))
        && (isDigit(cell.charAt(0)) || cell.charAt(0) == '-')
        && missing.size() == MISSING.size()) {
      return false; // None of the usual spellings looks like a number.
    }
    String key = key(cell);
    return missing.contains(key)
        || isSpreadsheetError(key)
        || (!codes.isEmpty() && isMissing(eitherWay(key, prefersCommas)));
  }

  /** Also if it was stored as a float. */
  public boolean isMissing(double cell) {
    for (double code : codes) {
      if (cell == code || (cell == (float) code && cell != Math.rint(cell))) {
        return true;
      }
    }
    return false;
  }

  /** In either convention. */
  static boolean isNumber(String cell) {
    return !Double.isNaN(parse(cell, false)) || !Double.isNaN(parse(cell, true));
  }

  /** NaN if the cell is no number in this convention. */
  public static double parse(String cell, boolean decimalComma) {
    char decimal = decimalComma ? ',' : '.';
    if (isPlain(cell, decimal)) {
      // Jackson's parser rounds as Java's does, and is several times faster.
      return NumberInput.parseDouble(decimalComma ? cell.replace(',', '.') : cell, true);
    }
    char group = decimalComma ? '.' : ',';
    if (cell.indexOf(group) != cell.length() - 4 && isPlain(cell, group)) {
      return Double
          .NaN; // A plain number under the other mark, which here would not group three digits.
    }
    String text = tidy(cell);
    if (text.length() > LONGEST) {
      return Double.NaN;
    }
    if ((decimalComma ? COMMA : POINT).matcher(text).matches()) {
      StringBuilder plain = new StringBuilder();
      text.chars()
          .filter(c -> c == decimal || "0123456789+-eE".indexOf(c) >= 0)
          .forEach(c -> plain.append(c == decimal ? '.' : (char) c));
      return Double.parseDouble(plain.toString());
    }
    Matcher negative = NEGATIVE.matcher(text);
    if (negative.matches()) {
      return -parse(Objects.requireNonNullElse(negative.group(1), negative.group(2)), decimalComma);
    }
    return !INFINITY.matcher(text).matches()
        ? Double.NaN
        : text.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
  }

  /** The usual case, without a pattern: a sign, digits, and at most one decimal mark. */
  public static boolean isPlain(String cell, char decimal) {
    int marks = 0;
    int digits = 0;
    for (int i = cell.startsWith("-") ? 1 : 0; i < cell.length(); i++) {
      char c = cell.charAt(i);
      if (isDigit(c)) {
        digits++;
      } else if (c != decimal || ++marks > 1) {
        return false;
      }
    }
    return digits > 0;
  }

  private static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }
}
