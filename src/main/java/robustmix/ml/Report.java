package robustmix.ml;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/**
 * One self-contained HTML page about a model and some data, from {@link RobustMixtureModel#report}.
 */
public final class Report {
  private final String html;

  Report(String html) {
    this.html = html;
  }

  public String html() {
    return html;
  }

  /** Writes a new local file. */
  public void save(String path) throws IOException {
    save(path, false);
  }

  public void save(String path, boolean overwrite) throws IOException {
    Files.writeString(
        Path.of(path),
        html,
        overwrite ? new OpenOption[0] : new OpenOption[] {StandardOpenOption.CREATE_NEW});
  }

  /** The page, so that Zeppelin shows it after {@code "%html "}. */
  @Override
  public String toString() {
    return html;
  }
}
