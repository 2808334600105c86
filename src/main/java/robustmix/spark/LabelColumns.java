package robustmix.spark;

import java.io.Serializable;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import robustmix.model.feature.Labels;
import robustmix.model.feature.NumberSurvey;

/** Finds the columns of a table of doubles whose numbers only name something, in one job. */
public final class LabelColumns {
  private record Surveys(List<NumberSurvey> columns) implements Serializable {
    Surveys plus(Surveys later) {
      IntStream.range(0, columns.size()).forEach(c -> columns.get(c).plus(later.columns.get(c)));
      return this;
    }
  }

  private LabelColumns() {}

  /**
   * For each such column, the notice that it is not used.
   *
   * @param padded the columns in which some number was written with a leading zero
   * @param setting the one that names the features
   */
  public static Map<String, String> notices(
      Dataset<?> numbers, List<String> padded, String setting) {
    String[] names = numbers.columns();
    int width = names.length;
    JavaRDD<Row> rows = numbers.toDF().javaRDD();
    Surveys all =
        rows.getNumPartitions() == 0
            ? survey(Collections.emptyIterator(), width)
            : Jobs.reduce(rows, part -> survey(part, width), Surveys::plus, 2);
    Map<String, String> notices = new HashMap<>();
    for (int column = 0; column < width; column++) {
      String name = names[column];
      NumberSurvey whole = all.columns.get(column);
      if (padded.contains(name)) {
        whole.noteLeadingZero();
      }
      Labels.kind(name, whole)
          .ifPresent(kind -> notices.put(name, Labels.notice(name, kind, setting)));
    }
    return notices;
  }

  private static Surveys survey(Iterator<Row> rows, int width) {
    List<NumberSurvey> surveys = Stream.generate(NumberSurvey::new).limit(width).toList();
    while (rows.hasNext()) {
      Row row = rows.next();
      for (int column = 0; column < width; column++) {
        surveys.get(column).add(row.isNullAt(column) ? Double.NaN : row.getDouble(column));
      }
    }
    return new Surveys(surveys);
  }
}
