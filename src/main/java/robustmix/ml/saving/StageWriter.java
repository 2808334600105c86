package robustmix.ml.saving;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import robustmix.fit.stored.FieldBytes;
import robustmix.fit.stored.ScorerFile;
import robustmix.ml.PerGroupModel;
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
    Offloaded.write(stage, path);
  }

  private void write(Path folder) throws IOException {
    Configuration settings = Storage.settings(sparkSession());
    ObjectNode metadata = JSON.createObjectNode();
    metadata.put("class", stage.getClass().getName());
    metadata.put("timestamp", System.currentTimeMillis());
    metadata.put("sparkVersion", sc().version());
    metadata.put("uid", stage.uid());
    metadata.put("formatVersion", FieldBytes.FORMAT_VERSION);
    metadata.set("paramMap", setParams(stage));
    ObjectNode defaults = metadata.putObject("defaultParamMap");
    for (Param<?> any : stage.params()) {
      Param<Object> param = stage.getParam(any.name());
      if (stage.hasDefault(param)) {
        defaults.set(param.name(), JSON.readTree(param.jsonEncode(stage.getDefault(param).get())));
      }
      if (stage.isSet(param) && stage.getOrDefault(param) instanceof MLWritable nested) {
        nested.write().session(sparkSession()).saveImpl(new Path(folder, param.name()).toString());
        metadata.withArray("modelParams").add(param.name());
      }
    }
    if (stage instanceof PerGroupModel groups) {
      GroupFormat.write(groups, metadata, folder, sparkSession());
    }
    if (stage instanceof RobustMixtureModel model) {
      ModelFormat.write(model.parameters(), metadata, folder, sparkSession());
      Storage.writeBytes(
          new Path(folder, ScorerFile.NAME), settings, ScorerFile.write(model.scoring()));
      Params origin = model.origin();
      if (origin != null) {
        metadata.set(ORIGIN, setParams(origin));
      }
    }
    Storage.writeText(new Path(folder, METADATA), settings, metadata + "\n");
  }

  /** But for those that are stages themselves. */
  private static ObjectNode setParams(Params stage) throws IOException {
    ObjectNode set = JSON.createObjectNode();
    for (Param<?> any : stage.params()) {
      Param<Object> param = stage.getParam(any.name());
      if (stage.isSet(param) && !(stage.getOrDefault(param) instanceof MLWritable)) {
        set.set(param.name(), JSON.readTree(param.jsonEncode(stage.getOrDefault(param))));
      }
    }
    return set;
  }
}
