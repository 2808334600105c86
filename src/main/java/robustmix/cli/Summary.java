package robustmix.cli;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;
import robustmix.core.category.Categories;
import robustmix.error.Words;
import robustmix.explain.drift.Comparison;
import robustmix.explain.report.History;
import robustmix.explain.report.Subject;
import robustmix.fit.Clumps;
import robustmix.fit.Fit;
import robustmix.fit.LevelFigures;
import robustmix.fit.Limits;
import robustmix.ml.Clump;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.RobustMixtureSummary;

/** What a command found, as JSON, whose keys are public, and as a short table. */
final class Summary {
  private static final ObjectMapper JSON = new ObjectMapper();

  /**
   * The table shows the means in this many columns, those that part the clusters most; the JSON has
   * all.
   */
  private static final int SHOWN_COLUMNS = 6;

  /** Likewise the first clusters, and clumps. */
  private static final int SHOWN_CLUSTERS = 20;

  private static final int SHOWN_CLUMPS = 3;
  private static final int SHOWN_FIGURES = 4;
  private static final int SHOWN_TRAITS = 2;

  private final ObjectNode values = JSON.createObjectNode();
  private final List<String> lines = new ArrayList<>();

  /** The sizes include the outliers. */
  Summary(
      RobustMixtureModel model,
      List<String> columns,
      long rows,
      long incomplete,
      long[] sizes,
      long[] outliers) {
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
    Subject subject = model.subject();
    int[] shown = subject.mostTellingFeatures(SHOWN_COLUMNS);
    List<List<String>> table = new ArrayList<>();
    table.add(
        Stream.concat(
                Stream.of("cluster", "weight", "rows", "outliers"),
                Arrays.stream(shown)
                    .map(categories::position)
                    .mapToObj(columns::get)
                    .map(Console::plain))
            .toList());
    Vector[] means = model.means();
    for (int j = 0; j < Math.min(model.getK(), SHOWN_CLUSTERS); j++) {
      Vector mean = means[j];
      Stream<String> counts =
          Stream.of(
              "" + j,
              String.format(Locale.ROOT, "%.3f", model.weights()[j]),
              "" + sizes[j],
              "" + outliers[j]);
      table.add(
          Stream.concat(
                  counts,
                  Arrays.stream(shown)
                      .mapToObj(f -> subject.date(f, mean.apply(f)).orElse(number(mean.apply(f)))))
              .toList());
    }
    addTable(table);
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
    addTraits(levels, Math.min(model.getK(), SHOWN_CLUSTERS));
  }

  private void addTraits(LevelFigures levels, int clusters) {
    List<String> traits =
        IntStream.range(0, clusters)
            .filter(j -> !levels.traits(j).isEmpty())
            .mapToObj(
                j ->
                    levels.traits(j).stream()
                        .limit(SHOWN_TRAITS)
                        .map(each -> each.inWords(Console::plain))
                        .collect(Collectors.joining("; ", "Cluster " + j + ": ", ".")))
            .toList();
    if (!traits.isEmpty()) {
      lines.add("");
      lines.addAll(traits);
    }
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
    if (fit.choices().length > 0) {
      lines.add(
          "\nChosen: "
              + Console.plain(String.join("; ", Fit.abridged(List.of(fit.choices()))))
              + ".");
    }
    List<Clump> clumps = List.of(fit.clumps());
    put("clumps", entries(fit.history().fit().clumps()));
    if (!clumps.isEmpty()) {
      lines.add("");
      clumps.stream()
          .limit(SHOWN_CLUMPS)
          .forEach(each -> lines.add(Console.plain(each.description()) + "."));
    }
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
    if (shown && table.size() > 2) {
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

  String json() {
    return values.toPrettyString();
  }

  String text() {
    return String.join("\n", lines);
  }
}
