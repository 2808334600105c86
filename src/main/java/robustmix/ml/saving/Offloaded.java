package robustmix.ml.saving;

import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.spark.ml.param.Params;
import org.jspecify.annotations.Nullable;
import robustmix.explain.report.History;
import robustmix.ml.PerGroupModel;
import robustmix.ml.RobustMixtureModel;
import robustmix.spark.Sealed;

/**
 * A stage that a Connect server has put aside. This is no saved format: only the same process reads
 * it.
 */
record Offloaded(Params stage, @Nullable History history) implements Serializable {
  private static final String FILE = "robustmix.bin";

  /**
   * A table of groups stays with the executors, for as long as the server keeps its model's folder.
   */
  private static final Map<Path, Params> GROUPED = new ConcurrentHashMap<>();

  static void write(Params stage, String path) throws IOException {
    Path folder = Files.createDirectories(Path.of(path));
    GROUPED.keySet().removeIf(Files::notExists);
    if (stage instanceof PerGroupModel) {
      GROUPED.put(folder, stage);
    } else {
      History history = stage instanceof RobustMixtureModel model ? model.history() : null;
      Files.write(folder.resolve(FILE), Sealed.seal(new Offloaded(stage, history)));
    }
  }

  static Params read(String folder) {
    Params grouped = GROUPED.get(Path.of(folder));
    if (grouped != null) {
      return grouped;
    }
    try {
      Offloaded found = Sealed.open(Files.readAllBytes(Path.of(folder, FILE)));
      if (found.stage instanceof RobustMixtureModel model) {
        model.setHistory(found.history);
      }
      return found.stage;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
