package robustmix.cli.io.results;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.ChecksumFileSystem;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import robustmix.error.BadInputException;
import robustmix.spark.Staging;
import robustmix.spark.Storage;

/** An output path, checked before any work and replaced only by a complete result. */
public final class Destination {
  /** In bytes. */
  private static final int OPENING = 512;

  private final Staging staging;
  private final FileSystem files;
  private final Configuration configuration;
  private final String shown;
  private final boolean overwrite;

  /** The inputs are files or folders that must come to no harm. */
  public Destination(
      String output, boolean overwrite, List<Path> inputs, Configuration configuration)
      throws IOException {
    this.staging = new Staging(Storage.path(output), configuration);
    this.files = Storage.fileSystem(staging.target(), configuration);
    this.shown = output;
    this.overwrite = overwrite;
    this.configuration = configuration;
    for (Path input : inputs) {
      keepOut(input);
      if (within(staging.target(), Storage.resolve(input, configuration))) {
        throw new BadInputException(
            "The output %s is inside the input %s, and would be read as data next time. Choose"
                + " another --output.",
            output, input.getName());
      }
    }
    checkFree();
    Path above = staging.target().getParent();
    while (!files.exists(above)) {
      above = above.getParent();
    }
    if (!files.getFileStatus(above).isDirectory()) {
      throw new BadInputException(
          "The output %s cannot be made: %s is a file.", output, above.getName());
    }
  }

  /** Refuses an output that is or contains a path: either a link itself, or what it points to. */
  public void keepOut(Path input) throws IOException {
    Path parent = input.getFileSystem(configuration).makeQualified(input).getParent();
    if (within(Storage.resolve(input, configuration), staging.target())
        || (parent != null && within(Storage.resolve(parent, configuration), staging.target()))) {
      throw new BadInputException(
          "The output %s is or contains the input %s. Choose another --output.",
          shown, input.getName());
    }
  }

  /** Refuses also an output inside a saved model, which must stay as it is. */
  public void keepApart(Path model) throws IOException {
    keepOut(model);
    if (within(staging.target(), Storage.resolve(model, configuration))) {
      throw new BadInputException(
          "The output %s is inside the model %s, which must stay as it is. Choose another"
              + " --output.",
          shown, model.getName());
    }
  }

  /** As the user gave it. */
  public String shown() {
    return shown;
  }

  /** How the entry of this name starts; empty if there is none, and blank if it is no file. */
  public Optional<String> opening(String name) throws IOException {
    Path entry = new Path(staging.target(), name);
    if (!files.exists(entry)) {
      return Optional.empty();
    }
    if (!files.getFileStatus(entry).isFile()) {
      return Optional.of("");
    }
    // A file that was edited no longer matches the checksum that Hadoop keeps beside it.
    FileSystem raw = files instanceof ChecksumFileSystem local ? local.getRawFileSystem() : files;
    try (InputStream in = raw.open(entry)) {
      return Optional.of(new String(in.readNBytes(OPENING), StandardCharsets.UTF_8));
    }
  }

  private static boolean within(Path inner, Path outer) {
    return Stream.iterate(inner, Objects::nonNull, Path::getParent).anyMatch(outer::equals);
  }

  private void checkFree() throws IOException {
    if (staging.isOccupied() && !overwrite) {
      throw new BadInputException(
          "The output %s already exists. Add --overwrite to replace it, or choose another"
              + " --output.",
          shown);
    }
  }

  /**
   * Writes a folder. Entries of an earlier one stay unless their names are among {@code replaced}.
   */
  public void writeFolder(Set<String> replaced, Staging.Content content) throws IOException {
    write(content, name -> !replaced.contains(name));
  }

  /** Writes a file, or a folder of parts, in place of an earlier one but of nothing else. */
  public void writeTable(Staging.Content content) throws IOException {
    Path target = staging.target();
    if (files.exists(target)
        && files.getFileStatus(target).isDirectory()
        && files.listStatus(target, entry -> !entry.getName().matches("\\.?(part-.*|_SUCCESS.*)"))
                .length
            > 0) {
      throw new BadInputException(
          "The output %s is a folder with other files in it. Choose another --output.", shown);
    }
    write(content, name -> false);
  }

  private void write(Staging.Content content, Predicate<String> carried) throws IOException {
    staging.replace(
        staged -> {
          content.writeTo(staged);
          checkFree(); // Another run may have finished meanwhile.
        },
        carried);
  }
}
