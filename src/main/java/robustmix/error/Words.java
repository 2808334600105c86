package robustmix.error;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.stream.Collectors;

/** Counts and lists as people write them. */
public final class Words {
  /** The most items in one list. */
  public static final int LISTED = 8;

  private Words() {}

  /** "1 cluster", "3 clusters". */
  public static String count(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }

  /** "a", "a and b", "a, b and c"; of many, the first few and how many more. */
  public static String list(List<?> items) {
    return list(items, "and");
  }

  /** The same with another last word. */
  public static String list(List<?> items, String conjunction) {
    int named = items.size() > LISTED ? LISTED : items.size() - 1;
    String first =
        items.stream().limit(named).map(Object::toString).collect(Collectors.joining(", "));
    String last =
        items.size() > LISTED ? (items.size() - LISTED) + " more" : items.get(named).toString();
    return first.isEmpty() ? last : first + " " + conjunction + " " + last;
  }

  /** To three digits, and with an exponent only if it is very large or small. */
  public static String number(double value) {
    return number(value, 3);
  }

  /** What is only the rounding error of a figure as large as the other is 0. */
  public static String beside(double value, double other, int digits) {
    return number(Math.abs(value) < 1e-12 * Math.abs(other) ? 0 : value, digits);
  }

  public static String number(double value, int digits) {
    BigDecimal rounded = new BigDecimal(value).round(new MathContext(digits)).stripTrailingZeros();
    return Math.abs(value) < 1e12 && Math.abs(value) >= 1e-6
        ? rounded.toPlainString()
        : rounded.toString();
  }
}
