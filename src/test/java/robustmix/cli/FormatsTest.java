package robustmix.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static robustmix.cli.Run.average;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.core.math.Seeds;

/** Every file here holds x = 1.5, 2.5, 5, 3 and y = 4, 1, 7, 2. */
class FormatsTest {
  private static final double[][] VALUES = {{1.5, 4}, {2.5, 1}, {5, 7}, {3, 2}};
  private static final String CSV = "x,y\n" + lines("%s,%s\n");
  private static final String OBJECTS = lines("{\"y\": %2$s, \"x\": %1$s}\n");

  @TempDir Path folder;

  private static String lines(String pattern) {
    return Stream.of(VALUES)
        .map(row -> String.format(Locale.ROOT, pattern, row[0], row[1]))
        .collect(Collectors.joining());
  }

  private Path file(String text) throws IOException {
    return Files.writeString(folder.resolve("data"), text);
  }

  private Path zip(Map<String, String> entries) throws IOException {
    try (ZipOutputStream out =
        new ZipOutputStream(Files.newOutputStream(folder.resolve("data.zip")))) {
      for (Map.Entry<String, String> entry : entries.entrySet()) {
        out.putNextEntry(new ZipEntry(entry.getKey()));
        out.write(entry.getValue().getBytes(StandardCharsets.UTF_8));
      }
    }
    return folder.resolve("data.zip");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "# made by a script\n\n1 1:3 2:4\n0 1:9 2:4\n1 2:6\n0\n",
            "0\n1 1:3 2:4\n0 1:9 2:4\n1 2:6\n",
        "1 0:3 1:4\n0 0:9 1:4\n1 1:6\n0\n",
            "1 qid:1 1:3 2:4 # it's \"one\n0 qid:1 1:9 2:4\n1 qid:2 2:6\n0 qid:2\n"
      })
  void libsvmInEveryDialectGivesItsFeaturesAndNotItsLabel(String text) throws IOException {
    average(file(text)).assertRead("features[0],features[1]", 4, 3, 3.5);
  }

  @Test
  void libsvmSaysWhatIsWrongAndCanBeToldThatItCountsFromZero() throws IOException {
    average(file("1 1:3\n0 1:9\n1 1:5\n1 1:7\n"), "--zero-based")
        .assertRead("features[0],features[1]", 4, 0, 6);
    average(file("1 1:3\n0 1:x\n")).assertRefused("line 2", "\"1:x\"");
    average(file("1 1:3\n0 2000000000:1\n")).assertRefused("limit");
  }

  @Test
  void jsonIsReadAsAnArrayPrettyPrintedInUtf16AndGzippedUnderAnyName() throws IOException {
    String array = "[" + OBJECTS.strip().replace("\n", ",") + "]";
    for (String text : List.of(array, array.replace(",", ",\n  "), OBJECTS.replace(",", ",\n  "))) {
      average(file(text)).assertRead("y,x", 4, 3.5, 3);
    }
    average(file("[[1.5,4],[2.5,1],[5,7],[3,2]]")).assertRead("features[0],features[1]", 4, 3, 3.5);
    average(Files.writeString(folder.resolve("wide"), OBJECTS, StandardCharsets.UTF_16))
        .assertRead("y,x", 4, 3.5, 3);
    try (OutputStream out =
        new GZIPOutputStream(Files.newOutputStream(folder.resolve("packed.json")))) {
      out.write(OBJECTS.getBytes(StandardCharsets.UTF_8));
    }
    average(folder.resolve("packed.json"), "--output", folder.resolve("out"))
        .assertRead("y,x", 4, 3.5, 3);
    assertThat(Files.readAllLines(folder.resolve("out/predictions.csv")).get(3))
        .startsWith("7.0,5.0,");
    average(file("{\"rows\": [" + "1,".repeat(600_000) + "1]}"))
        .assertRefused("longer than the limit");
  }

  @Test
  void onlyAFileThatIsKnownToBeDamagedIsCalledSo() throws IOException {
    average(file("[" + OBJECTS.strip().replace("\n", ","))).assertRefused("truncated or damaged");
    assertThat(
            average(
                    parquet(
                        "required fixed_len_byte_array(12) t (INTERVAL);",
                        group -> group.append("t", "twelve bytes")))
                .err())
        .contains("INTERVAL")
        .doesNotContain("damaged");
    assertThat(average(file(OBJECTS + "{x: 1}\n")).err())
        .contains("Unexpected character")
        .doesNotContain("damaged");
  }

  private Path parquet(String field, Consumer<Group> fill) throws IOException {
    MessageType schema =
        MessageTypeParser.parseMessageType(
            "message m {" + field + " required double x; required double y; }");
    Path file = folder.resolve("data.parquet");
    try (ParquetWriter<Group> writer =
        ExampleParquetWriter.builder(new org.apache.hadoop.fs.Path(file.toUri()))
            .withType(schema)
            .build()) {
      for (double[] row : VALUES) {
        Group group = new SimpleGroup(schema).append("x", row[0]).append("y", row[1]);
        fill.accept(group);
        writer.write(group);
      }
    }
    return file;
  }

  @Test
  void nanosecondTimestampsAreKeptWholeAndAreNoFeature() throws IOException {
    Path file =
        parquet(
            "optional int64 seen (TIMESTAMP(NANOS, false));",
            group -> group.append("seen", 1_700_000_000_123_456_789L));
    average(file, "--output", folder.resolve("out")).assertRead("x,y", 4, 3, 3.5);
    assertThat(Files.readAllLines(folder.resolve("out/predictions.csv")).get(1))
        .startsWith("2023-11-14T22:13:20.123456789,1.5,");
  }

  @Test
  void arffGivesItsNamesAndItsClassIsNoFeature() throws IOException {
    String head =
        """
        % a, b
        @relation r
        @attribute 'air temp' real
        @ATTRIBUTE y NUMERIC
        @attribute class {0,1}
        @attribute note string
        @data
        """;
    average(file(head + lines("%s,%s,1,'a, \\'b\\''\n%% it's, 1\n") + "?,3,0,c\n"))
        .assertRead("air temp,y", 4, 3, 3.5);
    average(file(head + "{0 1.5}\n")).assertRefused("sparse ARFF");
    average("src/test/resources/formats/sensors.arff")
        .assertRead("air_temp,pressure,humidity", 200);
  }

  @Test
  void aZipOfOneTableIsReadAndOneOfSeveralRefused() throws IOException {
    average(zip(Map.of("t/data.csv", CSV, "__MACOSX/t/._data.csv", "x", "README.txt", "x")))
        .assertRead("x,y", 4, 3, 3.5);
    average(zip(Map.of("data.json", OBJECTS))).assertRead("y,x", 4, 3.5, 3);
    average(zip(Map.of("a.csv", CSV, "b.csv", CSV))).assertRefused("2 files", "a.csv");
    byte[] whole = Files.readAllBytes(zip(Map.of("a.csv", CSV)));
    average(Files.write(folder.resolve("cut.zip"), Arrays.copyOf(whole, 60)))
        .assertRefused("truncated or damaged");
  }

  @Test
  void aWorkbookIsReadAsItsSheetLooks() throws IOException {
    Path file = folder.resolve("book.xlsx");
    try (OutputStream out = Files.newOutputStream(file);
        Workbook book = new Workbook(out, "test", "1.0")) {
      book.newWorksheet("Empty");
      for (int factor : List.of(1, 10)) {
        Worksheet sheet = book.newWorksheet("Times " + factor);
        sheet.value(0, 0, "Plant report");
        List<String> names = List.of("when", "x", "y", "note");
        IntStream.range(0, 4).forEach(column -> sheet.value(2, column, names.get(column)));
        for (int i = 0; i < VALUES.length; i++) {
          sheet.value(3 + i, 0, LocalDate.of(2026, 1, 5 + i));
          sheet.style(3 + i, 0).format("dd/mm/yyyy").set();
          sheet.value(3 + i, 1, factor * VALUES[i][0]);
          sheet.value(3 + i, 2, factor * VALUES[i][1]);
        }
        sheet.value(3, 3, "a \"b\",\nc");
      }
    }
    Run first = average(file, "--output", folder.resolve("out")).assertRead("x,y", 4, 3, 3.5);
    assertThat(first.err()).contains("Only \"Times 1\" was read");
    assertThat(folder.resolve("out/predictions.csv"))
        .content()
        .contains("\n2026-01-05,1.5,4.0,\"a \"\"b\"\",\nc\",0,");
    average(file, "--sheet", "times 10").assertRead("x,y", 4, 30, 35);
    average(file, "--sheet", 3).assertRead("x,y", 4, 30, 35);
    average(file, "--sheet", "Other").assertRefused("no sheet \"Other\"", "Times 10");
    average("src/test/resources/formats/plant.xlsx").assertRead("x,y", 4, 3, 3.5);
  }

  @Test
  void aWorkbookBeyondTheLimitsIsRefusedUnread() throws IOException {
    Function<String, Map<String, String>> with =
        text ->
            Map.of("[Content_Types].xml", "", "xl/workbook.xml", "", "xl/sharedStrings.xml", text);
    average(zip(with.apply("<si/>".repeat(14_000_000)))).assertRefused("limit of 64 MB");
    average(zip(with.apply("<t>" + "a".repeat(2_000_000)))).assertRefused("longer than the limit");
  }

  @Test
  @SuppressWarnings(
      "deprecation") // The statistics by scheme are the ones that Hadoop's local files keep.
  void aFitThatWritesEverythingReadsItsTextTwice() throws IOException {
    Path file =
        file(
            "x,y\n"
                + IntStream.range(0, 150_000)
                    .mapToObj(i -> Seeds.uniform(1, i) + "," + Seeds.uniform(2, i) + "\n")
                    .collect(Collectors.joining()));
    LongSupplier read =
        () ->
            org.apache.hadoop.fs.FileSystem.getAllStatistics().stream()
                .mapToLong(org.apache.hadoop.fs.FileSystem.Statistics::getBytesRead)
                .sum();
    long before = read.getAsLong();
    average(file, "--output", folder.resolve("out")).assertRead("x,y", 150_000);
    assertThat((double) (read.getAsLong() - before) / Files.size(file)).isBetween(2.0, 2.9);
  }

  @Test
  void tabsDelimitAlsoWhereEveryTextCellHasASpace() throws IOException {
    average("src/test/resources/formats/names.tsv").assertRead("spend,visits,share", 120);
    average(file("full name\tx\ty\n" + lines("Ann Lee\t%s\t%s\n"))).assertRead("x,y", 4, 3, 3.5);
    average(file("who\ttown\tx\ty\n" + lines("A B C\tNew York\t%s\t%s\n")))
        .assertRead("x,y", 4, 3, 3.5);
  }

  /** As pandas writes it, with each value of orient. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'x':{'0':1.5,'1':2.5,'2':5,'3':3},'y':{'0':4,'1':1,'2':7,'3':2}}",
        "{'x':{'a':1.5,'b':2.5,'c':5,'d':3},'y':{'a':4,'b':1,'c':7,'d':2}}",
        "{'0':{'x':1.5,'y':4},'1':{'x':2.5,'y':1},'2':{'x':5,'y':7},'3':{'x':3,'y':2}}",
        "{'columns':['x','y'],'index':[0,1,2,3],'data':[[1.5,4],[2.5,1],[5,7],[3,2]]}",
        "{'x':{'0':1.5,'1':2.5,'2':5,'3':3},'y':{'3':2,'0':4,'1':1,'2':7},'note':{'2':'late'}}",
        "{'x':[1.5,2.5,5,3],'y':[4,1,7,2]}",
        "{'schema':{},'data':[{'x':1.5,'y':4},{'x':2.5,'y':1},{'x':5,'y':7},{'x':3,'y':2}]}"
      })
  void aTableMayBeOneJsonObject(String text) throws IOException {
    average(file(text.replace('\'', '"'))).assertRead("x,y", 4, 3, 3.5);
  }

  @Test
  void numbersInsideNestedObjectsAreColumns() throws IOException {
    Path file = file(lines("{\"x\": %s, \"at\": {\"site\": \"a\", \"air\": {\"y\": %s}}}\n"));
    average(file, "--output", folder.resolve("out")).assertRead("x,at.air.y", 4, 3, 3.5);
    Run.run(
            "predict",
            folder.resolve("out/model"),
            file,
            "--output",
            folder.resolve("scored"),
            "--json")
        .assertRead("x,at.air.y", 4);
  }

  @Test
  void aStrayByteInJsonIsCalledAFaultOfTheEncoding() throws IOException {
    String text = "[" + OBJECTS.strip().replace("\n", ",\n") + ",{\"note\": \"caf\u00e9\"}]";
    average(
            Files.writeString(folder.resolve("data.json"), text, StandardCharsets.ISO_8859_1),
            "--encoding",
            "UTF-8")
        .assertRefused("UTF-8", "--encoding");
  }

  @Test
  void arffMayHaveCommentsAfterItsRowsAndWeights() throws IOException {
    String head = "@relation r\n@attribute x real\n@attribute y real\n@data\n";
    average(file(head + lines("%s,%s %% it's, 50%%\n"))).assertRead("x,y", 4, 3, 3.5);
    average(file(head + "1.5,4,{5}\n2.5,1\n5,7, {1} % plain\n3,2\n"))
        .assertRead("x,y", 4, 2.25, 3.75);
  }

  @Test
  void aZipMayUseBzip2AndHoldATableOfAnyName() throws IOException {
    average(zip(Map.of("licenses.csv", CSV))).assertRead("x,y", 4, 3, 3.5);
    average("src/test/resources/formats/bzip2.zip").assertRead("x,y", 4, 3, 3.5);
  }

  @Test
  void aWorkbookNeedsNoStylesAndMayHaveIsoDates() throws IOException {
    average("src/test/resources/formats/unstyled.xlsx").assertRead("x,y", 4, 3, 3.5);
    assertThat(
            average("src/test/resources/formats/iso-dates.xlsx", "--output", folder.resolve("out"))
                .status())
        .isZero();
    assertThat(folder.resolve("out/predictions.csv")).content().contains(",20:00", ",28:00");
  }

  @ParameterizedTest
  @ValueSource(ints = {1900, 1904})
  void longDurationsStayDurationsBehindASheetOfNotes(int dates) throws IOException {
    Run run =
        average(
                "src/test/resources/formats/notes-" + dates + ".xlsx",
                "--output",
                folder.resolve("out"))
            .assertRead("x,y", 4, 3, 3.5);
    assertThat(run.err()).contains("Only \"Data\" was read");
    assertThat(folder.resolve("out/predictions.csv"))
        .content()
        .contains(
            "\n2026-01-05,06:00",
            "\n2026-01-06,24:00",
            "\n2026-01-07,42:00",
            "\n2026-01-08,1500:00");
  }
}
