package robustmix.category;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import robustmix.math.Point;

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
    return level;
  }

  public Optional<String> levelOf(double code) {
    return Optional.of(indexOf(code)).filter(level -> level < levels.size()).map(levels::get);
  }

  /**
   * With the levels of later rows that it lacks, while there is room. Codes are no new levels of
   * text.
   */
  Category with(Category later) {
    List<String> names = new ArrayList<>(levels);
    List<Double> all = new ArrayList<>(Arrays.stream(codes.toArray()).boxed().toList());
    for (int l = 0;
        l < later.levels.size() && names.size() < LevelSurvey.LEVELS && !levels.isEmpty();
        l++) {
      String level = later.levels.get(l);
      double code = text ? names.size() : later.text ? codeOf(level) : later.codes.get(l);
      if (!names.contains(level)
          && !all.contains(code)
          && (later.text ? code != unknown() : !text)) {
        names.add(level);
        all.add(code);
      }
    }
    return new Category(name, position, text, List.copyOf(names), Point.of(all.size(), all::get));
  }

  /** A code that is no level's. */
  public double unknown() {
    return levels.isEmpty() ? -1 : Math.min(-1, 2 * codes.min());
  }

  public double codeOf(String level) {
    int index = levels.indexOf(level);
    // A file has the codes themselves where the fit had names for them.
    return index >= 0
        ? codes.get(index)
        : !text && level.matches("-?\\d{1,15}(\\.\\d+)?") ? Double.parseDouble(level) : unknown();
  }

  /** A number as the name of a level: 3, not 3.0. */
  public static String nameOf(double code) {
    return code == Math.rint(code) && Math.abs(code) < 1e15
        ? Long.toString((long) code)
        : Double.toString(code);
  }
}
