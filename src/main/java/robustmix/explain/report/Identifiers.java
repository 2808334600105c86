package robustmix.explain.report;

import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import robustmix.model.feature.Labels;

/** Finds the column by which the user knows the rows. */
public final class Identifiers {

  /** Each is read for every sampled row. */
  private static final int MOST = 4;

  /** Of the sampled rows, so many must differ in a column; a few may be entered twice. */
  private static final double DISTINCT = 0.9;

  /** Longer text is a document, not a name. */
  private static final int LONGEST = 60;

  private Identifiers() {}

  /**
   * Among some columns that are not features, those named like an identifier, and then those of
   * text.
   */
  public static List<Integer> candidates(
      List<String> names, IntPredicate eligible, IntPredicate text) {
    return IntStream.range(0, names.size())
        .filter(i -> eligible.test(i) && (text.test(i) || Labels.namesAnIdentifier(names.get(i))))
        .boxed()
        .sorted(Comparator.comparing(i -> !Labels.namesAnIdentifier(names.get(i))))
        .limit(MOST)
        .toList();
  }

  /** A cell as the digest keeps it. */
  public static String label(@Nullable Object cell) {
    String text = Objects.toString(cell, "");
    return text.length() <= LONGEST ? text : text.substring(0, LONGEST) + "…";
  }

  /** The first of so many candidates that tells the sampled rows apart. */
  static OptionalInt chosen(Digest digest, int candidates) {
    return IntStream.range(0, candidates)
        .filter(
            c ->
                digest.sample.stream().map(row -> row.labels().get(c)).distinct().count()
                    >= DISTINCT * digest.sample.size())
        .findFirst();
  }
}
