import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import robustmix.serve.Score;
import robustmix.serve.Scorer;

/** Reads a model's path and a line of rows, as engines.py writes them, and prints their results. */
final class ScoreRows {
  public static void main(String[] arguments) throws IOException {
    BufferedReader in =
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String path = in.readLine(); path != null; path = in.readLine()) {
      Scorer scorer = Scorer.load(path);
      for (String line : in.readLine().split(",")) {
        Map<String, Object> row = new HashMap<>();
        for (String field : line.split(" ")) {
          String[] parts = field.split(":", -1);
          row.put(text(parts[0]), cell(parts[1], text(parts[2])));
        }
        System.out.println(scorer.scoreIfValid(row).map(ScoreRows::shown).orElse(""));
      }
    }
  }

  private static String text(String hex) {
    return new String(HexFormat.of().parseHex(hex), StandardCharsets.UTF_8);
  }

  private static double number(String text) {
    return Double.parseDouble(text.replace("inf", "Infinity").replaceAll("nan|None", "NaN"));
  }

  private static Object cell(String type, String text) {
    return switch (type) {
      case "NoneType" -> null;
      case "bool" -> Boolean.valueOf(text);
      case "int" -> Long.valueOf(text);
      case "float" -> number(text);
      case "date" -> LocalDate.parse(text);
      case "list" ->
          Arrays.stream(text.split("[\\[\\], ]+")).skip(1).map(ScoreRows::number).toList();
      default -> text;
    };
  }

  private static String shown(Score score) {
    return DoubleStream.concat(
            DoubleStream.of(
                score.prediction(),
                score.probability(),
                score.distance(),
                score.outlier() ? 1 : 0,
                score.surprise()),
            Arrays.stream(score.probabilities()))
        .mapToObj(Double::toString)
        .collect(Collectors.joining(" "));
  }
}
