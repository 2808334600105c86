package robustmix.cli;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import robustmix.error.BadInputException;
import robustmix.ml.PerGroupParams;

/** The columns that make a group, where each is to have its own model. */
final class GroupOptions {
  @Option(
      names = "--group-by",
      paramLabel = "A,B",
      description =
          "One model for each group of rows. For a saved model, its columns if their names differ.")
  List<String> columns = new ArrayList<>();

  @Option(
      names = "--min-group-size",
      paramLabel = "N",
      description = "The rows from which a group gets a model of its own. Default: 20.")
  @Nullable Integer minGroupSize;

  void applyTo(PerGroupParams<?> stage) {
    new Flags(stage, "").set("minGroupSize", minGroupSize);
  }

  /** Refuses them for one model of all rows. */
  void requireNone(String reason) {
    if (!columns.isEmpty() || minGroupSize != null) {
      throw new BadInputException(
          "%s does not apply: %s.", columns.isEmpty() ? "--min-group-size" : "--group-by", reason);
    }
  }
}
