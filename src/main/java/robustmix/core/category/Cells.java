package robustmix.core.category;

import java.text.Normalizer;
import java.util.Locale;
import java.util.regex.Pattern;

/** A categorical cell, which is text, a boolean or a number, as a name and as a number. */
public final class Cells {
  /** A double holds every whole number up to this. */
  public static final double EXACT = 0x1p53;

  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(\\d{1,40}(\\.\\d{0,40})?|\\.\\d{1,40})([eE][-+]?\\d{1,2})?");

  private Cells() {}

  /** Such as 3 for 3.0, true for a boolean, and 0.1 for the float nearest to that. */
  public static String nameOf(Object cell) {
    if (!(cell instanceof Number number) || cell instanceof Long) {
      return cell.toString();
    }
    double value = number.doubleValue();
    return value == Math.rint(value)
        ? Math.abs(value) < EXACT ? Long.toString((long) value) : Double.toString(value)
        : Double.toString(isFloat(value) ? Double.parseDouble("" + (float) value) : value);
  }

  /**
   * The same for names that differ only in case, in the blanks around them, or in their Unicode
   * form.
   */
  public static String spelling(String name) {
    String plain = Normalizer.normalize(name, Normalizer.Form.NFKC).strip();
    return Normalizer.normalize(
        plain.toUpperCase(Locale.ROOT).toLowerCase(Locale.ROOT), Normalizer.Form.NFKC);
  }

  /** A boolean is 0 or 1, also as text. NaN for any other word. */
  public static double numberOf(Object cell) {
    if (cell instanceof Number number) {
      return number.doubleValue();
    }
    String text = cell.toString();
    return isBoolean(text)
        ? Boolean.parseBoolean(text) ? 1 : 0
        : NUMBER.matcher(text).matches() ? Double.parseDouble(text) : Double.NaN;
  }

  /** Whether a text is no more than the number: not "007" or "1.10", whose zeros may matter. */
  public static boolean spells(String text, double number) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if ((c < '0' || c > '9') && "-.eE".indexOf(c) < 0) {
        return false;
      }
    }
    boolean padded = text.length() > 1 && text.charAt(0) == '0' && text.charAt(1) != '.';
    return Math.abs(number) < EXACT
        && !padded
        && (number == Math.rint(number) || !text.endsWith("0"));
  }

  /** Also if one of them is a fraction that has been through a float. */
  static boolean areSame(double one, double other) {
    return one == other
        || ((float) one == (float) other
            && one != Math.rint(one)
            && other != Math.rint(other)
            && (isFloat(one) || isFloat(other)));
  }

  private static boolean isFloat(double value) {
    return value == (float) value;
  }

  public static boolean isBoolean(String text) {
    return text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false");
  }
}
