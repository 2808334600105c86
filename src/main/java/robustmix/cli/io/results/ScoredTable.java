package robustmix.cli.io.results;

import java.io.Serializable;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.TreeMap;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Row;
import org.apache.spark.util.CollectionAccumulator;
import org.jspecify.annotations.Nullable;
import robustmix.cli.io.columns.FeatureColumns;
import robustmix.core.category.Categories;
import robustmix.core.math.Point;
import robustmix.explain.drift.Census;
import robustmix.explain.report.Digest;
import robustmix.explain.report.Identifiers;
import robustmix.explain.report.Subject;
import robustmix.fit.ModelValues;
import robustmix.model.feature.Relations;
import robustmix.model.mixture.ModelScorer;
import robustmix.spark.Jobs;
import robustmix.spark.ResultFunction;
import robustmix.spark.Sealed;

/** Scores a table's rows on their way to a file, and keeps what each partition found. */
final class ScoredTable implements Serializable {
  private static final long serialVersionUID = 1;

  private final Digest.Recipe recipe;

  /** Null unless the rows are to be compared with its training rows. */
  private final @Nullable ModelValues compared;

  private final long count;
  private final Relations relations;
  private final Categories categories;
  private final FeatureColumns features;
  private final ResultFunction scorer;
  private final boolean skips;
  private final List<Integer> identifiers;

  /** A task that runs twice reports twice, so each report names its partition. */
  private final CollectionAccumulator<byte[]> reports;

  /** The rows, if they have too many partitions for that. Their findings take a second pass. */
  private transient @Nullable JavaRDD<Row> unreported;

  private int partitions = 1;

  private record Part(int partition, Predictions.Findings findings) implements Serializable {}

  /** Makes what is written for a row. */
  interface Output<T> extends Serializable {
    T of(Row row, ModelScorer.@Nullable Result result);
  }

  ScoredTable(
      Subject subject,
      long rows,
      FeatureColumns features,
      ResultFunction scorer,
      boolean skips,
      List<Integer> identifiers,
      boolean compares,
      SparkContext context) {
    this.compared = compares ? subject.values() : null;
    this.count = rows;
    this.recipe = new Digest.Recipe(subject, rows);
    this.relations = subject.values().relations();
    this.categories = subject.values().categories();
    this.features = features;
    this.scorer = scorer;
    this.skips = skips;
    this.identifiers = identifiers;
    this.reports = context.collectionAccumulator();
  }

  <T> JavaRDD<T> of(JavaRDD<Row> rows, Output<T> output) {
    partitions = Math.max(1, rows.getNumPartitions());
    boolean reporting = partitions <= room(rows);
    unreported = reporting ? null : rows;
    return rows.mapPartitionsWithIndex(
        (index, partition) -> new Scored<>(index, partition, output, reporting), false);
  }

  /** Once the rows have been written. */
  Predictions.Findings findings() {
    if (unreported != null) {
      return findings(unreported);
    }
    Map<Integer, Predictions.Findings> parts = new TreeMap<>();
    reports.value().stream()
        .map(Sealed::<Part>open)
        .forEach(part -> parts.put(part.partition, part.findings));
    return parts.values().stream()
        .reduce(ofPartition(Collections.emptyIterator()), Predictions.Findings::plus);
  }

  /** In a pass of their own. */
  Predictions.Findings findings(JavaRDD<Row> rows) {
    partitions = Math.max(1, rows.getNumPartitions());
    return Jobs.reduce(rows, this::ofPartition, Predictions.Findings::plus, 2, room(rows));
  }

  private int room(JavaRDD<Row> rows) {
    return Jobs.room(rows.context(), Math.max(Jobs.USUAL_BYTES, recipe.bytes(partitions)));
  }

  private Predictions.Findings ofPartition(Iterator<Row> rows) {
    Scored<Row> scored = new Scored<>(TaskContext.getPartitionId(), rows, (row, any) -> row, false);
    scored.forEachRemaining(row -> {});
    return scored.findings();
  }

  private final class Scored<T> implements Iterator<T> {
    private final int partition;
    private final Iterator<Row> rows;
    private final Output<T> output;
    private final Digest.Builder digest;
    private final Census.@Nullable Builder census;
    private final double[] breaches = new double[relations.all().size()];
    private @Nullable T ahead;
    private boolean toReport;

    Scored(int partition, Iterator<Row> rows, Output<T> output, boolean toReport) {
      this.toReport = toReport;
      this.partition = partition;
      this.rows = rows;
      this.output = output;
      this.digest = recipe.open(partition, partitions);
      this.census = compared == null ? null : new Census.Builder(compared, count, partition);
    }

    Predictions.Findings findings() {
      return new Predictions.Findings(
          digest.build(), Point.of(breaches), census == null ? null : census.build());
    }

    @Override
    public boolean hasNext() {
      while (ahead == null && rows.hasNext()) {
        ahead = take(rows.next());
      }
      if (ahead == null && toReport) {
        toReport = false;
        reports.add(Sealed.seal(new Part(partition, findings())));
      }
      return ahead != null;
    }

    private @Nullable T take(Row row) {
      if (features.isTotals(row)) {
        return output.of(row, null);
      }
      double[] values = features.values(row);
      ModelScorer.Result result = scorer.scoreIfValid(values);
      if (result == null) {
        digest.skip();
        if (census != null) {
          census.see(values);
        }
        return skips ? null : output.of(row, null);
      }
      digest.add(
          values,
          features.weight(row),
          result.prediction(),
          () -> identifiers.stream().map(i -> Identifiers.label(row.get(i))).toList());
      if (census != null) {
        census.add(values, result.prediction(), position -> features.level(row, position));
      }
      for (int r = 0; r < breaches.length; r++) {
        breaches[r] += relations.breaks(relations.all().get(r), categories.numbers(values)) ? 1 : 0;
      }
      return output.of(row, result);
    }

    @Override
    public T next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      T item = Objects.requireNonNull(ahead);
      ahead = null;
      return item;
    }
  }
}
