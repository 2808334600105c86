package robustmix.cluster;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.spark.TaskContext;
import org.apache.spark.api.plugin.DriverPlugin;
import org.apache.spark.api.plugin.ExecutorPlugin;
import org.apache.spark.api.plugin.PluginContext;
import org.apache.spark.api.plugin.SparkPlugin;

/** Halts the first executor that starts a task of the fifth iteration, and no other. */
public final class Saboteur implements SparkPlugin {
  /** The setting that names a file, which the victim makes, with the job that it died in. */
  static final String WITNESS = "spark.saboteur.witness";

  @Override
  public DriverPlugin driverPlugin() {
    return null;
  }

  @Override
  public ExecutorPlugin executorPlugin() {
    return new ExecutorPlugin() {
      private Path witness;

      @Override
      public void init(PluginContext context, Map<String, String> extra) {
        witness = Path.of(context.conf().get(WITNESS));
      }

      @Override
      public void onTaskStart() {
        String job = String.valueOf(TaskContext.get().getLocalProperty("spark.job.description"));
        if (job.contains("iteration 5:")) {
          try {
            Files.writeString(Files.createFile(witness), job);
            Runtime.getRuntime().halt(137);
          } catch (FileAlreadyExistsException anotherHasDied) {
            return;
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        }
      }
    };
  }
}
