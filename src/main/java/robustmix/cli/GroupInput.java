package robustmix.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import robustmix.cli.io.columns.FeatureChoice;
import robustmix.cli.io.columns.FeatureColumns;
import robustmix.cli.io.results.GroupedTable;
import robustmix.fit.Progress;
import robustmix.ml.MixtureParams;
import robustmix.ml.PerGroupParams;

/** A table that has been opened for a model of each group. */
record GroupInput(GroupedTable table, long rows, Console console) {
  /** Where the stages of a fit by groups start in the command's time. */
  static final double READ = 0.1;

  private static final double SIDE_BY_SIDE = 0.25;
  static final double FITTED = 0.7;

  static GroupInput read(
      String path,
      List<String> groupBy,
      InputOptions flags,
      SparkSession spark,
      Console console,
      Function<FeatureChoice, FeatureColumns> choose)
      throws IOException {
    console.pass("reading", spark, 0, READ);
    List<Integer> keys = new ArrayList<>();
    Input input =
        Input.read(
            path,
            flags,
            spark,
            console,
            false,
            choice -> {
              keys.addAll(choice.groupBy(groupBy));
              return choose.apply(choice);
            });
    return new GroupInput(
        new GroupedTable(input.survey().table(), input.features(), List.copyOf(keys)),
        input.rows(),
        console);
  }

  /** Has a stage read this table. */
  void applyTo(MixtureParams<?> stage, PerGroupParams<?> grouping) {
    stage.setInputCols(table.features().names().toArray(String[]::new));
    stage.set(stage.getParam("weightCol"), table.weightColumn());
    grouping.setGroupCols(table.keyNames().toArray(String[]::new));
    ResultNames names = new ResultNames(table.table().names(), console);
    names.giveWay(stage);
    names.giveWay(grouping, "fallbackCol");
  }

  /** Does some work by groups on the rows, and shows its progress. */
  <T> T with(Function<Dataset<Row>, T> work) {
    Dataset<Row> data = table.rows();
    console.pass("the model of all rows", data.sparkSession(), READ, READ);
    return Progress.listening(
        stage -> {
          if (stage.contains("side by side")) {
            console.step(stage);
            console.pass(stage, data.sparkSession(), SIDE_BY_SIDE, FITTED);
          } else {
            console.progress(stage.contains("large group") ? stage : "all rows: " + stage, READ);
          }
        },
        () -> work.apply(data));
  }
}
