package robustmix.spark;

import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.functions;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;
import robustmix.fit.ModelValues;
import robustmix.fit.stored.FieldBytes;
import robustmix.fit.stored.ModelFields;
import robustmix.model.mixture.ModelScorer;
import robustmix.model.mixture.OutlierRule;
import robustmix.model.mixture.Surprise;

/** Scores each row with the model that a join has put beside it, or else with the fallback. */
public final class GroupResults implements Serializable {
  private static final long serialVersionUID = 1;

  /** A task keeps the models that it has opened, until their stored forms come to so many bytes. */
  private static final long KEPT_BYTES = 16 << 20;

  /** A scale of the surprise is costly to build, so the tasks of a JVM share them: 10 MB. */
  private static final int KEPT_SCALES = 20_000;

  private static final Map<UTF8String, Surprise> SCALES = new ConcurrentHashMap<>();

  /** A model's params. The extras have any scale, if the surprise is wanted. */
  public record Options(
      OutlierRule.Choice rule,
      boolean byRelations,
      double share,
      Invalid invalid,
      ModelScorer.Extras extras)
      implements Serializable {}

  private record Opened(ResultFunction scorer, Function<InternalRow, @Nullable Object> coder) {}

  private final RawCells cells;
  private final ModelValues fallback;
  private final Options options;
  private transient @Nullable Map<UTF8String, Opened> opened;
  private transient long bytes;
  private transient @Nullable Opened ofFallback;

  /** The options' extras are the fallback's. */
  public GroupResults(RawCells cells, ModelValues fallback, Options options) {
    this.cells = cells;
    this.fallback = fallback;
    this.options = options;
  }

  /** From a stored model to what {@link #appendResults} takes. A struct is read without a copy. */
  public static Column beside(Column stored) {
    return functions.when(stored.isNotNull(), functions.struct(functions.md5(stored), stored));
  }

  /** As {@link ResultFunction#appendResults}. */
  public Dataset<Row> appendResults(Dataset<?> dataset, Column model, String name) {
    Column cell =
        functions.struct(Stream.concat(cells.columns(), Stream.of(model)).toArray(Column[]::new));
    return ResultFunction.appendResults(dataset, name, this, cell, options.invalid);
  }

  /** Called by generated code. */
  public ArrayData score(boolean isNull, Object cell) {
    InternalRow row = (InternalRow) cell;
    Opened model = model(row);
    return model.scorer.score(isNull, model.coder.apply(row));
  }

  private synchronized Opened model(InternalRow row) {
    if (row.isNullAt(cells.size())) {
      ofFallback = ofFallback == null ? open(fallback, options.extras.surprise()) : ofFallback;
      return ofFallback;
    }
    InternalRow stored = row.getStruct(cells.size(), 2);
    opened = opened == null ? new HashMap<>() : opened;
    Opened model = opened.get(stored.getUTF8String(0));
    if (model == null) {
      UTF8String digest = stored.getUTF8String(0).clone();
      byte[] content = stored.getBinary(1);
      ModelValues values = ModelFields.read(FieldBytes.read(content));
      if (SCALES.size() > KEPT_SCALES) {
        SCALES.clear();
      }
      model =
          open(
              values,
              options.extras.surprise() == null
                  ? null
                  : SCALES.computeIfAbsent(digest, any -> values.surprise()));
      if (bytes > KEPT_BYTES) {
        opened.clear();
        bytes = 0;
      }
      opened.put(digest, model);
      bytes += content.length;
    }
    return model;
  }

  private Opened open(ModelValues values, @Nullable Surprise scale) {
    Features features = cells.plain().with(values.categories());
    ModelScorer.Extras wanted = options.extras;
    return new Opened(
        new ResultFunction(
            values.scorer(options.rule, options.byRelations, options.share),
            features,
            options.invalid,
            new ModelScorer.Extras(
                wanted.score(), wanted.imputed(), wanted.contributions(), scale)),
        cells.coder(features));
  }

  /** As shown in query plans. */
  @Override
  public String toString() {
    return "robustmix by group";
  }
}
