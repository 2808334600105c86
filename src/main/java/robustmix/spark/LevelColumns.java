package robustmix.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.unsafe.types.UTF8String;
import robustmix.core.category.Categories;
import robustmix.core.category.Category;
import robustmix.core.category.Cells;
import robustmix.core.category.LevelSurvey;
import robustmix.core.math.Point;
import robustmix.core.rows.Moments;
import robustmix.error.BadInputException;
import robustmix.error.Words;
import robustmix.fit.Limits;

/** Finds the levels of the categorical features, in one job. */
public final class LevelColumns {
  /** Of the rows so far: the length of their features, or 0 if there were none. */
  private record Surveys(int width, List<LevelSurvey> columns) implements Serializable {
    Surveys plus(Surveys later) {
      return new Surveys(
          Math.max(width, later.width), Moments.zip(columns, later.columns, LevelSurvey::plus));
    }
  }

  /** The categories, and a note on each whose spellings were merged. */
  public record Found(Categories categories, List<String> notes) {
    public static final Found NONE = new Found(Categories.NONE, List.of());
  }

  private final Features features;
  private final List<Integer> wanted;

  /** The positions are those of the categorical features. */
  public LevelColumns(Features features, List<Integer> wanted) {
    this.features = features;
    this.wanted = wanted.stream().sorted().distinct().toList();
    if (this.wanted.size() > Categories.MOST) {
      throw new BadInputException(
          "There are %d categorical features, and the limit is %d.",
          this.wanted.size(), Categories.MOST);
    }
  }

  /** Of a feature that categoricalCols names. */
  public static int position(Features features, String name) {
    int count =
        features.layout() == Features.Layout.COLUMNS || !features.names().isEmpty()
            ? features.names().size()
            : Limits.MAX_WIDE_FEATURES;
    return IntStream.range(0, count)
        .filter(f -> Columns.same(features.name(f), name))
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    "\"%s\" (categoricalCols) is not one of the features, which are called like"
                        + " \"%s\". To add a column to them, use inputCols.",
                    name, features.name(0)));
  }

  /** The weight column may be empty. The depth is that of the merge. */
  public Found survey(Frame frame, String weightColumn, int depth) {
    if (wanted.isEmpty()) {
      return Found.NONE;
    }
    List<Integer> texts = texts();
    Surveys all = surveys(frame, texts, weightColumn, depth);
    List<Integer> exact = withLongCodes(texts, all);
    return exact.equals(texts)
        ? categories(all, texts)
        : categories(surveys(frame, exact, weightColumn, depth), exact);
  }

  private List<Integer> texts() {
    return wanted.stream().filter(f -> features.source(f).isText()).toList();
  }

  /** Whole numbers too long for a double are read as text, or they would merge. */
  private List<Integer> withLongCodes(List<Integer> texts, Surveys all) {
    return wanted.stream()
        .filter(
            f ->
                texts.contains(f)
                    || (features.layout() == Features.Layout.COLUMNS
                        && features.source(f).type().equals(DataTypes.LongType)
                        && levels(all, wanted.indexOf(f)).stream()
                            .anyMatch(code -> Math.abs((Double) code) >= 0x1p53)))
        .toList();
  }

  private Found categories(Surveys all, List<Integer> texts) {
    int width = Math.max(features.names().size(), all.width);
    int last = wanted.get(wanted.size() - 1);
    if (width > 0 && last >= width) {
      throw new BadInputException(
          "categoricalCols names \"%s\", but there are only %d features.",
          features.name(last), width);
    }
    List<String> merged =
        IntStream.range(0, wanted.size())
            .mapToObj(c -> merge(all, c))
            .flatMap(Optional::stream)
            .toList();
    return new Found(
        new Categories(
            width,
            IntStream.range(0, wanted.size())
                .mapToObj(
                    c -> category(wanted.get(c), texts.contains(wanted.get(c)), levels(all, c)))
                .toList()),
        merged.isEmpty()
            ? List.of()
            : List.of(
                "Spellings that differ only in case, blanks or Unicode form were merged into one"
                    + " level: in "
                    + Words.list(merged)
                    + "."));
  }

  /** Joins the spellings of a column's levels, and gives an example if there were any. */
  private Optional<String> merge(Surveys all, int column) {
    Source source = features.source(wanted.get(column));
    Map<Object, String> keys = new HashMap<>();
    Function<Object, String> name =
        value -> Cells.nameOf(value instanceof Double code ? source.cell(code) : value);
    Comparator<Object> order =
        Comparator.comparing(
            value -> keys.computeIfAbsent(value, any -> Cells.spelling(name.apply(value))));
    levels(all, column); // What a collation joins needs no note.
    return (source.isNamed() ? all.columns.get(column).join(order) : List.<List<Object>>of())
        .stream()
            .findFirst()
            .map(
                alike ->
                    '"'
                        + features.name(wanted.get(column))
                        + "\" (such as "
                        + Words.list(
                            alike.stream()
                                .limit(2)
                                .map(
                                    each ->
                                        '"' + StringUtils.abbreviate(name.apply(each), 60) + '"')
                                .toList())
                        + ")");
  }

  /** A model's categories, with the further levels of new rows after their own. */
  public static Categories extended(
      Categories known, Features features, Frame frame, String weightColumn, int depth) {
    if (known.isEmpty()) {
      return known;
    }
    LevelColumns columns =
        new LevelColumns(features, known.columns().stream().map(Category::position).toList());
    Surveys all = columns.surveys(frame, columns.texts(), weightColumn, depth);
    if (all.width > 0) {
      features.checkWidth(all.width, known.width(0));
    }
    List<Category> grown = new ArrayList<>(known.columns());
    for (int c = 0; c < grown.size(); c++) {
      LevelReader reader = features.reader(grown.get(c));
      if (grown.get(c).loose()) {
        columns.merge(all, c);
      }
      for (Object value : columns.levels(all, c)) {
        reader = reader.including(value, Categories.room(grown.size()));
      }
      grown.set(c, reader.category());
    }
    return new Categories(known.width(0), grown);
  }

  private Surveys surveys(Frame frame, List<Integer> texts, String weightColumn, int depth) {
    Features own = features;
    int[] positions = wanted.stream().mapToInt(f -> f).toArray();
    return frame.reduce(
        new Frame.Selection(features, !texts.equals(wanted), weightColumn, texts),
        "find the levels of the categorical columns",
        depth,
        part -> survey(part, own, positions, texts),
        Surveys::plus);
  }

  /** Faulty rows are passed over; the fit reports them. */
  private static Surveys survey(
      Iterator<InternalRow> rows, Features features, int[] wanted, List<Integer> texts) {
    BitSet asText = new BitSet();
    texts.forEach(asText::set);
    List<LevelSurvey> surveys =
        Stream.generate(() -> new LevelSurvey(Categories.room(wanted.length)))
            .limit(wanted.length)
            .toList();
    double[] numbers = new double[0];
    while (rows.hasNext()) {
      InternalRow row = rows.next();
      double weight = row.isNullAt(1) ? 0 : row.getDouble(1);
      if (!row.isNullAt(0)) {
        Object cell = features.cell(row);
        numbers =
            numbers.length == features.length(cell) ? numbers : new double[features.length(cell)];
        features.read(cell, numbers);
      }
      for (int c = 0, text = 2; weight > 0 && Double.isFinite(weight) && c < wanted.length; c++) {
        int position = wanted[c];
        if (asText.get(position)) {
          if (!row.isNullAt(text)) {
            surveys.get(c).add(row.getUTF8String(text), UTF8String::clone, weight);
          }
          text++;
        } else if (!row.isNullAt(0)
            && position < numbers.length
            && Double.isFinite(numbers[position])) {
          surveys.get(c).add(Limits.tamed(numbers[position]) + 0.0, code -> code, weight);
        }
      }
    }
    return new Surveys(numbers.length, surveys);
  }

  private List<Object> levels(Surveys all, int column) {
    Source source = features.source(wanted.get(column));
    LevelSurvey survey = all.columns.get(column);
    if (source.isCollated()) {
      survey.join(source.order());
    }
    return survey.levels();
  }

  private Category category(int position, boolean text, List<Object> levels) {
    Source source = features.source(position);
    return new Category(
        features.name(position),
        position,
        text,
        true,
        levels.stream()
            .map(each -> Cells.nameOf(each instanceof Double code ? source.cell(code) : each))
            .toList(),
        Point.of(levels.size(), l -> levels.get(l) instanceof Double code ? code : l));
  }
}
