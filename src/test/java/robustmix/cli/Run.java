package robustmix.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.stream.Stream;
import robustmix.testing.Frames;
import robustmix.testing.Reference;

/** One run of the command line, in this JVM. */
record Run(int status, String out, String err) {
  static Run run(Object... arguments) {
    Frames.spark();
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status =
        Main.run(
            Stream.of(arguments).map(Object::toString).toArray(String[]::new),
            new PrintWriter(out, true),
            new PrintWriter(err, true));
    return new Run(status, out.toString(), err.toString());
  }

  /** A plain Gaussian's fit, whose mean is that of the rows as they were read. */
  static Run average(Object input, Object... flags) {
    return run(
        Stream.concat(
                Stream.of(
                    "fit",
                    input,
                    "--k",
                    1,
                    "--method",
                    "trimmed",
                    "--trim",
                    0,
                    "--num-starts",
                    1,
                    "--json"),
                Stream.of(flags))
            .toArray());
  }

  JsonNode json() throws IOException {
    assertThat(status).as(err).isZero();
    return new ObjectMapper().readTree(out);
  }

  Run assertRead(String columns, int rows, double... means) throws IOException {
    assertThat(json().get("columns").toString().replaceAll("^\\[|]$|\"", "")).isEqualTo(columns);
    assertThat(json().get("rows").asInt()).isEqualTo(rows);
    assertThat(Arrays.copyOf(Reference.flat(json().get("means")), means.length))
        .containsExactly(means, within(1e-9));
    return this;
  }

  void assertRefused(String... parts) {
    assertThat(status).as(err).isEqualTo(2);
    assertThat(out).isEmpty();
    assertThat(err.lines().filter(line -> line.startsWith("error: "))).hasSize(1);
    assertThat(err).contains(parts).doesNotContain("Exception", "\tat ");
  }
}
