package robustmix.cli.io.text;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.CharacterCodingException;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import org.apache.commons.io.input.BoundedInputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.jspecify.annotations.Nullable;
import robustmix.cli.io.Encodings;
import robustmix.cli.io.PartitionFolders;
import robustmix.cli.io.Source;
import robustmix.cli.io.formats.Arff;
import robustmix.error.BadInputException;

/**
 * The rows in one range of a text file: each cell as it was written, then those of its folders, the
 * file and the line.
 */
public final class TextRows implements Iterator<Row> {
  private final Dialect dialect;
  private final int width;
  private final boolean weighted;
  private final List<String> folderCells;
  private final String path;
  private final RecordReader reader;
  private @Nullable Row ahead;

  @SuppressWarnings("deprecation") // The stream's builder is newer than Spark 3.5's Commons IO.
  public TextRows(
      Splits.Range range,
      int width,
      boolean weighted,
      PartitionFolders folders,
      Configuration configuration)
      throws IOException {
    this.weighted = weighted;
    this.folderCells = folders.values(range.source().path());
    this.dialect = range.dialect();
    this.width = width;
    this.path = range.source().path();
    InputStream bytes = Source.closedWithTask(range.source().open(configuration));
    if (range.from() > 0) {
      ((FSDataInputStream) bytes).seek(range.from()); // Only plain files are split.
    }
    try {
      reader =
          new RecordReader(
              dialect.reader(new BoundedInputStream(bytes, range.to() - range.from())),
              dialect,
              range.line(),
              false);
      reader.skipLines(dialect.skipLines());
    } catch (IOException e) {
      throw unreadable(e, range.line());
    }
  }

  @Override
  public boolean hasNext() {
    try {
      while (ahead == null) {
        RecordReader.Cells cells = reader.next();
        if (cells == null) {
          return false;
        }
        // A cell such as "#3" may start a row; a comment has no numbers in cells of their own.
        boolean comment =
            cells.isComment()
                && (cells.values().size() != width
                    || cells.values().stream().noneMatch(Amount::isOne));
        ahead = cells.isBlank() || comment ? null : row(cells);
      }
      return true;
    } catch (IOException e) {
      throw unreadable(e, reader.line());
    }
  }

  private Row row(RecordReader.Cells cells) {
    List<String> values =
        dialect.quoting() == Dialect.Quoting.ARFF
            ? Arff.withWeight(cells, width, weighted, dialect.file())
            : cells.values();
    if (values.size() < width
        || (values.size() > width
            && !values.subList(width, values.size()).stream().allMatch(String::isBlank))) {
      throw new BadInputException(
          "Line %d of %s has %d cells, but the table has %d columns. Mend that line; or, if the"
              + " layout was misread, set --delimiter or --skip-lines.",
          cells.line(), dialect.file(), values.size(), width);
    }
    Object[] row = Arrays.copyOf(values.toArray(), width + folderCells.size() + 2);
    for (int i = 0; i < folderCells.size(); i++) {
      row[width + i] = folderCells.get(i);
    }
    row[row.length - 2] = path;
    row[row.length - 1] = cells.line();
    return RowFactory.create(row);
  }

  private BadInputException unreadable(IOException cause, long line) {
    return cause instanceof CharacterCodingException
        ? Encodings.mismatch(dialect.file(), dialect.encoding(), line)
        : Source.unreadable(dialect.file(), cause);
  }

  @Override
  public Row next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    Row row = Objects.requireNonNull(ahead);
    ahead = null;
    return row;
  }
}
