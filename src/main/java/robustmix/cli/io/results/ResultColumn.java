package robustmix.cli.io.results;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;
import robustmix.core.category.Categories;
import robustmix.model.feature.Dates;
import robustmix.model.mixture.ModelScorer;
import robustmix.model.mixture.PointScorer;

/**
 * One of a model's results in the output.
 *
 * @param field of {@link ResultFunction#RESULT}
 * @param parts of a vector, each of which has a column of its own in CSV; otherwise empty
 */
record ResultColumn(
    StructField field, String name, List<String> parts, Categories categories, Dates dates)
    implements Serializable {
  List<String> spreadNames() {
    return parts.isEmpty() ? List.of(name) : parts.stream().map(part -> name + "_" + part).toList();
  }

  Object value(ModelScorer.Result result) {
    PointScorer.Prediction own = result.prediction();
    return switch (field.name()) {
      case "prediction" -> own.cluster();
      case "probability" -> Vectors.dense(own.probabilities());
      case "outlier" -> own.outlier();
      case "distance" -> own.distance();
      case "logDensity" -> own.logDensity();
      case "bayesFactor" -> own.bayesFactor();
      case "outlierScore" -> result.outlierScore();
      case "surprise" -> result.surprise();
      case "imputed" -> Vectors.dense(Objects.requireNonNull(result.imputed()).toArray());
      case "contributions" ->
          Vectors.dense(Objects.requireNonNull(result.contributions()).toArray());
      default -> throw new IllegalStateException("No result " + field.name());
    };
  }

  /** Each cell after a comma; empty ones for a row without results. */
  void append(ModelScorer.@Nullable Result result, StringBuilder line) {
    Object value = result == null ? null : value(result);
    for (int part = 0; part < Math.max(1, parts.size()); part++) {
      Object cell = value instanceof Vector vector ? cell(part, vector.apply(part)) : value;
      // Jackson's digits are Java's own from release 19, and come several times faster than 17's.
      line.append(',')
          .append(
              cell instanceof Double number
                  ? NumberOutput.toString(number, true)
                  : Objects.toString(cell, ""));
    }
  }

  /** An imputed date is written as one, and a category as its level or else as nothing. */
  private Object cell(int part, double value) {
    if (!field.name().equals("imputed")) {
      return value;
    }
    return categories
        .at(part)
        .<Object>map(column -> column.levelOf(value).map(Csv::cell).orElse(""))
        .or(() -> dates.shown(part, value, 0))
        .orElse(value);
  }
}
