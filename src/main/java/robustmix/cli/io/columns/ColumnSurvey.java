package robustmix.cli.io.columns;

import java.io.Serializable;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;
import robustmix.cli.io.text.Amount;
import robustmix.cli.io.text.Numbers;
import robustmix.core.category.Cells;
import robustmix.model.feature.Dates;
import robustmix.model.feature.NumberSurvey;
import scala.collection.Seq;

/**
 * What one column holds, gathered over all its cells. Mutable, and mergeable in the rows' order.
 */
@SuppressWarnings("EnumOrdinal") // Counted for every cell, where a map would box.
final class ColumnSurvey implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A value is quoted in a message up to this length. */
  private static final int EXCERPT = 40;

  /** What a cell that is not missing can be. */
  enum Kind {
    /** The same number whatever the decimal mark. */
    NUMBER,
    POINT_ONLY,
    COMMA_ONLY,
    /** Such as 1,234: a different number under each mark. */
    AMBIGUOUS,
    WORD,
    /** A word that is a date or a time. */
    DATE,
    /** Such a one that is not at midnight. */
    TIME,
    /** Any other word. */
    TEXT,
    /** A number other than 0 without a unit; counted as one of the first four too. */
    BARE,
    /** A number with a unit; likewise. */
    WITH_UNIT,
    /** A number whose unit is not that of the first; likewise. */
    OTHER_UNIT,
    /** A vector or an array of numbers. */
    VECTOR
  }

  private final long[] counts = new long[Kind.values().length];
  private final Map<Kind, String> examples = new EnumMap<>(Kind.class);
  private int vectorLength;
  private final NumberSurvey values = new NumberSurvey();

  private String unit = "";

  /** Whether all cells so far, taken as levels, are plain numbers; or true and false. */
  private boolean codes = true;

  private boolean flags = true;

  /** Writes the cell's number with a decimal point and with a decimal comma, or NaN for none. */
  void add(@Nullable Object cell, Numbers numbers, Supplier<String> place, double[] readings) {
    Arrays.fill(readings, Double.NaN);
    if (cell == null
        || (cell instanceof Number number && numbers.isMissing(number.doubleValue()))) {
      return;
    }
    if (!(cell instanceof String text)) {
      count(kindOfValue(cell, readings), cell, place);
      codes &= cell instanceof Number && !(Math.abs(readings[0]) >= Cells.EXACT);
      flags &= cell instanceof Boolean;
      return;
    }
    if (numbers.isMissing(text)) {
      codes &= !FeatureColumns.isNone(text);
      flags &= !FeatureColumns.isNone(text);
      return;
    }
    Kind kind = kindOfText(text, readings);
    codes = codes && Cells.spells(text.strip(), readings[0]);
    flags = flags && Cells.isBoolean(text.strip());
    Amount amount = kind == Kind.WORD ? Amount.withUnit(text) : null;
    if (amount != null) {
      kind = kindOfText(amount.number(), readings);
      unit = unit.isEmpty() ? amount.unit() : unit;
      note(unit.equals(amount.unit()) ? Kind.WITH_UNIT : Kind.OTHER_UNIT, cell, place);
    } else if (kind != Kind.WORD && readings[0] != 0 && readings[1] != 0) {
      note(Kind.BARE, cell, place);
    }
    count(kind, cell, place);
  }

  private void count(Kind kind, Object cell, Supplier<String> place) {
    note(kind, cell, place);
    if (kind == Kind.WORD) {
      double days = Dates.numberOf(cell);
      note(Double.isNaN(days) ? Kind.TEXT : Kind.DATE, cell, place);
      if (days > Math.floor(days)) {
        note(Kind.TIME, cell, place);
      }
    }
  }

  private void note(Kind kind, Object cell, Supplier<String> place) {
    if (counts[kind.ordinal()]++ == 0) {
      String text = cell.toString().replaceAll("\\p{Cntrl}", " ");
      examples.put(
          kind,
          '"'
              + (text.length() > EXCERPT ? text.substring(0, EXCERPT) + "…" : text)
              + "\" ("
              + place.get()
              + ")");
    }
  }

  private Kind kindOfText(String text, double[] readings) {
    double point = Numbers.parse(text, false);
    double comma = Numbers.parse(text, true);
    if (Double.isNaN(point) && Double.isNaN(comma)) {
      return Kind.WORD;
    }
    readings[0] = point;
    readings[1] = comma;
    values.add(Double.isNaN(point) ? comma : point);
    if (text.length() > 1 && text.charAt(0) == '0' && Character.isDigit(text.charAt(1))) {
      values.noteLeadingZero();
    }
    return Double.isNaN(comma)
        ? Kind.POINT_ONLY
        : Double.isNaN(point) ? Kind.COMMA_ONLY : point == comma ? Kind.NUMBER : Kind.AMBIGUOUS;
  }

  private Kind kindOfValue(Object cell, double[] readings) {
    if (cell instanceof Number number) {
      values.add(number.doubleValue());
      Arrays.fill(readings, number.doubleValue());
      return Kind.NUMBER;
    }
    int length =
        cell instanceof Vector vector
            ? vector.size()
            : cell instanceof Seq<?> array && holdsNumbers(array) ? array.length() : -1;
    vectorLength = Math.max(vectorLength, length);
    return length < 0 ? Kind.WORD : Kind.VECTOR;
  }

  private static boolean holdsNumbers(Seq<?> array) {
    return !array.isEmpty()
        && IntStream.range(0, array.length())
            .mapToObj(array::apply)
            .allMatch(each -> each == null || each instanceof Number);
  }

  ColumnSurvey plus(ColumnSurvey later) {
    if (!unit.isEmpty() && !later.unit.isEmpty() && !unit.equals(later.unit)) {
      counts[Kind.OTHER_UNIT.ordinal()]++;
      examples.putIfAbsent(Kind.OTHER_UNIT, later.example(Kind.WITH_UNIT));
    }
    unit = unit.isEmpty() ? later.unit : unit;
    Arrays.setAll(counts, kind -> counts[kind] + later.counts[kind]);
    later.examples.forEach(examples::putIfAbsent);
    vectorLength = Math.max(vectorLength, later.vectorLength);
    values.plus(later.values);
    codes &= later.codes;
    flags &= later.flags;
    return this;
  }

  long count(Kind kind) {
    return counts[kind.ordinal()];
  }

  /** The first such cell, and where it is. */
  String example(Kind kind) {
    return examples.getOrDefault(kind, "");
  }

  long numbers() {
    return count(Kind.NUMBER)
        + count(Kind.POINT_ONLY)
        + count(Kind.COMMA_ONLY)
        + count(Kind.AMBIGUOUS);
  }

  boolean isMostlyNumbers() {
    return numbers() > 0 && numbers() >= count(Kind.WORD);
  }

  boolean isMostlyDates() {
    return count(Kind.DATE) > count(Kind.TEXT) + numbers();
  }

  /** Whether most of its numbers carry a unit. */
  boolean isAmounts() {
    return count(Kind.WITH_UNIT) + count(Kind.OTHER_UNIT) > count(Kind.BARE);
  }

  /** Two cells that are not in one unit, in words; empty if there are none. */
  String clash() {
    return unit.isEmpty()
        ? ""
        : Stream.of(Kind.OTHER_UNIT, Kind.BARE)
            .filter(kind -> count(kind) > 0)
            .findFirst()
            .map(kind -> example(Kind.WITH_UNIT) + " and " + example(kind))
            .orElse("");
  }

  /** What Spark would have its cells as, if they are levels. */
  DataType levelType() {
    return codes ? DataTypes.DoubleType : flags ? DataTypes.BooleanType : DataTypes.StringType;
  }

  int vectorLength() {
    return vectorLength;
  }

  NumberSurvey values() {
    return values;
  }
}
