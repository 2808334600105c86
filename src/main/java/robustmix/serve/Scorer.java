package robustmix.serve;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import robustmix.error.BadInputException;
import robustmix.fit.Limits;
import robustmix.fit.NamedRow;
import robustmix.fit.Scoring;
import robustmix.fit.stored.ScorerFile;
import robustmix.model.mixture.ModelScorer;

/**
 * Gives single rows the results that a saved model's {@code transform} would, with the params that
 * it was saved with. It needs only the robustmix jar. Threads may share one.
 */
public final class Scorer {
  private final Scoring model;
  private final NamedRow reader;
  private final ModelScorer scorer;
  private final ModelScorer.Extras extras;

  private Scorer(ScorerFile saved) {
    model = saved.scoring();
    model.checkColumns();
    reader = new NamedRow(model, String::equalsIgnoreCase);
    scorer = model.scorer().withBulk(saved.bulk());
    extras = new ModelScorer.Extras(true, false, false, model.values().surprise(saved.bulk()));
  }

  /**
   * From a saved model's folder, the output folder of {@code robustmix fit}, or the model's file
   * {@code scorer.bin}.
   *
   * @throws IllegalArgumentException if that is absent or damaged
   */
  public static Scorer load(Path path) {
    return load(path.toString(), () -> Files.readAllBytes(file(path)));
  }

  /** The same for a local path. */
  public static Scorer load(String path) {
    return load(Path.of(path));
  }

  /** From the content of a model's {@code scorer.bin}, wherever it is kept. It stays open. */
  public static Scorer load(InputStream in) {
    return load("the stream", in::readAllBytes);
  }

  private interface Source {
    byte[] bytes() throws IOException;
  }

  private static Scorer load(String name, Source source) {
    try {
      return new Scorer(ScorerFile.read(source.bytes()));
    } catch (BadInputException | IOException failure) {
      String reason =
          failure instanceof BadInputException bad ? bad.getMessage() : failure.toString();
      throw new BadInputException("Cannot load a Scorer from %s: %s", name, reason)
          .because(failure);
    }
  }

  private static Path file(Path path) {
    if (!Files.exists(path)) {
      throw new BadInputException("the path does not exist.");
    }
    Path folder = Files.isDirectory(path.resolve("model")) ? path.resolve("model") : path;
    Path file = Files.isDirectory(folder) ? folder.resolve(ScorerFile.NAME) : path;
    if (!Files.exists(file)) {
      throw new BadInputException(
          "it has no %s. %s",
          ScorerFile.NAME,
          Files.exists(folder.resolve("stages"))
              ? "It is a pipeline: name the model's own folder in its \"stages\"."
              : Files.exists(folder.resolve("data"))
                  ? "If an earlier release saved the model, load it in Spark and save it again."
                  : "It is not a saved RobustMixtureModel.");
    }
    return file;
  }

  /**
   * The fields that a row needs. If the features have no names, the one field that has them all.
   */
  public List<String> fields() {
    return model.columns().isEmpty() ? List.of(model.vector()) : model.columns();
  }

  /** The number of clusters. */
  public int k() {
    return scorer.k();
  }

  /**
   * A row's cells are numbers, booleans, text or dates, as the model's columns were. A null is a
   * missing cell, and other fields are passed over.
   *
   * @throws IllegalArgumentException if a field is absent or of the wrong type, or if the row can
   *     have no results
   */
  public Score score(Map<String, ?> row) {
    double[] features = reader.read(row);
    String fault = fault(features);
    if (fault != null) {
      throw new BadInputException("The row cannot be scored: %s.", fault);
    }
    return new Score(scorer.score(features, extras));
  }

  /** The same, but empty if the row can have no results, as for a cell that is infinite. */
  public Optional<Score> scoreIfValid(Map<String, ?> row) {
    double[] features = reader.read(row);
    return fault(features) == null
        ? Optional.of(new Score(scorer.score(features, extras)))
        : Optional.empty();
  }

  /** Tames a row, and says why it can have no results, if so. */
  private @Nullable String fault(double[] row) {
    if (Limits.firstUnusual(row) < 0) {
      return null;
    }
    int bad = Limits.tame(row, model.marginalizes());
    if (bad < 0) {
      return scorer.canScore(row) ? null : "it has none of the features that distances use";
    }
    String name = '"' + model.name(bad) + '"';
    return Double.isInfinite(row[bad])
        ? name + " is infinite"
        : model.marginalizes()
            ? "all its cells are missing"
            : name + " is missing, and the model was not saved with handleInvalid \"marginalize\"";
  }
}
