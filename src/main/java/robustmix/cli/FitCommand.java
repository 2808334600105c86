package robustmix.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import robustmix.cli.io.columns.FeatureChoice;
import robustmix.cli.io.columns.FeatureColumns;
import robustmix.cli.io.results.Destination;
import robustmix.error.BadInputException;
import robustmix.fit.Limits;
import robustmix.fit.ModelValues;
import robustmix.fit.Settings;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.MixtureEstimator;
import robustmix.ml.PerGroup;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.TrimmingEstimator;

/** Clusters a table. */
@Command(name = "fit", description = "Cluster a table and flag its outliers.")
class FitCommand implements Callable<Integer> {

  @Parameters(
      paramLabel = "INPUT",
      description = "A file, folder or glob of CSV, .xlsx, Parquet, ORC, JSON, ARFF or LIBSVM.")
  String path;

  @Option(
      names = "--output",
      paramLabel = "DIR",
      description = "Where to write the model, predictions, summary and report.")
  @Nullable String output;

  @Option(
      names = {"--columns", "--features-col", "--input-cols"},
      paramLabel = "A,B",
      description = "The features, which may be dates. Default: the numeric columns.")
  List<String> columns = new ArrayList<>();

  @Option(
      names = {"--categorical", "--categorical-cols"},
      paramLabel = "A,B",
      description = "adaptive: columns to take as categories, or auto for all that hold text.")
  List<String> categorical = new ArrayList<>();

  @Option(names = "--exclude", paramLabel = "C,D", description = "Columns that are not features.")
  List<String> excluded = new ArrayList<>();

  @Option(
      names = "--weight-col",
      paramLabel = "NAME",
      description = "A column of weights; see --weight-type.")
  String weight = "";

  @Mixin EstimatorOptions estimatorOptions = new EstimatorOptions();
  @Mixin GroupOptions groupOptions;
  @Mixin ResultOptions resultOptions;
  @Mixin InputOptions inputOptions;
  @Mixin OutputOptions outputOptions;
  @Mixin SparkOptions sparkOptions;
  @Mixin Console console;

  /** Whether text is taken as categories unasked, and the whole description printed. */
  boolean segments() {
    return false;
  }

  @Override
  public Integer call() throws IOException {
    MixtureEstimator<?> estimator = estimator();
    return console.show(
        () ->
            run(
                estimator,
                new Schedule(
                    estimatorOptions.k == null
                        ? Settings.upTo(Limits.MAX_CLUSTERS).size()
                        : estimator.getKCandidates().length,
                    output != null)));
  }

  private Console.Result run(MixtureEstimator<?> estimator, Schedule schedule) throws IOException {
    SparkSession spark = sparkOptions.start();
    Destination destination =
        output == null ? null : outputOptions.destination(output, spark, path);
    if (estimatorOptions.initialModel != null) {
      estimator.setInitialModel(ModelOptions.load(estimatorOptions.initialModel, spark));
    }
    if (!groupOptions.columns.isEmpty()) {
      return byGroups(estimator, spark, destination);
    }
    console.pass("reading", spark, 0, schedule.read());
    Input input =
        Input.read(path, inputOptions, spark, console, true, choice -> features(choice, estimator));
    estimator.setWeightCol(input.features().isWeighted() ? input.features().weightColumn() : "");
    if (input.features().isSpread()) {
      estimator.setInputCols(input.features().names().toArray(String[]::new));
      new ResultNames(input.features().names(), console).giveWay(estimator);
    }
    setCategories(estimator, input.features());
    RobustMixtureModel model = input.trained(estimator::fit, console, schedule);
    console.warn(List.of(model.summary().warnings()));
    FitFolder result = new FitFolder(model, input, console, segments());
    boolean showCurves = estimatorOptions.trimCandidates != null;
    if (destination == null) {
      console.pass(
          "describing the clusters", spark, schedule.fitted(), segments() ? Schedule.JUDGING : 1);
      return result.summary(showCurves);
    }
    console.pass(
        "writing the results", spark, schedule.fitted(), segments() ? Schedule.JUDGING : 1);
    return result.write(destination, outputOptions.parquet(), showCurves);
  }

  private Console.Result byGroups(
      MixtureEstimator<?> estimator, SparkSession spark, @Nullable Destination destination)
      throws IOException {
    GroupInput input =
        GroupInput.read(
            path,
            groupOptions.columns,
            inputOptions,
            spark,
            console,
            choice -> features(choice, estimator));
    PerGroup grouping = new PerGroup(estimator);
    groupOptions.applyTo(grouping);
    input.applyTo(estimator, grouping);
    setCategories(estimator, input.table().features());
    GroupFolder.check(estimator, input);
    return new GroupFolder(input.with(grouping::fit), input, null)
        .result(destination, FitFolder.REPORT, outputOptions.parquet());
  }

  private static void setCategories(MixtureEstimator<?> estimator, FeatureColumns features) {
    if (!features.categorical().isEmpty()) {
      ((AdaptiveMixture) estimator)
          .setCategoricalCols(features.categorical().toArray(String[]::new));
    }
  }

  private FeatureColumns features(FeatureChoice choice, MixtureEstimator<?> estimator) {
    if (estimatorOptions.method == EstimatorOptions.MethodName.ADAPTIVE) {
      choice.withCategories(categorical, segments());
    }
    String weights = weight.isEmpty() ? choice.ownWeights() : weight;
    if (estimatorOptions.initialModel != null && columns.isEmpty() && excluded.isEmpty()) {
      ModelValues initial = estimator.getInitialModel().parameters();
      if (choice.hasAll(initial.names())) {
        if (estimator instanceof AdaptiveMixture) {
          choice.withCategoriesOf(initial.categories(), initial.names());
        }
        return choice.named(initial.names(), "a feature of the initial model", weights);
      }
    }
    return columns.isEmpty()
        ? choice.numeric(excluded, weights)
        : choice.named(columns, "--columns", weights);
  }

  /** Checks the flags before Spark starts, which takes seconds. */
  private MixtureEstimator<?> estimator() {
    if (!columns.isEmpty() && !excluded.isEmpty()) {
      throw new BadInputException("Give --columns or --exclude, not both.");
    }
    MixtureEstimator<?> estimator = estimatorOptions.estimator();
    if (!categorical.isEmpty() && !(estimator instanceof AdaptiveMixture)) {
      throw new BadInputException(
          "Categories need AdaptiveMixture. Add --method adaptive, or leave out --categorical.");
    }
    resultOptions.applyTo(estimator);
    if (groupOptions.columns.isEmpty()) {
      groupOptions.requireNone("name the columns that make a group with --group-by");
    } else if (estimatorOptions.trimCandidates != null) {
      throw new BadInputException(
          "--trim-candidates does not go with --group-by, which shows no curves.");
    }
    if (groupOptions.columns.isEmpty()
        && output != null
        && estimatorOptions.trimCandidates == null
        && estimator instanceof TrimmingEstimator<?> trimming) {
      double trim = Math.min(0.3, Math.max(0.05, trimming.getTrim()));
      trimming.setTrimCandidates(trim / 2, trim, 1.5 * trim, 2 * trim); // For the report's curves.
    }
    return estimator;
  }
}
