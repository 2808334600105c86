package robustmix.ml;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Set;
import org.apache.spark.sql.Dataset;
import robustmix.explain.report.FrameDigest;
import robustmix.explain.report.History;
import robustmix.explain.report.Page;
import robustmix.explain.report.Subject;
import robustmix.spark.Columns;
import robustmix.spark.Features;

/**
 * One self-contained HTML page about a model and some data, from {@link RobustMixtureModel#report}.
 */
public final class Report {
  private final String html;

  Report(String html) {
    this.html = html;
  }

  /** With the fit's charts and warnings if the model has a summary. */
  static Report of(RobustMixtureModel model, Dataset<?> data, String idCol) {
    Features features = Outputs.features(model, data.schema());
    model.checkColumns();
    Subject subject = model.subject();
    History history = model.history();
    List<String> identifiers =
        idCol.isEmpty()
            ? FrameDigest.identifiers(data.schema(), Set.copyOf(List.of(model.getInputCols())))
            : List.of(Columns.find(data.schema(), idCol, "idCol").name());
    return new Report(
        Page.html(
            subject,
            FrameDigest.digest(subject, data, features, identifiers, model.getAggregationDepth()),
            history,
            null,
            history == null ? List.of() : history.warnings(),
            identifiers,
            !idCol.isEmpty()));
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
