package robustmix.core.category;

import java.io.Serializable;
import java.text.Normalizer;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.core.math.Point;

/** One categorical feature. All values that are none of its levels are pooled in one more. */
public final class Category implements Serializable {
  private static final long serialVersionUID = 1;

  private final String name;
  private final int position;
  private final boolean text;
  private final boolean loose;
  private final List<String> levels;
  private final Point codes;

  /** Each level's index, by its code and by the {@link #key} of its name. */
  private final Map<Double, Integer> byCode = new HashMap<>();

  private final Map<String, Integer> byName = new HashMap<>();

  /**
   * Has at most {@link LevelSurvey#LEVELS} levels.
   *
   * @param position among all features
   * @param text whether it was text in the fit, so that its codes only number its levels
   * @param loose whether the {@link Cells#spelling}s of a name are one level, as from format 11 on
   * @param levels the commonest first; none if it was left out
   * @param codes what stands for each level in a vector of features
   */
  public Category(
      String name, int position, boolean text, boolean loose, List<String> levels, Point codes) {
    this.name = name;
    this.position = position;
    this.text = text;
    this.loose = loose;
    this.levels = levels;
    this.codes = codes;
    for (int l = 0; l < levels.size(); l++) {
      byCode.putIfAbsent(codes.get(l) + 0.0, l);
      byName.putIfAbsent(key(levels.get(l)), l);
    }
  }

  public String name() {
    return name;
  }

  public int position() {
    return position;
  }

  public boolean text() {
    return text;
  }

  public boolean loose() {
    return loose;
  }

  public List<String> levels() {
    return levels;
  }

  public Point codes() {
    return codes;
  }

  private String key(String level) {
    return loose ? Cells.spelling(level) : level;
  }

  /** The pooled level is the last. */
  public int indexOf(double code) {
    if (code >= 0 && code < levels.size() && codes.get((int) code) == code) {
      return (int) code;
    }
    int level = byCode.getOrDefault(code + 0.0, levels.size());
    if (level == levels.size() && code != Math.rint(code)) {
      level = 0;
      while (level < levels.size() && !Cells.areSame(codes.get(level), code)) {
        level++;
      }
    }
    return level;
  }

  /** The numbers that {@link #indexOf} takes for each level: its code, also through a float. */
  public Map<Double, Integer> numbers() {
    Map<Double, Integer> numbers = new TreeMap<>();
    for (int l = 0; l < levels.size(); l++) {
      double code = codes.get(l) + 0.0;
      DoubleStream.of(code, (float) code, Cells.numberOf(Cells.nameOf(code)))
          .filter(number -> indexOf(number) < levels.size())
          .forEach(number -> numbers.put(number, indexOf(number)));
    }
    return numbers;
  }

  /**
   * The Unicode forms of a level's name, for an engine that tells spellings only by their case and
   * blanks. The name alone if spellings are levels of their own.
   */
  public List<String> forms(int level) {
    String name = levels.get(level);
    return !loose
        ? List.of(name)
        : Stream.concat(
                Stream.of(key(name), name),
                Stream.of(Normalizer.Form.values()).map(form -> Normalizer.normalize(name, form)))
            .map(form -> form.strip())
            .map(form -> form.chars().allMatch(c -> c < 128) ? form.toLowerCase(Locale.ROOT) : form)
            .distinct()
            .toList();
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
   * number that it reads as. Only text that meets text must be a spelling of the same name.
   */
  public double codeOf(Object cell) {
    if (!text && cell instanceof Number code) {
      return code.doubleValue();
    }
    int named = byName.getOrDefault(key(Cells.nameOf(cell)), -1);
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

  /** Whether its codes only stand for the names of its levels. */
  public boolean hasLabels() {
    return IntStream.range(0, levels.size()).anyMatch(this::isLabelled);
  }

  /** Whether numbers with these labels are known to it by those, or else as they are. */
  public boolean goesBy(List<String> labels) {
    return hasLabels() || labels.stream().anyMatch(label -> levelOf(codeOf(label)).isPresent());
  }

  /** For each of its levels, the index of the same one in an earlier fit, or -1. */
  IntStream placesIn(Category earlier) {
    boolean byName = text || earlier.goesBy(levels);
    return IntStream.range(0, levels.size())
        .mapToObj(l -> byName && isLabelled(l) ? levels.get(l) : (Object) codes.get(l))
        .mapToInt(cell -> earlier.indexOf(earlier.codeOf(cell)))
        .map(level -> level < earlier.levels.size() ? level : -1);
  }

  /** With a level for a cell that had this code and no level, while it has fewer than so many. */
  public Category with(Object cell, double code, int room) {
    String level = Cells.nameOf(cell);
    if (levels.isEmpty() || levels.size() >= room || byName.containsKey(key(level))) {
      return this;
    }
    boolean keeps = !text && (cell instanceof Number || code != unknown());
    double own = keeps ? code : Math.floor(codes.max()) + 1;
    return new Category(
        name,
        position,
        text,
        loose,
        Stream.concat(levels.stream(), Stream.of(level)).toList(),
        Point.of(levels.size() + 1, l -> l < levels.size() ? codes.get(l) : own));
  }
}
