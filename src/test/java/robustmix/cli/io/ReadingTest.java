package robustmix.cli.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.cli.io.columns.FeatureChoice;
import robustmix.cli.io.columns.FeatureColumns;
import robustmix.cli.io.columns.Survey;
import robustmix.core.math.Point;
import robustmix.error.BadInputException;
import robustmix.testing.Frames;

class ReadingTest {
  private static final String CLEAN = "x,y\n1.5,-2\n1250.25,40\n-0.5,3\n";
  private static final double[][] VALUES = {{1.5, -2}, {1250.25, 40}, {-0.5, 3}};

  @TempDir Path folder;

  private record Read(List<String> names, List<Point> rows, List<String> warnings) {}

  private static Read read(Object input, ReadOptions options) throws IOException {
    Table table = new TableReader(Frames.spark(), options).read(input.toString());
    Survey survey = new Survey(table, options, true);
    FeatureChoice choice = new FeatureChoice(survey);
    FeatureColumns features = choice.numeric(List.of(), "");
    List<Point> written =
        table
            .inOrder()
            .filter(row -> !features.isTotals(row))
            .map(features::values)
            .collect()
            .stream()
            .map(Point::of)
            .toList();
    assertThat(Stream.of(Frames.features(survey.extract(features))).map(Point::of).toList())
        .as("the rows that are fitted")
        .containsExactlyInAnyOrderElementsOf(written);
    survey.close();
    return new Read(
        features.names(),
        written,
        Stream.concat(table.warnings().stream(), choice.warnings().stream()).toList());
  }

  private Read read(String text) throws IOException {
    return read(Files.writeString(folder.resolve("data.csv"), text), ReadOptions.DETECT);
  }

  private static void assertClean(Read read) {
    assertThat(read.rows).containsExactlyElementsOf(Stream.of(VALUES).map(Point::of).toList());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        CLEAN,
        "x;y\n1,5;-2\n1.250,25;40\n-0,5;3",
        "x;y\n1,5;\u22122\n1\u00a0250,25;40\n-,5;+3\n",
        "sep=;\nx;y\n1.5;-2\n1'250.25;40\n-0.5;3\n",
        "x\ty\r\n1,5\t-2\r\n1250,25\t40\r\n-0,5\t3\r\n",
        "x|y\r1.5|-2\r1.25025e3|40\r-0.5|3\r",
        "   x    y\n  1.5   -2 \n1250.25\t40\n -0.5    3\n",
        "\"x\", \"y\"\n\"1.5\", \"-2\"\n\"1,250.25\", \"40\"\n\"-0.5\", \"3\"\n",
        "x,y\n\"1,5\",-2\n\"1250,25\",40\n\"-0,5\",3\n",
        "\ufeffx,y\n\n1.5,-2\n,\n1250.25,40\n# checked\n-0.5,3\n\n\n",
        "Plant report, May\n# exported 2024\n\nx,y\n1.5,-2\n1250.25,40\n-0.5,3\n",
        "Plant report;\nYear;2024\n;\nx;y\n1,5;-2\n1250,25;40\n-0,5;3\n",
        "x,y,\n1.5,-2,\n1250.25,40,\n-0.5,3,\n",
        "x,y\n1.5,-2,\n1250.25,40,\n-0.5,3,\n",
        "note,x,y\n\"two\nlines, \"\"quoted\"\"\",1.5,-2\n5\" pipe,1250.25,40\n#3,-0.5,3\n",
        "\"\",\"x\",\"y\"\n\"1\",1.5,-2\n\"2\",1250.25,40\n\"3\",-0.5,3\n",
        "\"x\" \"y\"\n\"1\" 1.5 -2\n\"2\" 1250.25 40\n\"3\" -0.5 3\n",
        "Unnamed: 0,x,y\n0,1.5,-2\n1,1250.25,40\n2,-0.5,3\n",
        "customer_id,x,zip code,y\n811,1.5,02134,-2\n17,1250.25,10001,40\n420,-0.5,94110,3\n",
        "# x y\n1.5 -2\n1250.25 40\n-0.5 3\n"
      })
  void everySpellingGivesTheCleanResult(String text) throws IOException {
    Read read = read(text);
    assertClean(read);
    assertThat(read.names).containsExactly("x", "y");
  }

  @Test
  void aMissingOrNumberedHeaderLosesNoRow() throws IOException {
    assertClean(read(CLEAN.substring(4)));
    assertClean(read("A title\n" + CLEAN.substring(4).replace(',', ';')));
    assertClean(read("0,1\n" + CLEAN.substring(4)));
    assertThat(read("0,1\n2,3\n4,7\n").rows).hasSize(3);
    assertThat(read("x;\n1,5;\n2,5;\n").rows).containsExactly(Point.of(1.5), Point.of(2.5));
    assertThat(read("weight\n1.5\n2.5\n").names).containsExactly("weight");
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8,true",
    "UTF-16LE,true",
    "UTF-16BE,true",
    "UTF-16LE,false",
    "UTF-32LE,true",
    "windows-1252,false"
  })
  void everyEncodingKeepsTheAccents(String encoding, boolean mark) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("data.txt"),
            (mark ? "\ufeff" : "") + CLEAN.replace("x", "d\u00e9bit \u20ac"),
            Charset.forName(encoding));
    Read read = read(file, ReadOptions.DETECT);
    assertClean(read);
    assertThat(read.names.get(0)).isEqualTo("d\u00e9bit \u20ac");
    assertThat(read.warnings.toString().contains("--encoding"))
        .isEqualTo(encoding.startsWith("windows"));
  }

  @Test
  void missingValuesBecomeIncompleteRows() throws IOException {
    assertThat(read(CLEAN + "NA,1\nn/a,1\n,1\n#N/A,1\nNULL,1\n?,1\nNaN,1\n").rows.subList(3, 10))
        .containsOnly(Point.of(Double.NaN, 1));
  }

  @Test
  void gzipFoldersAndGlobsAreReadInOrder() throws IOException {
    Files.writeString(folder.resolve("a [1].csv"), "x,y\n1.5,-2\n");
    try (OutputStream out =
        new GZIPOutputStream(Files.newOutputStream(folder.resolve("b.csv.gz")))) {
      out.write("x,y\n1250.25,40\n-0.5,3\n".getBytes(StandardCharsets.UTF_8));
    }
    Files.writeString(folder.resolve("c.csv"), "x,y\n");
    Files.writeString(folder.resolve("_SUCCESS"), "done");
    assertClean(read(folder, ReadOptions.DETECT));
    assertClean(read(folder + "/*.csv*", ReadOptions.DETECT));
    assertThat(read(folder.resolve("a [1].csv"), ReadOptions.DETECT).rows).hasSize(1);
    Files.writeString(folder.resolve("d.csv"), "y,x\n1,2\n");
    assertThatThrownBy(() -> read(folder, ReadOptions.DETECT))
        .hasMessageContainingAll("d.csv", "different columns");
  }

  @ParameterizedTest
  @ValueSource(strings = {"parquet", "orc", "json"})
  void typedFormatsKeepTheirOrderAcrossFiles(String format) throws IOException {
    Dataset<Row> rows =
        Frames.spark()
            .sql(
                "SELECT * FROM VALUES (1.5d, -2, 'a'), (1250.25d, 40, 'b'), (-0.5d, 3, repeat('c',"
                    + " 9)) AS t(`z.z`, `a b`, note)");
    rows.write().format(format).save(folder.resolve("out").toString());
    Read read = read(folder.resolve("out"), ReadOptions.DETECT);
    assertClean(read);
    assertThat(read.names).containsExactly("z.z", "a b");
  }

  @Test
  void vectorColumnsAndLibsvmGiveTheirElements() throws IOException {
    assertClean(
        read(
            Files.writeString(
                folder.resolve("data.svm"), "1 1:1.5 2:-2\n0 1:1250.25 2:40\n1 1:-0.5 2:3\n"),
            ReadOptions.DETECT));
    Frames.weighted(VALUES, i -> i, 1).write().parquet(folder.resolve("vectors").toString());
    assertClean(read(folder.resolve("vectors"), ReadOptions.DETECT));
    assertClean(
        read(
            Files.writeString(
                folder.resolve("data.jsonl"),
                "{\"v\":[1.5,-2]}\n{\"v\":[1250.25,40]}\n{\"v\":[-0.5,3]}\n"),
            ReadOptions.DETECT));
  }

  static Stream<Arguments> refusals() {
    return Stream.of(
        Arguments.of(
            CLEAN + "7,oops\n", "\"y\" has 1 value that is not a number: \"oops\" (line 5"),
        Arguments.of("x;y\n1,234;2\n5,678;3\n", "--decimal"),
        Arguments.of("x;y\n1.234;2\n5.678;3\n", "--decimal"),
        Arguments.of("x;y\n1.5;2\n5,5;3\n", "is read with decimal points, but has \"5,5\""),
        Arguments.of("x\n1,5\n2,5\n3,25\n", "--delimiter ';'"),
        Arguments.of("x,2019\n1.5,2\n2.5,3\n", "--header or --no-header"),
        Arguments.of(CLEAN + "7\n", "Line 5 of data.csv has 1 cells"),
        Arguments.of(CLEAN + "7,\"8\n9,10\n", "Line 5 of data.csv opens a quote"),
        Arguments.of("x,note\n1,\"a \\\"b\\\"\"\n2,c\n", "--backslash-quotes"),
        Arguments.of("a,b\nc,d\ne,f\n", "No numeric column"),
        Arguments.of("x,y\n", "no rows"),
        Arguments.of("[{\"x\": 1}, 2]", "bare value"),
        Arguments.of("{\"x\": 1}\n{\"x\": \n", "damaged"),
        Arguments.of("x,y\n" + "1".repeat(3_000_000), "longer than the limit"),
        Arguments.of(
            CLEAN + "1,2\n".repeat(400) + "\"" + "a\n".repeat(1_000_000),
            "Line 405 of data.csv is longer than the limit"),
        Arguments.of("1,".repeat(20_000) + "1\n", "more columns than the limit"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("refusals")
  void whatIsAmbiguousOrBrokenIsRefusedWithItsCause(String text, String message) {
    assertThatThrownBy(() -> read(text))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void flagsSettleWhatWasRefused() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("data.csv"),
            "1;2;3\nx;2019;note\n1,234;-999;\"\\\"\u0436\\\"\"\n5,678;3;b\n",
            Charset.forName("windows-1251"));
    Read read =
        read(
            file,
            new ReadOptions(
                null,
                ';',
                Charset.forName("windows-1251"),
                true,
                1,
                true,
                List.of("-999"),
                true,
                null,
                false));
    assertThat(read.names).containsExactly("x", "2019");
    assertThat(read.rows).containsExactly(Point.of(1.234, Double.NaN), Point.of(5.678, 3));
  }

  @Test
  void identifiersAndTotalsAreNamedInWarnings() throws IOException {
    String rows =
        IntStream.range(0, 20)
            .mapToObj(i -> (1000 + 3 * i) + "," + (i * 7 % 20) + "," + (i % 5) + "\n")
            .collect(Collectors.joining());
    Read read = read("serial,shuffled,count\n" + rows);
    assertThat(read.names).containsExactly("count");
    assertThat(read.warnings)
        .hasSize(2)
        .allMatch(warning -> warning.contains("identifier") && warning.contains("--columns"));
    assertThat(read("name,x\na,1.5\nb,2\nc,3\nTotal,6.5\n").warnings)
        .anyMatch(warning -> warning.contains("totals"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"\n", "\r\n", "\r"})
  void aLargeFileIsSplitEvenWithLineBreaksInsideQuotes(String end) throws IOException {
    Random random = new Random(1);
    List<String> notes =
        List.of(
            "plain",
            "5\" pipe",
            "\"a" + end + "1,2" + end + "\"\"b\"\"\"",
            "\"" + end.repeat(30) + "\"",
            "\"\u00e9,\"");
    StringBuilder text = new StringBuilder("\ufeffA \"title" + end + "x,note" + end);
    IntStream.range(0, 1500)
        .forEach(
            i ->
                text.append(i)
                    .append(".5,")
                    .append(notes.get(random.nextInt(notes.size())))
                    .append(end));
    String file = Files.writeString(folder.resolve("large.csv"), text).toString();
    List<Row> whole =
        new TableReader(Frames.spark(), ReadOptions.DETECT).read(file).rows().collectAsList();
    Frames.spark().conf().set("spark.sql.files.maxPartitionBytes", 997);
    try {
      Dataset<Row> split = new TableReader(Frames.spark(), ReadOptions.DETECT).read(file).rows();
      assertThat(split.rdd().getNumPartitions()).isGreaterThan(20);
      assertThat(split.collectAsList()).hasSize(1500).isEqualTo(whole);
    } finally {
      Frames.spark().conf().unset("spark.sql.files.maxPartitionBytes");
    }
  }
}
