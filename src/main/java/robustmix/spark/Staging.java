package robustmix.spark;

import java.io.IOException;
import java.util.UUID;
import java.util.function.Predicate;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import robustmix.error.BadInputException;

/**
 * Writes a file or folder beside its destination and then renames it into place, so that a failed
 * or killed run leaves what was there whole.
 */
public final class Staging {
  private final FileSystem files;
  private final Path target;

  /** Where the earlier result waits between the two renames. */
  private final Path earlier;

  /** Writes at the path that it is given. */
  public interface Content {
    void writeTo(Path staged) throws IOException;
  }

  /** Puts back an earlier result that a killed run had moved aside. */
  public Staging(Path path, Configuration configuration) throws IOException {
    files = Storage.fileSystem(path, configuration);
    target = Storage.resolve(path, configuration);
    if (target.getParent() == null) {
      throw new BadInputException("%s is a root folder. Name a path inside it.", path);
    }
    earlier = sibling("earlier");
    if (files.exists(earlier) && !files.exists(target)) {
      rename(earlier, target);
    }
  }

  public Path target() {
    return target;
  }

  /** Whether anything is there; an empty folder is nothing. */
  public boolean isOccupied() throws IOException {
    return files.exists(target)
        && (files.getFileStatus(target).isFile() || files.listStatus(target).length > 0);
  }

  /**
   * Replaces the destination.
   *
   * @param carried which entries of an earlier folder move to the new one, by name
   */
  public void replace(Content content, Predicate<String> carried) throws IOException {
    Path staged = sibling("partial-" + UUID.randomUUID());
    try {
      content.writeTo(staged);
      discardEarlier(carried);
      if (files.exists(target)) {
        rename(target, earlier);
      }
      if (!files.rename(staged, target)) {
        files.rename(earlier, target);
        throw new IOException("Cannot rename " + staged + " to " + target);
      }
      discardEarlier(carried);
    } finally {
      files.delete(staged, true);
    }
  }

  private void discardEarlier(Predicate<String> carried) throws IOException {
    if (files.exists(earlier) && files.getFileStatus(earlier).isDirectory()) {
      for (FileStatus entry : files.listStatus(earlier)) {
        if (carried.test(entry.getPath().getName())) {
          rename(entry.getPath(), Storage.child(target, entry.getPath().getName()));
        }
      }
    }
    files.delete(earlier, true);
  }

  /**
   * Not hidden by a leading dot or underscore, which Spark's readers and writers treat specially.
   */
  private Path sibling(String suffix) {
    return Storage.child(target.getParent(), target.getName() + ".robustmix-" + suffix);
  }

  private void rename(Path from, Path to) throws IOException {
    if (!files.rename(from, to)) {
      throw new IOException("Cannot rename " + from + " to " + to);
    }
  }
}
