package robustmix.ml;

import java.io.IOException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.spark.sql.SparkSession;
import robustmix.error.BadInputException;
import robustmix.export.Export;
import robustmix.export.onnx.OnnxExport;
import robustmix.export.sql.SqlExport;
import robustmix.spark.Staging;
import robustmix.spark.Storage;
import scala.Option;

/** A model in the forms that need no Spark. */
final class Exports {
  private Exports() {}

  private static Export of(RobustMixtureModel model) {
    return new Export(
        model.scoring(),
        model.scale(),
        result -> (String) model.getOrDefault(model.getParam(result + "Col")));
  }

  static String sql(RobustMixtureModel model, String dialect, String table) {
    return SqlExport.of(of(model), dialect, table);
  }

  static byte[] onnx(RobustMixtureModel model) {
    try {
      return OnnxExport.of(of(model));
    } catch (NoClassDefFoundError absent) {
      throw new IllegalStateException(
          "Writing ONNX needs org.tribuo:tribuo-util-onnx:4.3.2 and its protobuf-java on the class"
              + " path. Add that dependency, or use robustmix-cli.jar, which carries both.",
          absent);
    }
  }

  /** Without a session the path is a local one. An earlier file is replaced only by a whole one. */
  static void save(byte[] content, String path) throws IOException {
    Option<SparkSession> session =
        SparkSession.getActiveSession().orElse(SparkSession::getDefaultSession);
    Configuration settings =
        session.isDefined() ? Storage.settings(session.get()) : new Configuration();
    Staging staging = new Staging(Storage.path(path), settings);
    FileSystem files = Storage.fileSystem(staging.target(), settings);
    if (files.exists(staging.target()) && files.getFileStatus(staging.target()).isDirectory()) {
      throw new BadInputException(
          "%s is a folder. Name the file to write, such as model.onnx.", path);
    }
    staging.replace(staged -> Storage.writeBytes(staged, settings, content), name -> false);
  }
}
