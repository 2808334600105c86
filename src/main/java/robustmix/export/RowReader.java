package robustmix.export;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import robustmix.core.category.Categories;
import robustmix.core.category.Category;
import robustmix.core.formula.Formula;
import robustmix.core.math.Point;
import robustmix.fit.Limits;
import robustmix.fit.Scoring;
import robustmix.model.feature.RowFormula;

/** From a table's cells to a model's numbers and levels, by the rules of {@code transform}. */
final class RowReader {
  private final Scoring model;
  private final Categories categories;
  private final Export.Rows rows;

  /** The features that are not text, and their cells; null if there are none. */
  private final int[] numeric;

  private final @Nullable RowFormula cells;
  private final List<Formula> levels = new ArrayList<>();

  /** What a row must meet to be covered. */
  private final List<Formula> conditions = new ArrayList<>();

  RowReader(Scoring model, List<Input> inputs, Inputs table, Export.Rows rows) {
    this.model = model;
    this.categories = model.values().categories();
    this.rows = rows;
    numeric =
        IntStream.range(0, inputs.size())
            .filter(f -> inputs.get(f).type() != Input.Type.TEXT)
            .toArray();
    cells =
        numeric.length == 0
            ? null
            : read(table.numbers(Arrays.stream(numeric).mapToObj(inputs::get).toList()));
    List<Formula> known = new ArrayList<>();
    for (Category category : categories.columns()) {
      Input input = inputs.get(category.position());
      Formula level =
          (input.type() == Input.Type.TEXT ? table.level(input, category) : level(category))
              .named("category");
      levels.add(level);
      known.add(level.atMost(category.levels().size()));
    }
    if (!model.marginalizes()) {
      conditions.addAll(known);
    } else if (categories.areAll()) {
      conditions.add(Formula.joined(known).any());
    } else if (rows == Export.Rows.ALL) {
      known.add(
          Objects.requireNonNull(
              measurements().select(model.values().subspace().indices()).present()));
      conditions.add(Formula.joined(known).any());
    }
    Formula present = categories.areAll() ? null : measurements().present();
    if (present != null && !allowsHoles()) {
      conditions.add(present.all());
    }
  }

  private boolean allowsHoles() {
    return rows == Export.Rows.ALL && model.marginalizes();
  }

  private RowFormula read(Formula given) {
    Formula size = given.abs();
    Optional<Formula> coded = coded(given);
    if (rows == Export.Rows.ORDINARY) {
      conditions.add(size.atMost(Limits.MAX_VALUE).all());
      coded.ifPresent(code -> conditions.add(code.any().not()));
      return new RowFormula(given, null);
    }
    Formula finite = size.atMost(Double.MAX_VALUE);
    Formula infinite = size.is(Double.POSITIVE_INFINITY);
    conditions.add(coded.map(code -> infinite.and(code.not())).orElse(infinite).any().not());
    Formula present = coded.map(code -> finite.and(code.not())).orElse(finite).named("present");
    Formula tamed = given.clamp(Point.of(-Limits.MAX_VALUE), Point.of(Limits.MAX_VALUE));
    return new RowFormula(present.then(tamed, 0).named("x"), present);
  }

  /** Whether each cell is one of missingValues, which one that stands for a label never is. */
  private Optional<Formula> coded(Formula given) {
    return Arrays.stream(model.missingValues().codes().toArray())
        .filter(code -> !Double.isNaN(code))
        .mapToObj(given::is)
        .reduce(Formula::or)
        .map(
            code -> {
              Point plain =
                  Point.of(
                      numeric.length,
                      i ->
                          categories.at(numeric[i]).filter(Category::hasLabels).isPresent()
                              ? 0
                              : 1);
              return plain.min() == 1 ? code : code.and(given.constant(plain).is(1));
            });
  }

  private RowFormula at(IntStream features) {
    return Objects.requireNonNull(cells)
        .select(features.map(f -> Arrays.binarySearch(numeric, f)).toArray());
  }

  private Formula level(Category category) {
    RowFormula cell = at(IntStream.of(category.position()));
    int pooled = category.levels().size();
    return cell.ifPresent(cell.values().match(category.numbers(), pooled), pooled + 1);
  }

  private RowFormula measurements() {
    return at(IntStream.range(0, model.values().dimension()).map(categories::position));
  }

  RowFormula numbers() {
    if (categories.areAll()) {
      return RowFormula.neutral(levels.get(0));
    }
    return allowsHoles() ? measurements() : new RowFormula(measurements().values(), null);
  }

  List<Formula> levels() {
    return levels;
  }

  Formula covered() {
    return Formula.joined(conditions).all();
  }
}
