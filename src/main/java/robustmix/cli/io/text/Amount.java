package robustmix.cli.io.text;

import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A number with the currency, percent sign or unit that is written beside it.
 *
 * @param number as {@link Numbers} reads it
 * @param unit empty for a plain number
 */
public record Amount(String number, String unit) {
  /** Longer than any amount; it also keeps the pattern's work small. */
  private static final int LONGEST = 60;

  /** Signs and an accountant's brackets may be on either side of a currency. A dash is zero. */
  private static final Pattern PARTS =
      Pattern.compile(
          "([-+(]?) *([^-+(\\d]*?) *([-+(]?) *([.,]?\\d(?:[\\d.,'"
              + " \u2019]*\\d)?(?:[eE][-+]?\\d+)?|-) *(\\)?) *([^\\d)].*?)?? *(\\)?)");

  public static boolean isOne(String cell) {
    return of(cell) != null;
  }

  /** Null if the cell is no number. */
  public static @Nullable Amount of(String cell) {
    return Numbers.isNumber(cell) ? new Amount(cell, "") : withUnit(cell);
  }

  /** Null unless the cell has one. */
  public static @Nullable Amount withUnit(String cell) {
    Matcher parts = PARTS.matcher(cell.length() > LONGEST ? "" : Numbers.tidy(cell));
    if (!parts.matches()) {
      return null;
    }
    String before = parts.group(2);
    String after = Objects.requireNonNullElse(parts.group(6), "");
    String digits =
        parts.group(4).equals("-") && UnitNames.isCurrency(before + after) ? "0" : parts.group(4);
    String number = parts.group(1) + parts.group(3) + digits + parts.group(5) + parts.group(7);
    boolean known =
        before.isEmpty()
            ? UnitNames.isUnit(after)
            : after.isEmpty() && UnitNames.isCurrency(before);
    return known && Numbers.isNumber(number) ? new Amount(number, before + after) : null;
  }

  /** With or without a unit; NaN if the cell is no number in this convention. */
  public static double parse(String cell, boolean decimalComma) {
    double plain = Numbers.parse(cell, decimalComma);
    Amount amount = Double.isNaN(plain) ? withUnit(cell) : null;
    return amount == null ? plain : Numbers.parse(amount.number, decimalComma);
  }
}
