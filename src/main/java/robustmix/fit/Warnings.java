package robustmix.fit;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.feature.Subspace;
import robustmix.feature.Units;
import robustmix.math.Point;
import robustmix.math.Quantiles;
import robustmix.method.Method;
import robustmix.mixture.Mixture;
import robustmix.mixture.Screening;
import robustmix.shape.Regulariser;

/** What the user should know of the data and the fit, and what was done about it. */
final class Warnings {
  /** The most names in one message. */
  private static final int NAMES = 8;

  private Warnings() {}

  static List<String> ofColumns(Data data, Method method) {
    List<String> warnings = new ArrayList<>();
    for (Subspace.Relation relation : data.map().subspace().relations()) {
      String name = data.map().names().get(relation.feature());
      Stream<Integer> terms =
          IntStream.range(0, relation.slopes().size())
              .filter(f -> relation.slopes().get(f) != 0)
              .boxed();
      warnings.add(
          relation.isConstant()
              ? format(
                  "Column \"%s\" is constant (%s). It is left out of the distances.",
                  name, relation.value())
              : format(
                  "Column \"%s\" is collinear with %s: it is an exact linear function of them. It"
                      + " is left out of the distances.",
                  name, names(data, terms)));
    }
    Point factors = data.map().units().factors();
    if (!data.map().units().areUsers() && method.dependsOnUnits()) {
      int[] widestFirst = Quantiles.order(factors.toArray());
      warnings.add(
          format(
              "Column \"%s\" spreads over %.0f times as far as \"%s\", and this method depends on"
                  + " units. Each column was rescaled to a spread near 1 for the fit; results are"
                  + " in your units.",
              data.map().name(widestFirst[0]),
              Units.LOPSIDED,
              data.map().name(widestFirst[factors.size() - 1])));
    }
    return warnings;
  }

  /** The sizes are counts of rows. */
  static List<String> ofClusters(Data data, Mixture mixture, Point sizes, Point outliers) {
    List<String> warnings = new ArrayList<>();
    Screening screening = new Screening(mixture);
    for (int j = 0; j < mixture.k(); j++) {
      double regular = sizes.get(j) - outliers.get(j);
      if (mixture.get(j).isEmpty() || regular <= 0) {
        warnings.add(
            format(
                "Cluster %d is empty: the data support fewer than %d clusters. It is kept, with"
                    + " weight %.3g; try a smaller k.",
                j, mixture.k(), mixture.get(j).weight()));
        continue;
      }
      if (regular < Regulariser.rowsForFullCovariance(mixture.dimension())) {
        warnings.add(
            format(
                "Cluster %d has only %.0f rows for %d features. Its covariance cannot rest on them"
                    + " alone; try a smaller k or fewer features.",
                j, regular, mixture.dimension()));
      }
      List<Integer> flat = data.sample().regulariser().columnsAtFloor(mixture.get(j).covariance());
      if (!flat.isEmpty()) {
        warnings.add(
            format(
                "Cluster %d hardly varies in %s: most of its rows tie there. Its variance was kept"
                    + " from falling below the data's resolution.",
                j, names(data, flat.stream())));
      }
      if (screening.isTwin(j)) {
        warnings.add(
            format(
                "Cluster %d nearly coincides with a larger one. Both are kept; try a smaller k.",
                j));
      }
      if (!screening.isCluster(j)) {
        warnings.add(
            format(
                "Cluster %d looks like %s. It is kept as a cluster; with a smaller k its rows may"
                    + " be flagged as outliers.",
                j, screening.isLump(j) ? "a lump of gross values" : "background noise"));
      }
    }
    return warnings;
  }

  private static String names(Data data, Stream<Integer> features) {
    List<String> quoted = features.map(f -> '"' + data.map().name(f) + '"').toList();
    String first = String.join(", ", quoted.subList(0, Math.min(NAMES, quoted.size())));
    return quoted.size() <= NAMES ? first : first + " and " + (quoted.size() - NAMES) + " more";
  }

  @SuppressWarnings("AnnotateFormatMethod")
  static String format(String pattern, Object... arguments) {
    return String.format(Locale.ROOT, pattern, arguments);
  }
}
