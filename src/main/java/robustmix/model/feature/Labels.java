package robustmix.model.feature;

import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/**
 * Tells the columns whose numbers only name something. A name alone is seldom enough: "phone" may
 * hold minutes, and "created" a count.
 */
public final class Labels {
  private static final Pattern IDENTIFIER =
      Pattern.compile(
          "(?i)(.*[\\s_.-])?(id|key|index|idx|row|rowid|row.?names?|zip|zip.?code|postcode)|id[\\s_.-].*|(?-i:.*[a-z]I[dD])|unnamed:"
              + " \\d+|__index_level_\\d+__");

  private static final String NUMBERED =
      "account|acct?|customer|cust|client|member|order|invoice|receipt|serial|card|ticket|policy|contract|claim|case|employee|patient|student|passport|licen[cs]e|tracking|reference|ref|part|item|product|store|flight|transaction";

  /** These match the words of a name, in lower case and with spaces between them. */
  private static final Pattern CODE =
      Pattern.compile("(.* )?((" + NUMBERED + ") ?(no|nr|nbr|num|number|#)|\\w* ?code|fips|sku)");

  private static final Pattern LONG_CODE =
      Pattern.compile(
          "(.* )?(" + NUMBERED + "|no|nr|nbr|number|ssn|iban|ean|upc|gtin|isbn|imei|pin|vat|npi)");

  private static final Pattern POSTAL =
      Pattern.compile(
          "(.* )?(zip ?\\d?|post(al)?( ?co?de?)?|plz|postleitzahl|cep|pincode|codigo postal|code"
              + " postal)");

  private static final Pattern PHONE =
      Pattern.compile(
          "(.* )?(\\w*phone|tel|telefon\\w*|mobile|cell|fax|msisdn|contact)( .*|no|number)?");

  private static final Pattern DATE = Pattern.compile("(.* )?(date|day|timestamp)");

  private static final Pattern TIME =
      Pattern.compile(
          "(.* )?(date|time|datetime|timestamp|ts|epoch|unix\\w*|created|updated|modified|at|on|dob)("
              + " .*)?");

  /** Quantities whose values may well all be long, and of one length. */
  private static final Pattern QUANTITY =
      Pattern.compile(
          "(.* )?(x|y|north\\w*|east\\w*|lat|latitude|lon|lng|long|longitude|utm\\w*|price|amount|value|cost|sales|revenue|gross|profit|earnings|spend|income|salary|balance|assets|budget|gdp|gnp|cap|pop|population|count|total|size|bytes|volume|area|distance|freq\\w*|hz|reads|usd|eur)("
              + " .*|e?\\d+)?");

  /** A spreadsheet's day number of 1954. */
  private static final int EARLY_DAY = 20_000;

  /** No measurement has so many digits in every row, and all of them significant. */
  private static final int LONG = 9;

  private Labels() {}

  public static boolean namesAnIdentifier(String name) {
    return IDENTIFIER.matcher(name).matches();
  }

  /** What the column looks like, such as "phone numbers"; empty for a measurement. */
  public static Optional<String> kind(String name, NumberSurvey numbers) {
    String words =
        name.replaceAll("(\\p{Ll})(\\p{Lu})", "$1 $2")
            .replaceAll("[^\\p{L}\\d#]+", " ")
            .strip()
            .toLowerCase(Locale.ROOT);
    Predicate<Pattern> named = pattern -> pattern.matcher(words).matches();
    boolean quantity = named.test(QUANTITY) && !named.test(TIME);
    if (!quantity && (numbers.areTimes() || numbers.areDates())) {
      return Optional.of("dates or times");
    }
    if (!numbers.isWhole()) {
      return Optional.empty();
    }
    if (named.test(POSTAL) && numbers.hasDigits(3, 9)) {
      return Optional.of("postal codes");
    }
    if (named.test(PHONE) && !quantity && numbers.hasDigits(7, 15) && !numbers.areRound()) {
      return Optional.of("phone numbers");
    }
    if (named.test(DATE) && numbers.least() >= EARLY_DAY) {
      return Optional.of("dates or times");
    }
    boolean code =
        namesAnIdentifier(name)
            || numbers.countsRows()
            || (named.test(CODE) && !words.matches(".*(of code|encode|decode)"))
            || (!quantity && !numbers.areRound() && areCodes(numbers, named.test(LONG_CODE)));
    return code ? Optional.of("an identifier or a code") : Optional.empty();
  }

  /** Of one length, and very long, or named like codes, or spread evenly as no measurement is. */
  private static boolean areCodes(NumberSurvey numbers, boolean named) {
    int digits = numbers.commonDigits();
    // Some short measurements are even, but not from 10000 right up to 99999.
    double leastRange = digits > 6 ? 0 : 0.85 * Math.pow(10, digits);
    return digits >= LONG
        || (digits >= NumberSurvey.SHORTEST_CODE && (named || numbers.evenRange() > leastRange));
  }

  /** The setting is the one that names the features. */
  public static String notice(String name, String kind, String setting) {
    return "Column \""
        + name
        + "\" is not used: it looks like "
        + kind
        + ". To use it, name it in "
        + setting
        + ".";
  }
}
