package robustmix.model.feature;

import java.io.Serializable;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import robustmix.core.category.Categories;
import robustmix.error.BadInputException;

/**
 * The features that are points in time. Each is a number of days since 1970 began, in UTC.
 *
 * @param days the positions, among all features, of those that were dates
 * @param times of those that were timestamps
 */
public record Dates(List<Integer> days, List<Integer> times) implements Serializable {
  public static final Dates NONE = new Dates(List.of(), List.of());

  public static final double SECONDS = 86_400;

  /** Beyond so many days from 1970, about the year 10,000, a value is shown as a number. */
  private static final double FURTHEST = 2.9e6;

  private static final Pattern WRITTEN =
      Pattern.compile(
          "(\\d{4})[-/](\\d{1,2})[-/](\\d{1,2})(?:[T"
              + " ](\\d{1,2}):(\\d\\d)(?::(\\d\\d(?:\\.\\d{1,9})?))?"
              + " ?(Z|UTC|[-+]\\d\\d(?::?\\d\\d)?)?)?");

  /** By their positions among the numeric features. */
  public Dates numeric(Categories categories) {
    return new Dates(
        days.stream().map(categories::index).toList(),
        times.stream().map(categories::index).toList());
  }

  public boolean has(int position) {
    return days.contains(position) || times.contains(position);
  }

  /** Refuses those that a model has as plain numbers, whose unit and origin nobody knows. */
  public void requireAmong(Dates model, IntFunction<String> name) {
    for (int position : Stream.concat(days.stream(), times.stream()).toList()) {
      if (!model.has(position)) {
        throw new BadInputException(
            "Column \"%s\" holds dates, but the model was fitted to numbers there. Convert it as"
                + " for the fit.",
            name.apply(position));
      }
    }
  }

  /**
   * Empty unless the feature is one. It has the time of day if it deviates by less than a few days.
   */
  public Optional<String> shown(int position, double value, double deviation) {
    if (!has(position) || !(Math.abs(value) < FURTHEST)) {
      return Optional.empty();
    }
    LocalDateTime time = time(value);
    return Optional.of(
        days.contains(position)
            ? time.plusHours(12).toLocalDate().toString()
            : deviation > 3
                ? time.toLocalDate().toString()
                : time.withNano(0).toString().replace('T', ' '));
  }

  /** In UTC. */
  public static LocalDateTime time(double value) {
    return LocalDateTime.ofInstant(
        Instant.EPOCH.plus(Math.round(value * SECONDS * 1e6), ChronoUnit.MICROS), ZoneOffset.UTC);
  }

  /** Of a date or a time in any of Java's types, or as text with the year first; else NaN. */
  @SuppressWarnings("JavaUtilDate") // Spark's rows have them.
  public static double numberOf(Object cell) {
    if (cell instanceof java.sql.Date date) {
      return (double) date.toLocalDate().toEpochDay();
    }
    if (cell instanceof java.util.Date time) {
      return numberOf(time.toInstant());
    }
    if (cell instanceof ZonedDateTime time) {
      return numberOf(time.toInstant());
    }
    String text = cell.toString().strip();
    if (text.isEmpty() || !Character.isDigit(text.charAt(0))) {
      return Double.NaN; // Most words need no pattern.
    }
    Matcher parts = WRITTEN.matcher(text);
    if (!parts.matches()) {
      return Double.NaN;
    }
    IntUnaryOperator part =
        group -> parts.group(group) == null ? 0 : Integer.parseInt(parts.group(group));
    try {
      LocalDateTime minute =
          LocalDateTime.of(
              part.applyAsInt(1),
              part.applyAsInt(2),
              part.applyAsInt(3),
              part.applyAsInt(4),
              part.applyAsInt(5));
      long start =
          minute.toEpochSecond(
              ZoneOffset.of(Objects.requireNonNullElse(parts.group(7), "Z").replace("UTC", "Z")));
      return (start + Double.parseDouble(Objects.requireNonNullElse(parts.group(6), "0")))
          / SECONDS;
    } catch (DateTimeException impossible) {
      return Double.NaN;
    }
  }
}
