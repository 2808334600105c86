package robustmix.ml.saving;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.util.MLWriter;
import robustmix.fit.stored.FieldBytes;
import robustmix.ml.RobustMixtureModel;
import robustmix.spark.Staging;
import robustmix.spark.Storage;
import robustmix.spark.values.ModelFormat;

/** Saves a stage in Spark's layout: {@code metadata/}, and beside it what JSON cannot hold. */
public final class StageWriter extends MLWriter {

  /** In a model's metadata, the params that were set on its estimator. */
  public static final String ORIGIN = "estimatorParamMap";

  static final String METADATA = "metadata/part-00000";
  static final ObjectMapper JSON = new ObjectMapper();

  private final Params stage;

  public StageWriter(Params stage) {
    this.stage = stage;
  }

  /** Spark's own would delete an earlier model before it wrote the new one. */
  @Override
  public void save(String path) throws IOException {
    Staging staging = new Staging(Storage.path(path), Storage.settings(sparkSession()));
    if (staging.isOccupied() && !shouldOverwrite()) {
      throw new IOException(
          "Path " + path + " already exists. To overwrite it, use write().overwrite().save(path).");
    }
    staging.replace(this::write, name -> false);
  }

  @Override
  public void saveImpl(String path) {
    try {
      write(Storage.path(path));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Spark Connect puts each model aside in a folder of its own on the driver, for as long as it
   * runs.
   */
  @SuppressWarnings("MissingOverride") // Spark 3.5 has no such method.
  public void saveToLocal(String path) throws IOException {
    new Offloaded(stage, stage instanceof RobustMixtureModel model ? model.history() : null)
        .write(path);
  }

  private void write(Path folder) throws IOException {
    ObjectNode metadata = JSON.createObjectNode();
    metadata.put("class", stage.getClass().getName());
    metadata.put("timestamp", System.currentTimeMillis());
    metadata.put("sparkVersion", sc().version());
    metadata.put("uid", stage.uid());
    metadata.put("formatVersion", FieldBytes.FORMAT_VERSION);
    ObjectNode set = metadata.putObject("paramMap");
    ObjectNode defaults = metadata.putObject("defaultParamMap");
    for (Param<?> any : stage.params()) {
      Param<Object> param = stage.getParam(any.name());
      if (stage.hasDefault(param)) {
        defaults.set(param.name(), JSON.readTree(param.jsonEncode(stage.getDefault(param).get())));
      }
      if (!stage.isSet(param)) {
        continue;
      }
      if (stage.getOrDefault(param) instanceof RobustMixtureModel model) {
        model.write().session(sparkSession()).saveImpl(new Path(folder, param.name()).toString());
        metadata.withArray("modelParams").add(param.name());
      } else {
        set.set(param.name(), JSON.readTree(param.jsonEncode(stage.getOrDefault(param))));
      }
    }
    if (stage instanceof RobustMixtureModel model) {
      ModelFormat.write(model.parameters(), metadata, folder, sparkSession());
      Params origin = model.origin();
      if (origin != null) {
        ObjectNode fitted = metadata.putObject(ORIGIN);
        for (Param<?> any : origin.params()) {
          Param<Object> param = origin.getParam(any.name());
          if (origin.isSet(param)) {
            fitted.set(param.name(), JSON.readTree(param.jsonEncode(origin.getOrDefault(param))));
          }
        }
      }
    }
    Storage.writeText(
        new Path(folder, METADATA), Storage.settings(sparkSession()), metadata + "\n");
  }
}
