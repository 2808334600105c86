package robustmix.spark;

import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;
import robustmix.core.category.Category;
import robustmix.core.category.Cells;

/** Takes the cells of one of Spark's columns or slots to the codes of a model's category. */
public final class LevelReader implements Serializable {
  private static final long serialVersionUID = 1;

  private static final int EXACT_DIGITS = 15;

  private final Category category;
  private final Source source;
  private final boolean inVector;

  /** The code of each number from 0 that stands for a label or a boolean. */
  private final double[] labelled;

  private final Map<UTF8String, Double> spelled = new HashMap<>();
  private transient volatile @Nullable Map<Object, Double> collated;

  LevelReader(Category category, Source source, boolean inVector) {
    this.category = category;
    this.source =
        category.goesBy(source.labels())
            ? source
            : new Source(source.type(), List.of(), source.unordered());
    this.inVector = inVector;
    boolean flag = source.type().equals(DataTypes.BooleanType);
    this.labelled = new double[flag ? 2 : this.source.labels().size()];
    for (int number = 0; number < labelled.length; number++) {
      double code = category.codeOf(source.cell(number));
      // A label that is no level keeps its number, unless that is another level's code.
      labelled[number] =
          code == category.unknown() && category.levelOf(number).isEmpty() ? number : code;
    }
    for (int l = 0; l < category.levels().size(); l++) {
      spelled.put(UTF8String.fromString(category.levels().get(l)), category.codes().get(l));
    }
  }

  /** Called by generated code, with a column that is text or has been cast to it. */
  public double ofText(boolean isNull, UTF8String text) {
    if (isNull) {
      return Double.NaN;
    }
    if (!source.isText()) {
      // A whole number too long for a double stays text, and so exact.
      String written = text.toString();
      return source.type().equals(DataTypes.LongType) && written.length() > EXACT_DIGITS
          ? category.codeOf(written)
          : ofNumber(Cells.numberOf(written));
    }
    Double code = spelled.get(text);
    if (code == null && source.isCollated()) {
      code = collated().get(text);
    }
    return code == null ? category.codeOf(text.toString()) : code;
  }

  private Map<Object, Double> collated() {
    Map<Object, Double> own = collated;
    if (own == null) {
      own = new TreeMap<>(source.order());
      own.putAll(spelled);
      collated = own;
    }
    return own;
  }

  /** Without a label, a number in a vector is a code already. */
  double ofNumber(double number) {
    return number == Math.rint(number) && number >= 0 && number < labelled.length
        ? labelled[(int) number]
        : inVector || Double.isNaN(number) ? number : category.codeOf(number);
  }

  /** Whether some label's number is not its code. */
  boolean renumbers() {
    for (int number = 0; number < labelled.length; number++) {
      if (labelled[number] != number) {
        return true;
      }
    }
    return false;
  }

  /** Its category then has a level for a value of the survey, if there is room. */
  LevelReader including(Object value, int room) {
    double code = value instanceof UTF8String text ? ofText(false, text) : ofNumber((Double) value);
    Object cell = value instanceof Double number ? source.cell(number) : value.toString();
    boolean nameless = inVector && category.text() && cell instanceof Number;
    return category.levelOf(code).isPresent() || nameless
        ? this
        : new LevelReader(category.with(cell, code, room), source, inVector);
  }

  Category category() {
    return category;
  }

  /** As shown in query plans. */
  @Override
  public String toString() {
    return "levels";
  }
}
