package robustmix.cli;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import robustmix.cli.io.ReadOptions;
import robustmix.cli.io.Table;
import robustmix.cli.io.TableReader;
import robustmix.cli.io.columns.FeatureChoice;
import robustmix.cli.io.columns.FeatureColumns;
import robustmix.cli.io.columns.Survey;
import robustmix.cli.io.results.Predictions;
import robustmix.explain.describe.DescriptionValues;
import robustmix.explain.report.Digest;
import robustmix.fit.Progress;
import robustmix.ml.Refits;
import robustmix.ml.RobustMixtureModel;

/** A table that has been opened and surveyed, and the features chosen from it. */
record Input(Survey survey, FeatureColumns features) {
  /** The most names in the note on what was read. */
  private static final int NAMES = 50;

  /** If {@code keeps}, the survey caches the numbers for a fit, and must be closed. */
  static Input read(
      String path,
      InputOptions flags,
      SparkSession spark,
      Console console,
      boolean keeps,
      Function<FeatureChoice, FeatureColumns> choose)
      throws IOException {
    ReadOptions options = flags.options();
    Table table = new TableReader(spark, options).read(path);
    table.notes().forEach(console::note);
    console.warn(table.warnings());
    Survey survey = new Survey(table, options, keeps);
    FeatureChoice choice = new FeatureChoice(survey);
    FeatureColumns features = choose.apply(choice);
    choice.notes().forEach(console::note);
    console.warn(choice.warnings());
    List<String> names = features.names();
    console.note(
        "Read "
            + survey.rows()
            + " rows. Features: "
            + String.join(", ", names.subList(0, Math.min(NAMES, names.size())))
            + (names.size() > NAMES ? " and " + (names.size() - NAMES) + " more" : ""));
    return new Input(survey, features);
  }

  /** Fits or updates on the features, and shows the progress. The survey is closed afterwards. */
  RobustMixtureModel trained(
      Function<Dataset<Row>, RobustMixtureModel> train, Console console, Schedule schedule) {
    try (Survey open = survey) {
      Dataset<Row> data = open.extract(features);
      console.pass("caching the rows", data.sparkSession(), schedule.read(), schedule.cached());
      return Progress.listening(
          stage -> console.progress(stage, schedule.next(stage)), () -> train.apply(data));
    }
  }

  /** Adds the clusters' stability to a description of these rows. */
  void judge(RobustMixtureModel model, DescriptionValues description, Console console) {
    console.progress(
        "fitting halves of the rows, to see whether the clusters come back", Schedule.JUDGING);
    Refits.judge(model, description, features.isWeighted());
    console.warn(description.warnings());
  }

  /** A warning, if the model left some rows without results. */
  List<String> ofUnscored(RobustMixtureModel model, Digest digest) {
    long unscored = rows() - Arrays.stream(digest.sizes()).sum();
    String remedy =
        model.getHandleInvalid().equals("marginalize")
            ? ""
            : " --handle-invalid marginalize scores them on the cells that they have.";
    return unscored == 0
        ? List.of()
        : List.of(
            unscored + " of " + rows() + " rows are incomplete, and have no results." + remedy);
  }

  long rows() {
    return survey.rows();
  }

  Predictions predictions(RobustMixtureModel model) {
    FeatureColumns coded =
        features.codedBy(model.parameters().categories()).without(model.getMissingValues());
    return new Predictions(model, survey.table(), rows(), coded, survey.identifiers(coded));
  }
}
