package robustmix.cli;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;
import robustmix.core.category.Categories;
import robustmix.core.math.Point;
import robustmix.error.Words;
import robustmix.explain.describe.Anomaly;
import robustmix.explain.describe.DescriptionValues;
import robustmix.explain.describe.Profiles;
import robustmix.explain.describe.Trust;
import robustmix.explain.drift.Comparison;
import robustmix.explain.report.History;
import robustmix.explain.report.ReportData;
import robustmix.fit.Clumps;
import robustmix.fit.Fit;
import robustmix.fit.LevelFigures;
import robustmix.fit.Limits;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.RobustMixtureSummary;

/** What a command found, as JSON, whose keys are public, and as a short table. */
final class Summary implements Console.Result {
  private static final ObjectMapper JSON = new ObjectMapper();

  /** The table shows the means in this many columns, the most important; the JSON has all. */
  private static final int SHOWN_COLUMNS = 6;

  /** Likewise the first clusters, and clumps. */
  private static final int SHOWN_CLUSTERS = 20;

  private static final int SHOWN_CLUMPS = 3;
  private static final int SHOWN_FIGURES = 4;
  private static final int SHOWN_ANOMALIES = 5;

  private final ObjectNode values = JSON.createObjectNode();
  private final List<String> lines = new ArrayList<>();
  private final DescriptionValues description;

  /** Whether the text has the whole description, and not the details of the fit. */
  private final boolean describes;

  /** The sizes include the outliers. */
  Summary(
      RobustMixtureModel model,
      List<String> columns,
      long rows,
      long incomplete,
      long[] sizes,
      long[] outliers,
      DescriptionValues description,
      boolean describes) {
    this.description = description;
    this.describes = describes;
    long flagged = Arrays.stream(outliers).sum();
    put("method", model.method());
    put("family", model.family());
    put("k", model.getK());
    put("pieces", model.numPieces());
    put("rows", rows);
    put("incompleteRows", incomplete);
    put("columns", columns);
    Categories categories = model.parameters().categories();
    LevelFigures levels = new LevelFigures(model.parameters().merged());
    put(
        "numericColumns",
        IntStream.range(0, columns.size())
            .filter(f -> categories.at(f).isEmpty())
            .mapToObj(columns::get)
            .toList());
    put("categories", levels.all().toList());
    put("weights", model.weights());
    put("means", Arrays.stream(model.means()).map(Vector::toArray).toList());
    if (model.numFeatures() <= Limits.MAX_FEATURES) {
      put("covariances", Arrays.stream(model.covariances()).map(Summary::nested).toList());
    }
    put("shape", model.shape());
    put("variances", Arrays.stream(model.variances()).map(Vector::toArray).toList());
    put("transformations", model.transformations());
    put("clusterSizes", sizes);
    put("clusterOutliers", outliers);
    put("outliers", flagged);
    lines.add(
        String.format(
            Locale.ROOT,
            "%s in %s by the %s method; %s (%.1f%%)\n",
            Words.count(model.getK(), "cluster"),
            Words.count(rows, "row"),
            model.method(),
            Words.count(flagged, "outlier"),
            100.0 * flagged / Math.max(1, Arrays.stream(sizes).sum())));
    addClusters(columns, categories, sizes, outliers);
    if (model.getK() > SHOWN_CLUSTERS) {
      lines.add(
          "and "
              + Words.count(
                  model.getK() - SHOWN_CLUSTERS,
                  levels.values().clustering().mixture().isLargestFirst()
                      ? "smaller cluster"
                      : "further cluster")
              + ", with "
              + Words.count(Arrays.stream(sizes).skip(SHOWN_CLUSTERS).sum(), "row")
              + "; --json and the report have them all.");
    }
    if (describes) {
      description.paragraphs(SHOWN_CLUSTERS, SHOWN_ANOMALIES).forEach(this::addParagraph);
    } else if (!categories.isEmpty() && model.getK() > 1) {
      addParagraph(description.portraitLines(SHOWN_CLUSTERS));
    }
  }

  /** With the counts of the rows that have just been scored. */
  static Summary of(RobustMixtureModel model, Input input, ReportData data, boolean describes) {
    long[] sizes = data.digest().sizes();
    long scored = Arrays.stream(sizes).sum();
    return new Summary(
        model,
        input.features().names(),
        scored,
        input.rows() - scored,
        sizes,
        data.digest().outliers(),
        data.description(),
        describes);
  }

  private void addClusters(
      List<String> columns, Categories categories, long[] sizes, long[] outliers) {
    int[] shown =
        description
            .importance()
            .ranking()
            .filter(f -> categories.at(f).isEmpty())
            .limit(SHOWN_COLUMNS)
            .sorted()
            .toArray();
    Optional<Point> stability =
        description.trust().map(Trust::stability).filter(each -> each.size() > 1);
    Profiles profiles = description.profiles();
    List<List<String>> table = new ArrayList<>();
    table.add(
        Stream.of(
                Stream.of("cluster", "share", "rows", "outliers"),
                stability.map(any -> "stability").stream(),
                Arrays.stream(shown).mapToObj(columns::get).map(Console::plain))
            .flatMap(each -> each)
            .toList());
    for (int j : IntStream.range(0, Math.min(sizes.length, SHOWN_CLUSTERS)).toArray()) {
      table.add(
          Stream.of(
                  Stream.of(
                      "" + j,
                      String.format(Locale.ROOT, "%.1f%%", 100 * description.shares().get(j)),
                      "" + sizes[j],
                      "" + outliers[j]),
                  stability.map(each -> String.format(Locale.ROOT, "%.2f", each.get(j))).stream(),
                  Arrays.stream(shown).mapToObj(f -> profiles.shown(f, profiles.of(j, f).mean())))
              .flatMap(each -> each)
              .toList());
    }
    addTable(table);
  }

  private void addParagraph(List<String> paragraph) {
    if (paragraph.isEmpty()) {
      return;
    }
    lines.add("");
    paragraph.forEach(line -> lines.add(Console.plain(line)));
  }

  private static List<double[]> nested(Matrix matrix) {
    return IntStream.range(0, matrix.numRows())
        .mapToObj(
            row ->
                IntStream.range(0, matrix.numCols())
                    .mapToDouble(column -> matrix.apply(row, column))
                    .toArray())
        .toList();
  }

  Summary withFit(RobustMixtureSummary fit, boolean showCurves) {
    put("choices", fit.choices());
    if (fit.choices().length > 0 && !describes) {
      lines.add(
          "\nChosen: "
              + Console.plain(String.join("; ", Fit.abridged(List.of(fit.choices()))))
              + ".");
    }

    put("clumps", entries(fit.history().fit().clumps()));
    addParagraph(
        description.anomalies().stream()
            .filter(each -> each.row() == null && !describes)
            .limit(SHOWN_CLUMPS)
            .map(Anomaly::line)
            .toList());
    put("marginalizedRows", fit.numMarginalized());
    put("iterations", fit.numIter());
    put("converged", fit.converged());
    put("objective", fit.objective());
    put("objectiveHistory", fit.objectiveHistory());
    put("logLikelihood", fit.logLikelihood());
    put("bic", fit.bic());
    put("icl", fit.icl());
    // Not from the summary's DataFrames, whose queries would take longer than a small fit.
    History history = fit.history();
    addRows(
        "candidates",
        List.of("k", "logLikelihood", "bic", "icl", "estimated"),
        history.fit().scores().stream()
            .map(
                each ->
                    List.<Object>of(
                        each.k(),
                        each.logLikelihood(),
                        each.bic(),
                        each.icl(),
                        history.fit().isEstimated(each)))
            .toList(),
        true);
    addRows(
        "trimmingCurves",
        List.of("k", "trim", "objective", "leastWeight"),
        history.curves().stream()
            .map(
                each ->
                    List.<Object>of(each.k(), each.trim(), each.objective(), each.leastWeight()))
            .toList(),
        showCurves);
    return this;
  }

  private static List<?> entries(List<Clumps.Found> clumps) {
    return clumps.stream()
        .map(
            each ->
                new TreeMap<>(
                    Map.of(
                        "rows",
                        each.rows(),
                        "centre",
                        each.centre().toArray(),
                        "spread",
                        each.spread().toArray(),
                        "description",
                        each.description())))
        .toList();
  }

  /** Null where no row could be scored. */
  Summary withDrift(@Nullable Comparison drift) {
    if (drift == null) {
      values.putNull("drift");
      return this;
    }
    ObjectNode entry =
        values
            .putObject("drift")
            .put("rows", drift.rows())
            .put("outlierShare", drift.outlierShare())
            .put(
                "trainingOutlierShare",
                Double.isNaN(drift.trainingOutlierShare())
                    ? null
                    : Double.valueOf(drift.trainingOutlierShare()));
    entry.set("clusterShares", JSON.valueToTree(drift.clusterShares().toArray()));
    entry.set("trainingClusterShares", JSON.valueToTree(drift.trainingClusterShares().toArray()));
    entry.set("clumps", JSON.valueToTree(entries(drift.clumps())));
    entry.set("findings", JSON.valueToTree(drift.findings()));
    entry.set("warnings", JSON.valueToTree(drift.warnings()));
    return this;
  }

  Summary withWarnings(List<String> warnings) {
    put("warnings", warnings);
    return this;
  }

  /** The text has only the numbers. */
  private void addRows(String key, List<String> names, List<List<Object>> rows, boolean shown) {
    List<List<String>> table = new ArrayList<>(List.of(names.subList(0, SHOWN_FIGURES)));
    ArrayNode array = values.putArray(key);
    for (List<Object> row : rows) {
      ObjectNode entry = array.addObject();
      IntStream.range(0, names.size())
          .forEach(i -> entry.set(names.get(i), JSON.valueToTree(row.get(i))));
      table.add(
          row.stream()
              .limit(SHOWN_FIGURES)
              .map(cell -> cell instanceof Double value ? number(value) : cell.toString())
              .toList());
    }
    if (shown && !describes && table.size() > 2) {
      lines.add("");
      addTable(table);
    }
  }

  private void addTable(List<List<String>> table) {
    for (List<String> row : table) {
      StringBuilder line = new StringBuilder();
      for (int i = 0; i < row.size(); i++) {
        int column = i;
        int width =
            table.stream().mapToInt(other -> other.get(column).length()).max().orElseThrow();
        line.append(" ".repeat(width - row.get(i).length() + (i == 0 ? 0 : 2))).append(row.get(i));
      }
      lines.add(line.toString());
    }
  }

  private static String number(double value) {
    return String.format(
        Locale.ROOT, Math.abs(value) >= 1e3 && Math.abs(value) < 1e12 ? "%.1f" : "%.4g", value);
  }

  private void put(String key, Object value) {
    values.set(key, JSON.valueToTree(value));
  }

  @Override
  public String json() {
    // Only now, for the text of a fit needs no rules.
    ObjectNode described = JSON.valueToTree(description.fields());
    return values.deepCopy().<ObjectNode>setAll(described).toPrettyString();
  }

  @Override
  public String text() {
    return String.join("\n", lines);
  }
}
