package robustmix.ml.saving;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.SparkSession;
import robustmix.error.BadInputException;
import robustmix.fit.stored.FieldBytes;
import robustmix.ml.RobustMixtureModel;
import robustmix.spark.Storage;

/**
 * Loads what {@link StageWriter} saved, or says why it cannot.
 *
 * @param <S> the stage
 */
public final class StageReader<S extends Params> extends MLReader<S> {
  /** Metadata is one short line; a longer file is something else. */
  private static final int MAX_METADATA_BYTES = 1 << 24;

  /** Makes the stage, without its params. */
  public interface Builder<S> {
    S build(JsonNode metadata, Path folder, SparkSession spark);
  }

  private final Class<? extends S> type;
  private final Builder<S> builder;

  public StageReader(Class<? extends S> type, Builder<S> builder) {
    this.type = type;
    this.builder = builder;
  }

  /** For a stage that is nothing but its params. */
  public static <S extends Params> StageReader<S> ofParams(
      Class<S> type, Function<String, S> fromUid) {
    return new StageReader<>(
        type, (metadata, folder, spark) -> fromUid.apply(metadata.required("uid").asText()));
  }

  @Override
  public S load(String path) {
    try {
      Path folder = Storage.path(path);
      JsonNode metadata = metadata(folder);
      S stage = builder.build(metadata, folder, sparkSession());
      restore(metadata.required("defaultParamMap"), stage, stage::setDefault);
      restore(metadata.required("paramMap"), stage, stage::set);
      for (JsonNode name : metadata.path("modelParams")) {
        stage.set(stage.getParam(name.asText()), nested(new Path(folder, name.asText())));
      }
      return stage;
    } catch (Exception failure) { // Includes the checked exceptions that Spark throws undeclared.
      String reason =
          failure instanceof BadInputException bad ? bad.getMessage() : Storage.reason(failure);
      throw new BadInputException(
              "Cannot load a %s from %s: %s", type.getSimpleName(), path, reason)
          .because(failure);
    }
  }

  /** A param that is a stage itself: an initial model, or the estimator of groups. */
  private Params nested(Path folder) throws IOException {
    String saved = anyMetadata(folder, sparkSession()).get("class").asText();
    MLReader<? extends Params> reader =
        saved.equals(RobustMixtureModel.class.getName())
            ? RobustMixtureModel.read()
            : new StageReader<Params>(
                Estimators.of(saved, "").getClass(),
                (metadata, own, spark) -> Estimators.of(saved, metadata.required("uid").asText()));
    reader.session(sparkSession());
    return reader.load(folder.toString());
  }

  /** False also for a folder that cannot be read, of which a reader will say why. */
  public static boolean holds(Class<?> type, Path folder, SparkSession spark) {
    try {
      return anyMetadata(folder, spark).get("class").asText().equals(type.getName());
    } catch (IOException | BadInputException unreadable) {
      return false;
    }
  }

  /** See {@link StageWriter#saveToLocal}. */
  @SuppressWarnings("MissingOverride") // Spark 3.5 has no such method.
  public S loadFromLocal(String path) {
    return type.cast(Offloaded.read(path));
  }

  private static JsonNode anyMetadata(Path folder, SparkSession spark) throws IOException {
    FileSystem files = Storage.fileSystem(folder, Storage.settings(spark));
    Path home = new Path(folder, StageWriter.METADATA).getParent();
    if (!files.exists(folder)) {
      throw new BadInputException("the path does not exist.");
    }
    // Spark 4 names its own metadata files otherwise, and those must be read to say whose they are.
    FileStatus[] parts =
        files.exists(home)
            ? files.listStatus(home, file -> file.getName().startsWith("part-"))
            : new FileStatus[0];
    if (parts.length == 0) {
      throw new BadInputException(
          "it has no metadata, so it is not a saved model, or is incomplete.");
    }
    JsonNode metadata;
    try (InputStream in = files.open(parts[0].getPath())) {
      metadata = StageWriter.JSON.readTree(in.readNBytes(MAX_METADATA_BYTES));
    }
    if (!metadata.has("class")) {
      throw new BadInputException("its metadata names no class, so it is truncated or damaged.");
    }
    return metadata;
  }

  private JsonNode metadata(Path folder) throws IOException {
    JsonNode metadata = anyMetadata(folder, sparkSession());
    String saved = metadata.get("class").asText();
    if (!saved.equals(type.getName())) {
      throw new BadInputException("it holds a %s.", saved);
    }
    FieldBytes.requireKnown(metadata.required("formatVersion").asInt());
    return metadata;
  }

  public static void restore(
      JsonNode values, Params stage, BiConsumer<Param<Object>, Object> setter) {
    values
        .fieldNames()
        .forEachRemaining(
            name ->
                setter.accept(
                    stage.getParam(name),
                    stage.getParam(name).jsonDecode(values.get(name).toString())));
  }
}
