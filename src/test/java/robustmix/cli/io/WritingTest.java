package robustmix.cli.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import robustmix.cli.io.results.Csv;
import robustmix.cli.io.results.Destination;
import robustmix.cli.io.results.TableWriter;
import robustmix.spark.Staging;
import robustmix.spark.Storage;
import robustmix.testing.Frames;

class WritingTest {
  @TempDir File folder;

  private Destination destination() throws IOException {
    return new Destination(new File(folder, "out").getPath(), true, List.of(), new Configuration());
  }

  private void write(String text) throws IOException {
    destination()
        .writeFolder(
            Set.of("result"),
            staged -> Storage.writeText(new Path(staged, "result"), new Configuration(), text));
  }

  @Test
  void aFailedRunLeavesTheEarlierResultAndNothingElse() throws IOException {
    write("first");
    Staging.Content failing =
        staged -> {
          Storage.writeText(new Path(staged, "result"), new Configuration(), "half");
          throw new IOException("disk full");
        };
    assertThatThrownBy(() -> destination().writeFolder(Set.of("result"), failing))
        .hasMessage("disk full");
    assertThat(new File(folder, "out/result")).hasContent("first");
    assertThat(folder.list()).containsExactly("out");
  }

  @Test
  void aRunKilledBetweenItsRenamesIsUndoneByTheNext() throws IOException {
    write("first");
    assertThat(new File(folder, "out").renameTo(new File(folder, "out.robustmix-earlier")))
        .isTrue();
    assertThatThrownBy(
            () ->
                new Destination(
                    new File(folder, "out").getPath(), false, List.of(), new Configuration()))
        .hasMessageContaining("--overwrite");
    assertThat(new File(folder, "out/result")).hasContent("first");
  }

  @Test
  void overwritingSparesTheUsersOwnFiles() throws IOException {
    write("first");
    Files.writeString(new File(folder, "out/notes 10:30.txt").toPath(), "mine");
    write("second");
    assertThat(new File(folder, "out/result")).hasContent("second");
    assertThat(new File(folder, "out/notes 10:30.txt")).hasContent("mine");
    assertThatThrownBy(() -> destination().writeTable(staged -> {}))
        .hasMessageContaining("other files");
  }

  @Test
  void eachPartOfALargeResultHasTheHeaderAndTheyAreInOrder() throws IOException {
    new TableWriter(Frames.spark().range(0, 24, 1, 12).toDF(), List.of("n"))
        .csvFolder(new Path(folder.getPath(), "parts"));
    StringBuilder all = new StringBuilder();
    for (File part :
        Stream.of(new File(folder, "parts").listFiles((parent, name) -> name.startsWith("part-")))
            .sorted()
            .toList()) {
      all.append(Files.readString(part.toPath()));
    }
    assertThat(all.toString())
        .isEqualTo(
            IntStream.range(0, 12)
                .mapToObj(i -> "n\n" + 2 * i + "\n" + (2 * i + 1) + "\n")
                .collect(Collectors.joining()));
  }

  @Test
  void onlyTextThatWouldRunIsEscaped() {
    assertThat(
            Csv.line(
                Stream.of(
                    "=1+1", "@cmd", "+x", "-2+3", " =a", "\tx", "-2.5", "+7", "-1,5", "-", "007",
                    "a\"b")))
        .isEqualTo("'=1+1,'@cmd,'+x,'-2+3,' =a,\"'\tx\",-2.5,+7,\"-1,5\",-,007,\"a\"\"b\"");
  }
}
