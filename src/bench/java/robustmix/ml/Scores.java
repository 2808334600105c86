package robustmix.ml;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ToLongBiFunction;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The evaluator's metrics on collected rows, which spares a study a Spark job for each. */
public record Scores(
    double misclassification, double withOutliers, double adjustedRand, double sensitivity) {

  /** The true clusters that some cluster's regular rows match with an F1 above 0.9. */
  public static long found(RobustMixtureModel model, Dataset<Row> data) {
    List<Row> cells =
        model
            .transform(data)
            .selectExpr("label", "if(outlier, -1, prediction) as own")
            .groupBy("label", "own")
            .count()
            .collectAsList();
    ToLongBiFunction<Integer, Integer> total =
        (column, value) ->
            cells.stream()
                .filter(cell -> cell.getInt(column) == value)
                .mapToLong(cell -> cell.getLong(2))
                .sum();
    return cells.stream()
        .filter(cell -> cell.getInt(0) > 0 && cell.getInt(1) >= 0)
        .filter(
            cell ->
                2 * cell.getLong(2)
                    > 0.9
                        * (total.applyAsLong(0, cell.getInt(0))
                            + total.applyAsLong(1, cell.getInt(1))))
        .count();
  }

  /** Rows hold features and a label. Without true outliers the sensitivity is NaN. */
  public static Scores of(RobustMixtureModel model, List<Row> rows) {
    List<Confusion.Cell> cells = new ArrayList<>();
    for (Row row : rows) {
      Vector features = row.getAs(0);
      cells.add(
          new Confusion.Cell(row.getInt(1), model.predict(features), model.isOutlier(features), 1));
    }
    Confusion confusion = new Confusion(cells, 0);
    boolean anyOutlier = rows.stream().anyMatch(row -> row.getInt(1) == 0);
    return new Scores(
        confusion.misclassification(),
        confusion.misclassificationWithOutliers(),
        confusion.adjustedRand(),
        anyOutlier ? confusion.sensitivity() : Double.NaN);
  }

  /** Between two labellings of the same rows, none of which is below -1. */
  public static double adjustedRand(int[] one, int[] other) {
    return new Confusion(
            IntStream.range(0, one.length)
                .mapToObj(i -> new Confusion.Cell(one[i], other[i], false, 1))
                .toList(),
            -2)
        .adjustedRand();
  }

  /** Of the columns "label" and "prediction". */
  public static double adjustedRand(Dataset<Row> scored) {
    return new Confusion(
            scored.selectExpr("int(label)", "nvl(prediction, -1)").collectAsList().stream()
                .map(row -> new Confusion.Cell(row.getInt(0), row.getInt(1), false, 1))
                .toList(),
            0)
        .adjustedRand();
  }
}
