package robustmix.core.math;

import java.util.Arrays;
import java.util.stream.IntStream;

/** How alike two partitions of the same rows are: 1 if they are the same, and 0 by chance. */
public final class RandIndex {
  private RandIndex() {}

  /** Hubert and Arabie's, from the rows that each part of one has of each part of the other. */
  public static double adjusted(double[][] table) {
    double all = pairs(Arrays.stream(table).flatMapToDouble(Arrays::stream).sum());
    double together =
        Arrays.stream(table).flatMapToDouble(Arrays::stream).map(RandIndex::pairs).sum();
    double byOne = Arrays.stream(table).mapToDouble(row -> pairs(Arrays.stream(row).sum())).sum();
    double byOther =
        IntStream.range(0, table[0].length)
            .mapToDouble(j -> pairs(Arrays.stream(table).mapToDouble(row -> row[j]).sum()))
            .sum();
    double chance = all > 0 ? byOne * byOther / all : 0;
    double most = (byOne + byOther) / 2;
    return most == chance ? 1 : (together - chance) / (most - chance);
  }

  private static double pairs(double count) {
    return count * (count - 1) / 2;
  }
}
