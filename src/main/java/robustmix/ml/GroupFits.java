package robustmix.ml;

import java.util.Optional;
import java.util.concurrent.CancellationException;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import robustmix.error.BadInputException;
import robustmix.fit.ModelValues;
import robustmix.fit.stored.FieldBytes;
import robustmix.fit.stored.ModelFields;
import robustmix.spark.Features;
import robustmix.spark.Frame;
import robustmix.spark.groups.GroupTable;
import robustmix.spark.groups.GroupWork;

/**
 * Gives each group its model: an update of the one that it has, or else a fit. A failure stays with
 * its group, which then keeps the model that it had, if any.
 *
 * @param template has the params of an update; null in a fit
 */
record GroupFits(
    MixtureEstimator<?> estimator,
    @Nullable RobustMixtureModel template,
    Features plain,
    int minGroupSize)
    implements GroupWork {
  /**
   * The model is its {@link ModelFields}. It and the two before it are null for a group that falls
   * back.
   */
  static final StructType VALUES =
      StructType.fromDDL(
          "rows BIGINT, warnings ARRAY<STRING>, k INT, outliers BIGINT, model BINARY");

  /** Empty for a group that falls back, or that has no values at all. */
  static Optional<ModelValues> model(@Nullable Row values) {
    return Optional.ofNullable(values)
        .map(own -> own.<byte[]>getAs("model"))
        .map(FieldBytes::read)
        .map(ModelFields::read);
  }

  @Override
  public @Nullable Object[] apply(@Nullable Row earlier, Frame rows, long size) {
    if (earlier != null && size == 0) {
      return GroupTable.cells(earlier);
    }
    Optional<ModelValues> old = model(earlier);
    try {
      return old.isPresent() && template != null
          ? values(new Updating(template.with(old.get()), rows, plain).update().orElseThrow(), size)
          : values(fit(rows, size), size);
    } catch (CancellationException cancelled) {
      throw cancelled;
    } catch (RuntimeException failure) {
      String reason =
          failure instanceof BadInputException
              ? failure.getMessage()
              : "The fit failed: " + failure + ".";
      String outcome =
          old.isPresent()
              ? " It keeps the model that it had."
              : " It is scored by the model of all rows.";
      Object[] cells =
          old.isPresent() && earlier != null
              ? GroupTable.cells(earlier)
              : new Object[VALUES.size()];
      cells[0] = size;
      cells[1] = new String[] {reason + outcome};
      cells[3] = null;
      return cells;
    }
  }

  private Trained fit(Frame rows, long size) {
    if (estimator.getWeightCol().isEmpty()) {
      requireEnough(size);
    }
    Trained trained = new Training(estimator, rows, plain).fit();
    requireEnough(Math.round(trained.fit().sizes().sum()));
    return trained;
  }

  private void requireEnough(long rows) {
    if (rows < minGroupSize) {
      throw new BadInputException(
          "The group has too few rows to fit: %d, where minGroupSize is %d.", rows, minGroupSize);
    }
  }

  private static Object[] values(Trained trained, long size) {
    return new Object[] {
      size,
      trained.notices().toArray(String[]::new),
      trained.values().clustering().unions().k(),
      Math.round(trained.fit().outliers().sum()),
      FieldBytes.write(ModelFields.write(trained.values()))
    };
  }
}
