package robustmix.cli.io.columns;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.types.DataTypes;
import robustmix.cli.io.Role;
import robustmix.cli.io.Table;
import robustmix.cli.io.columns.ColumnSurvey.Kind;
import robustmix.cli.io.columns.FeatureColumns.Origin;
import robustmix.core.category.Categories;
import robustmix.error.BadInputException;
import robustmix.fit.Limits;
import robustmix.model.feature.Labels;
import robustmix.model.feature.MissingValues;

/** Decides which columns of a table are the features, and says which were passed over. */
public final class FeatureChoice {

  private static final Pattern ELEMENT = Pattern.compile("(.*)\\[(\\d{1,6})]");

  private final Survey survey;
  private final List<String> names;
  private final List<String> notes = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();

  /** The features that are to be categorical, by their names. */
  private final Set<String> categorical = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);

  private List<Integer> keys = List.of();
  private boolean takesText;
  private boolean allText;

  public FeatureChoice(Survey survey) {
    this.survey = survey;
    this.names = survey.table().names();
  }

  /** Columns that hold no numbers, and so could not have been meant. */
  public List<String> notes() {
    return notes;
  }

  /** Doubts, such as columns that hold numbers and were left out all the same. */
  public List<String> warnings() {
    return warnings;
  }

  /**
   * For a method that takes categories: these columns, and with {@code text} or "auto" all that
   * hold text. Other text is a category if it is named as a feature, or there are no numbers.
   */
  public FeatureChoice withCategories(List<String> asked, boolean text) {
    takesText = true;
    allText = text;
    for (String name : whole(asked)) {
      if (name.equals("auto") && find(name) < 0) {
        allText = true;
      } else {
        categorical.add(names.get(position(name, "--categorical")));
      }
    }
    return this;
  }

  /**
   * The features of a model, by their names here, of which it takes some as categories. The weight
   * may be empty.
   */
  public FeatureColumns of(List<String> wanted, String origin, Categories model, String weight) {
    return withCategoriesOf(model, whole(wanted)).named(wanted, origin, weight).codedBy(model);
  }

  /** A model's features have these names here. */
  public FeatureChoice withCategoriesOf(Categories model, List<String> features) {
    model.columns().stream()
        .filter(column -> column.position() < features.size())
        .forEach(column -> categorical.add(Table.tidy(features.get(column.position()))));
    return this;
  }

  /**
   * The positions of the columns that make a group. They are then no features, unless named as
   * such.
   */
  public List<Integer> groupBy(List<String> wanted) {
    keys = whole(wanted).stream().map(name -> position(name, "--group-by")).toList();
    return keys;
  }

  /** Whether there are some names, and a column for each. */
  public boolean hasAll(List<String> wanted) {
    return !wanted.isEmpty() && wanted.stream().allMatch(name -> find(name) >= 0);
  }

  /**
   * The named columns, and any categorical ones.
   *
   * @param origin who wants them, for the message if one is missing
   */
  public FeatureColumns named(List<String> wanted, String origin, String weight) {
    List<Origin> sources = new ArrayList<>();
    for (String name : whole(wanted)) {
      if (takesText
          && find(name) >= 0
          && holdsText(find(name))
          && !survey.column(find(name)).isMostlyDates()) {
        categorical.add(names.get(find(name)));
      }
      Matcher element = ELEMENT.matcher(name);
      if (find(name) < 0 && element.matches() && find(element.group(1)) >= 0) {
        sources.add(
            new Origin(
                name,
                find(element.group(1)),
                Integer.parseInt(element.group(2)),
                false,
                categorical.contains(name) ? DataTypes.DoubleType : null));
      } else {
        sources.addAll(sources(position(name, origin)));
      }
    }
    categorical.stream()
        .filter(name -> sources.stream().noneMatch(source -> source.name().equalsIgnoreCase(name)))
        .toList()
        .forEach(name -> sources.addAll(sources(find(name))));
    return columns(sources, weight);
  }

  /** The column of the weights that the file itself gives its rows; empty if it has none. */
  public String ownWeights() {
    return IntStream.range(0, names.size())
        .filter(i -> survey.table().roles().get(i) == Role.WEIGHT)
        .mapToObj(names::get)
        .findAny()
        .orElse("");
  }

  /** A vector column called "features" if there is one, or else every column of measurements. */
  public FeatureColumns numeric(List<String> excluded, String weight) {
    Set<Integer> skipped =
        whole(excluded).stream()
            .map(name -> position(name, "--exclude"))
            .collect(Collectors.toCollection(HashSet::new));
    skipped.addAll(keys);
    if (!weight.isEmpty()) {
      skipped.add(position(weight, "--weight-col"));
    }
    boolean numberless =
        IntStream.range(0, names.size())
            .noneMatch(
                i ->
                    !skipped.contains(i)
                        && !holdsText(i)
                        && survey.column(i).numbers() + survey.column(i).count(Kind.VECTOR) > 0);
    IntStream.range(0, names.size())
        .filter(i -> takesText && (allText || numberless) && !skipped.contains(i) && holdsText(i))
        .forEach(i -> categorical.add(names.get(i)));
    int assembled = find("features");
    if (assembled >= 0
        && categorical.isEmpty()
        && !skipped.contains(assembled)
        && survey.column(assembled).count(Kind.VECTOR) > 0) {
      return columns(sources(assembled), weight);
    }
    List<Origin> sources = new ArrayList<>();
    for (int position = 0; position < names.size(); position++) {
      if (!skipped.contains(position)
          && (categorical.contains(names.get(position)) || isMeasurement(position))) {
        sources.addAll(sources(position));
      }
    }
    if (IntStream.range(0, names.size())
        .anyMatch(
            i -> !skipped.contains(i) && holdsText(i) && !categorical.contains(names.get(i)))) {
      notes.add(
          0,
          "To cluster by text columns too, add "
              + (takesText ? "" : "--method adaptive ")
              + "--categorical auto.");
    }
    if (sources.isEmpty()) {
      throw new BadInputException(
          "No numeric column is left to use. %s If the layout was misread, set --delimiter or"
              + " --decimal.",
          Stream.concat(warnings.stream(), notes.stream())
              .limit(5)
              .collect(Collectors.joining(" ")));
    }
    return columns(sources, weight);
  }

  private boolean holdsText(int position) {
    ColumnSurvey column = survey.column(position);
    Role role = survey.table().roles().get(position);
    return role == Role.CATEGORY
        || ((role == null || role == Role.FIELD)
            && column.count(Kind.WORD) > 0
            && column.count(Kind.VECTOR) == 0
            && !column.isMostlyNumbers());
  }

  private boolean isMeasurement(int position) {
    ColumnSurvey column = survey.column(position);
    String name = names.get(position);
    Role role = survey.table().roles().get(position);
    if (role == Role.CATEGORY) {
      notes.add("Column \"" + name + "\" is not used: the file declares that it is not numeric.");
    } else if (role == Role.FOLDER) {
      notes.add(
          "Column \""
              + name
              + "\" is not used: it comes from the folders' names. To use it, name it in"
              + " --columns.");
    }
    if (role != null && role != Role.FIELD) {
      return false;
    }
    if (column.count(Kind.VECTOR) > 0) {
      return true;
    }
    if (column.isAmounts()
        && column.isMostlyNumbers()
        && (column.count(Kind.WORD) > 0 || !column.clash().isEmpty())) {
      warnings.add(
          "Column \""
              + name
              + "\" is not used: it holds amounts, but not in one unit throughout. It has "
              + (column.clash().isEmpty() ? column.example(Kind.WORD) : column.clash())
              + ".");
      return false;
    }
    if (!column.isMostlyNumbers()) {
      String why =
          column.count(Kind.WORD) == 0
              ? "is empty"
              : column.isMostlyDates()
                  ? "holds dates. To use it, name it in --columns"
                  : "holds text, such as " + column.example(Kind.WORD);
      (column.numbers() > 0 ? warnings : notes)
          .add("Column \"" + name + "\" is not used: it " + why + ".");
      return false;
    }
    boolean rowNames = position == 0 && survey.table().headers().get(0).isBlank();
    Optional<String> label =
        column.isAmounts()
            ? Optional.empty()
            : Labels.kind(rowNames ? "row names" : name, column.values());
    label.ifPresent(kind -> warnings.add(Labels.notice(name, kind, "--columns")));
    return label.isEmpty();
  }

  private List<Origin> sources(int position) {
    ColumnSurvey column = survey.column(position);
    String name = names.get(position);
    if (categorical.contains(name) && column.count(Kind.VECTOR) == 0) {
      return List.of(new Origin(name, position, -1, false, column.levelType()));
    }
    if (column.isMostlyDates()) {
      return List.of(dates(position));
    }
    if (holdsText(position) && column.numbers() == 0) {
      throw new BadInputException(
          "Column \"%s\" holds text, such as %s, and not a number. Categories need a fit with"
              + " --method adaptive.",
          name, column.example(Kind.WORD));
    }
    if (column.count(Kind.VECTOR) == 0) {
      return List.of(new Origin(name, position, -1, survey.hasDecimalCommas(position)));
    }
    Limits.Size.ANY.check(column.vectorLength());
    return IntStream.range(0, column.vectorLength())
        .mapToObj(i -> new Origin(name + "[" + i + "]", position, i, false))
        .toList();
  }

  private Origin dates(int position) {
    ColumnSurvey column = survey.column(position);
    for (Kind other :
        List.of(Kind.TEXT, Kind.NUMBER, Kind.POINT_ONLY, Kind.COMMA_ONLY, Kind.AMBIGUOUS)) {
      if (column.count(other) > 0) {
        throw new BadInputException(
            "Column \"%s\" holds dates, but also %s, which is no date with the year first. Mend"
                + " such cells, or count them as missing with --na.",
            names.get(position), column.example(other));
      }
    }
    return new Origin(
        names.get(position),
        position,
        -1,
        false,
        column.count(Kind.TIME) > 0 ? DataTypes.TimestampType : DataTypes.DateType);
  }

  private FeatureColumns columns(List<Origin> sources, String weight) {
    Limits.Size.ANY.check(sources.size());
    int totals = survey.totalsRows().size();
    if (totals > 0) {
      warnings.add(
          "The last row"
              + (totals > 1 ? " of " + totals + " files" : "")
              + " holds the totals of the rows above it. It is left out, and kept in the output"
              + " without results.");
    }
    sources.stream()
        .filter(
            source ->
                source.element() >= survey.column(source.position()).vectorLength()
                    && source.element() > 0)
        .findFirst()
        .ifPresent(
            source ->
                warnings.add(
                    "No row has a value for "
                        + source.name()
                        + ". If this is LIBSVM whose indices count from 0, add --zero-based."));
    Origin weights = weight.isEmpty() ? null : sources(position(weight, "--weight-col")).get(0);
    if (weights != null && weights.isDate()) {
      throw new BadInputException("Column \"%s\" (--weight-col) holds dates, not weights.", weight);
    }
    return new FeatureColumns(
        sources,
        weights,
        survey.numbers(),
        survey.totalsRows(),
        Categories.NONE,
        MissingValues.NONE);
  }

  /** Splits lists at their commas, except where the whole text is a column's name. */
  private List<String> whole(List<String> lists) {
    List<String> result = new ArrayList<>();
    for (String list : lists) {
      List<String> parts = List.of(list.split(",", -1));
      for (int from = 0, to; from < parts.size(); from = to) {
        to = parts.size();
        while (to > from + 1 && find(String.join(",", parts.subList(from, to))) < 0) {
          to--;
        }
        result.add(String.join(",", parts.subList(from, to)));
      }
    }
    return result;
  }

  /** Names are distinct whatever their case, so case need not match. */
  private int find(String name) {
    String wanted = Table.tidy(name);
    return IntStream.range(0, names.size())
        .filter(i -> names.get(i).equalsIgnoreCase(wanted))
        .findFirst()
        .orElse(-1);
  }

  private int position(String name, String origin) {
    if (find(name) < 0) {
      throw new BadInputException(
          "Column \"%s\" (%s) does not exist. The columns are: %s%s.%s",
          name,
          origin,
          String.join(", ", names.subList(0, Math.min(50, names.size()))),
          names.size() > 50 ? " and more" : "",
          survey.table().notes().stream().map(note -> " " + note).collect(Collectors.joining()));
    }
    return find(name);
  }
}
