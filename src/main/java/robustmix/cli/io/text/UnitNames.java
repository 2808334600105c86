package robustmix.cli.io.text;

import java.util.Currency;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The units and currencies that people write beside numbers, or in a row under the header. */
final class UnitNames {
  private static final Set<String> CURRENCIES =
      Currency.getAvailableCurrencies().stream()
          .map(Currency::getCurrencyCode)
          .collect(Collectors.toUnmodifiableSet());

  private static final String SIGN =
      "[A-Z]{0,3}\\p{Sc}|kr\\.?|z\u0142|K\u010d|Ft|Fr\\.|Rs\\.?|\u0440\u0443\u0431\\.?|\u5186|\u5143";

  /** Symbols keep their case: "3d" is days, and "3D" is not. */
  private static final String SYMBOL =
      "(?:[pnu\u00b5\u03bcmcdhkMGT]?(?:m|g|s|l|L|t|A|V|W|Wh|Ah|VA|J|N|Nm|Pa|bar|Hz|B|iB|b|bps|K|S|Sv|Bq|mol|cal|eV|\u03a9|\u2126)|KB|KiB|h|d|a|y|C|F)";

  private static final String WORD =
      "(?i:%|\u2030|[\u00b0\u00ba] ?[CFKNE]?|\u2103|\u2109|deg(?:rees?)?["
          + " _.]?[CFK]?|celsius|fahrenheit|kelvin|rad(?:ians?)?|per ?cent|pct|% ?rh|pp[mbt]"
          + "|(?:kilo|centi|milli|micro)?(?:met(?:er|re)|gram|lit(?:er|re)|second|watt|volt|amp|byte|bit)s?|kgs?|kwh|hpa|kpa|mbar|ml"
          + "|(?:sec|min|minute|hr|hour|day|week|wk|month|mo|yr|year|lb|pound|ton|tonne|mile|yd|knot|ohm|dollar|euro|pt|point|unit|item|pixel)s?|in|inch(?:es)?|ft|feet|mi|oz|gal|ha|psi|atm|torr|mmhg|rpm|bpm|mph|kph|kmh|mpg|dB[Am]?|lux|lx|hp|px|pcs|sq"
          + " ?(?:ft|m))";

  private static final String FACTOR =
      "(?:"
          + SYMBOL
          + "|"
          + WORD
          + "|"
          + SIGN
          + ")(?:\\^?-?[123]|[\u00b2\u00b3]|\u207b[\u00b9\u00b2\u00b3])?";

  private static final Pattern UNIT =
      Pattern.compile(FACTOR + "(?:[/*.\u00b7 ]" + FACTOR + "){0,3}");
  private static final Pattern CURRENCY = Pattern.compile(SIGN);

  /** What else a row of units holds: brackets, rates, plain counts, types and ways of sampling. */
  private static final Pattern HEADING =
      Pattern.compile(
          "(?i)[\\[(].*[\\])]|1/\\p{L}+|#|counts?|ratio|unitless|dimensionless|a\\.u\\.|avg|smp|tot|(?:float|int)\\d*|double|integer|numeric|real|continuous");

  private UnitNames() {}

  static boolean isCurrency(String text) {
    return CURRENCIES.contains(text) || CURRENCY.matcher(text).matches();
  }

  static boolean isUnit(String text) {
    return CURRENCIES.contains(text) || UNIT.matcher(text).matches();
  }

  static boolean isHeading(String cell) {
    return isUnit(cell) || HEADING.matcher(cell).matches();
  }
}
