package robustmix.explain.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Text and numbers as they go into the page. */
final class Html {
  private Html() {}

  static String escape(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replace("'", "&#39;");
  }

  /** To four significant digits, or to whole numbers up to a trillion. */
  static String number(double value) {
    double size = Math.abs(value);
    if (size >= 1000 && size < 1e12) {
      return String.format(Locale.ROOT, "%,.0f", value);
    }
    return String.format(Locale.ROOT, "%.4g", value + 0.0)
        .replaceFirst("(\\.\\d*?)0+(e|$)", "$1$2")
        .replaceFirst("\\.(e|$)", "$1");
  }

  /** To so many significant digits. */
  static double rounded(double value, int digits) {
    return new BigDecimal(value).round(new MathContext(digits)).doubleValue();
  }

  static String percent(double share) {
    return String.format(Locale.ROOT, "%.1f%%", 100 * share);
  }

  /** The cells are HTML already. */
  static String table(List<String> headers, Stream<List<String>> rows) {
    return table("", headers, rows);
  }

  /** A table whose last cell is a sentence, which on a narrow screen gets a line of its own. */
  static String list(List<String> headers, Stream<List<String>> rows) {
    return table(" class=\"list\"", headers, rows);
  }

  /** Folded away under a title. */
  static String details(String title, String body) {
    return "<details><summary>" + title + "</summary>" + body + "</details>";
  }

  /** A cluster's number, with its colour in the charts. */
  static String cluster(int cluster) {
    return "<span style=\"color:" + Plot.colour(cluster) + "\">●</span>&nbsp;" + cluster;
  }

  static String count(long count) {
    return String.format(Locale.ROOT, "%,d", count);
  }

  private static String table(String attributes, List<String> headers, Stream<List<String>> rows) {
    return "<table"
        + attributes
        + ">"
        + row("th", headers)
        + rows.map(cells -> row("td", cells)).collect(Collectors.joining())
        + "</table>";
  }

  private static String row(String tag, List<String> cells) {
    return cells.stream()
        .map(cell -> "<" + tag + ">" + cell + "</" + tag + ">")
        .collect(Collectors.joining("", "<tr>", "</tr>\n"));
  }

  static String section(String id, String title, String caption, String body, boolean wide) {
    return "<section id=\""
        + id
        + "\""
        + (wide ? " class=\"wide\"" : "")
        + "><h2>"
        + title
        + "</h2><p>"
        + caption
        + "</p>"
        + body
        + "</section>\n";
  }
}
