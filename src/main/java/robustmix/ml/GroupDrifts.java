package robustmix.ml;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import robustmix.error.BadInputException;
import robustmix.fit.ModelValues;
import robustmix.spark.Features;
import robustmix.spark.Frame;
import robustmix.spark.groups.GroupWork;

/** Compares each group's new rows with its own training rows, or with all if it falls back. */
record GroupDrifts(RobustMixtureModel fallback, Features plain) implements GroupWork {
  static final StructType VALUES =
      StructType.fromDDL(
          "rows BIGINT, outlierShare DOUBLE, trainingOutlierShare DOUBLE, fallback BOOLEAN,"
              + " warnings ARRAY<STRING>");

  @Override
  public @Nullable Object @Nullable [] apply(@Nullable Row earlier, Frame rows, long size) {
    if (size == 0) {
      return null;
    }
    Optional<ModelValues> own = GroupFits.model(earlier);
    RobustMixtureModel model = own.map(fallback::with).orElse(fallback);
    List<String> warnings = new ArrayList<>();
    if (earlier == null) {
      warnings.add("The group is new, so it is compared with all training rows.");
    }
    try {
      Drift drift = Drift.of(model, rows, plain.with(model.parameters().categories()));
      warnings.addAll(List.of(drift.warnings()));
      Double usual =
          Double.isNaN(drift.trainingOutlierShare()) ? null : drift.trainingOutlierShare();
      return new Object[] {size, drift.outlierShare(), usual, own.isEmpty(), warnings.toArray()};
    } catch (BadInputException failure) {
      warnings.add(failure.getMessage());
      return new Object[] {size, null, null, own.isEmpty(), warnings.toArray()};
    }
  }
}
