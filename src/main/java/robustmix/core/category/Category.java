package robustmix.core.category;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.core.math.Point;

/**
 * One categorical feature. All values that are none of its levels are pooled in one more.
 *
 * @param position among all features
 * @param text whether it was text in the fit, so that its codes only number its levels
 * @param levels the commonest first; none if it was left out
 * @param codes what stands for each level in a vector of features
 */
public record Category(String name, int position, boolean text, List<String> levels, Point codes)
    implements Serializable {
  /** The pooled level is the last. */
  public int indexOf(double code) {
    int level = 0;
    while (level < levels.size() && codes.get(level) != code) {
      level++;
    }
    if (level == levels.size() && code != Math.rint(code)) {
      level = 0;
      while (level < levels.size() && !Cells.areSame(codes.get(level), code)) {
        level++;
      }
    }
    return level;
  }

  public Optional<String> levelOf(double code) {
    return Optional.of(indexOf(code)).filter(level -> level < levels.size()).map(levels::get);
  }

  /** A code that is no level's. */
  public double unknown() {
    return levels.isEmpty() ? -1 : Math.min(-1, 2 * codes.min());
  }

  /**
   * The one rule by which a cell, whether text, a boolean or a number, finds its level. A number is
   * a code where the fit had numbers. Any other cell goes by its name, and failing that by the
   * number that it reads as. Only text that meets text must be spelled alike.
   */
  public double codeOf(Object cell) {
    if (!text && cell instanceof Number code) {
      return code.doubleValue();
    }
    int named = levels.indexOf(Cells.nameOf(cell));
    if (named >= 0) {
      return codes.get(named);
    }
    if (text && cell instanceof String) {
      return unknown();
    }
    double number = Cells.numberOf(cell);
    return IntStream.range(0, cell instanceof String ? 0 : levels.size())
        .filter(l -> Cells.areSame(Cells.numberOf(levels.get(l)), number))
        .mapToDouble(codes::get)
        .findFirst()
        .orElseGet(
            () -> text || Double.isNaN(number) || hasNumbersForLabels() ? unknown() : number);
  }

  /** Then text that reads as a number is a label, and no code. */
  private boolean hasNumbersForLabels() {
    return IntStream.range(0, levels.size())
        .anyMatch(l -> isLabelled(l) && !Double.isNaN(Cells.numberOf(levels.get(l))));
  }

  private boolean isLabelled(int level) {
    return text || !Cells.areSame(Cells.numberOf(levels.get(level)), codes.get(level));
  }

  /** Whether numbers with these labels are known to it by those, or else as they are. */
  public boolean goesBy(List<String> labels) {
    return IntStream.range(0, levels.size()).anyMatch(this::isLabelled)
        || labels.stream().anyMatch(label -> levelOf(codeOf(label)).isPresent());
  }

  /** For each of its levels, the index of the same one in an earlier fit, or -1. */
  IntStream placesIn(Category earlier) {
    boolean byName = text || earlier.goesBy(levels);
    return IntStream.range(0, levels.size())
        .mapToObj(l -> byName && isLabelled(l) ? levels.get(l) : (Object) codes.get(l))
        .mapToInt(cell -> earlier.indexOf(earlier.codeOf(cell)))
        .map(level -> level < earlier.levels.size() ? level : -1);
  }

  /** With a level for a cell that had this code and no level, while there is room. */
  public Category with(Object cell, double code) {
    String level = Cells.nameOf(cell);
    if (levels.isEmpty() || levels.size() >= LevelSurvey.LEVELS || levels.contains(level)) {
      return this;
    }
    boolean keeps = !text && (cell instanceof Number || code != unknown());
    double own = keeps ? code : Math.floor(codes.max()) + 1;
    return new Category(
        name,
        position,
        text,
        Stream.concat(levels.stream(), Stream.of(level)).toList(),
        Point.of(levels.size() + 1, l -> l < levels.size() ? codes.get(l) : own));
  }
}
