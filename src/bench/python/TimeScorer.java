import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import robustmix.serve.Scorer;

/** Prints the median microseconds for a row, given a model and a CSV file of its fields. */
final class TimeScorer {
  private static final int ROUNDS = 41;

  public static void main(String[] paths) throws IOException {
    Scorer scorer = Scorer.load(paths[0]);
    List<Map<String, Double>> rows = new ArrayList<>();
    for (String line : Files.readAllLines(Path.of(paths[1]))) {
      Map<String, Double> row = new HashMap<>();
      String[] cells = line.split(",");
      for (int f = 0; f < cells.length; f++) {
        row.put(scorer.fields().get(f), Double.valueOf(cells[f]));
      }
      rows.add(row);
    }
    double[] times = new double[ROUNDS];
    double surprise = 0;
    for (int round = 0; round < ROUNDS; round++) {
      long start = System.nanoTime();
      for (Map<String, Double> row : rows) {
        surprise += scorer.score(row).surprise();
      }
      times[round] = (System.nanoTime() - start) / 1e3 / rows.size();
    }
    Arrays.sort(times);
    System.out.println(times[ROUNDS / 2] + " " + surprise);
  }
}
