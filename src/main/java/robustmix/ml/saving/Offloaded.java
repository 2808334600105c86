package robustmix.ml.saving;

import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.spark.ml.param.Params;
import org.jspecify.annotations.Nullable;
import robustmix.explain.report.History;
import robustmix.ml.RobustMixtureModel;
import robustmix.spark.Sealed;

/**
 * A stage that a Connect server has put aside. This is no saved format: only the same process reads
 * it.
 */
record Offloaded(Params stage, @Nullable History history) implements Serializable {
  private static final String FILE = "robustmix.bin";

  void write(String folder) throws IOException {
    Files.write(Files.createDirectories(Path.of(folder)).resolve(FILE), Sealed.seal(this));
  }

  static Params read(String folder) {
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
