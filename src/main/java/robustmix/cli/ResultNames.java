package robustmix.cli;

import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.spark.ml.param.Params;
import robustmix.cli.io.results.Predictions;
import robustmix.ml.MixtureParams;
import robustmix.spark.ResultFunction;

/** Gives a stage's results a prefix where some columns have their names, and warns of it. */
final class ResultNames {
  private final Set<String> taken = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
  private final Console console;

  ResultNames(List<String> columns, Console console) {
    this.taken.addAll(columns);
    this.console = console;
  }

  void giveWay(MixtureParams<?> stage) {
    Stream.of(ResultFunction.RESULT.fieldNames()).forEach(result -> giveWay(stage, result + "Col"));
  }

  void giveWay(Params stage, String param) {
    String wanted = (String) stage.getOrDefault(stage.getParam(param));
    String name = wanted;
    while (!name.isEmpty() && !taken.add(name)) {
      name = "robustmix_" + name;
    }
    if (!name.equals(wanted)) {
      stage.set(stage.getParam(param), name);
      console.warn(List.of(Predictions.renamed(wanted, name)));
    }
  }
}
