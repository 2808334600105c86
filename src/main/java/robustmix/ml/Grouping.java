package robustmix.ml;

import java.util.List;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import robustmix.error.BadInputException;
import robustmix.spark.Columns;
import robustmix.spark.Features;
import robustmix.spark.groups.GroupedRows;
import robustmix.spark.groups.Keys;

/** What {@link PerGroup} and its model both do with their params. */
final class Grouping {
  private Grouping() {}

  static void setDefaults(PerGroupParams<?> stage) {
    stage.setDefault(stage.fallbackCol(), "fallback");
    stage.setDefault(stage.minGroupSize(), 20);
    stage.setDefault(stage.maxTaskRows(), 0);
  }

  /** The result columns. Each group has its own k, and its own codes for the levels. */
  static List<Outputs.Output> outputs(MixtureParams<?> inner, StructType input) {
    return Outputs.of(inner, input, 0, false);
  }

  static StructType schema(PerGroupParams<?> stage, MixtureParams<?> inner, StructType input) {
    Keys.of(input, List.of(stage.getGroupCols()));
    StructType schema = input;
    for (Outputs.Output output : outputs(inner, input)) {
      schema = schema.add(output.field());
    }
    String name = stage.getFallbackCol();
    if (!name.isEmpty() && Columns.has(schema, name)) {
      throw new BadInputException(
          "Column \"%s\" already exists. Set fallbackCol to another name, or to \"\" to leave it"
              + " out.",
          name);
    }
    return name.isEmpty() ? schema : schema.add(name, DataTypes.BooleanType, false);
  }

  /** For the model of all rows, which an invalid row of one group must not fail. */
  static String lenient(MixtureParams<?> inner) {
    return inner.getHandleInvalid().equals("error") ? "skip" : inner.getHandleInvalid();
  }

  /** All groups have the same categorical columns as the model of all rows. */
  static GroupedRows.Reading reading(
      PerGroupParams<?> stage, Features plain, RobustMixtureModel fallback) {
    return new GroupedRows.Reading(
        plain.with(fallback.parameters().categories()).categoricalColumns(),
        fallback.numFeatures(),
        stage.getMaxTaskRows());
  }
}
