package robustmix.simulate;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import robustmix.core.math.Point;
import robustmix.core.math.Seeds;
import robustmix.core.math.Symmetric;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Family;
import robustmix.model.mixture.Gaussian;
import robustmix.model.mixture.Mixture;
import robustmix.model.mixture.Student;
import robustmix.model.shape.Covariance;

/** Section 5.1 and Appendix A.1 of Godichon-Baggioni and Robin. */
final class RgmmScenarios {
  private static final int DIMENSION = 5;

  private static final double[][] SIGMA_0 = {
    {4}, {0.86, 4}, {0.83, 1.4, 4}, {0.29, 0.97, 0.35, 4}, {1.35, 1.79, 0.84, 0.86, 4}
  };
  private static final double[][] SIGMA_1 = {
    {2}, {0.43, 2}, {0.41, 0.7, 2}, {0.15, 0.49, 0.17, 2}, {0.68, 0.89, 0.42, 0.43, 2}
  };
  private static final double[][] SIGMA_2 = {
    {1}, {0.46, 2}, {0.17, 0.61, 3}, {0.04, 0.18, 0.7, 4}, {1.06, 1.22, 0.65, 0.16, 5}
  };
  private static final double[][] SIGMA_3 = {
    {1}, {0.6, 0.5}, {0.11, 0.09, 0.33}, {0.03, 0.02, 0.03, 0.25}, {0.26, 0.17, 0.04, 0.01, 0.2}
  };

  private RgmmScenarios() {}

  /** Three clusters or one, Gaussian or Student, under each of the contaminations (a) to (e). */
  static List<Recipe> all() {
    List<Component> three =
        List.of(
            cluster(SIGMA_1, 0, 0, 0, 0, 0),
            cluster(SIGMA_2, 3, 3, 3, 3, -3),
            cluster(SIGMA_3, -3, -3, -3, -3, -3));
    List<Component> one = List.of(cluster(SIGMA_0, 0, 0, 0, 0, 0));
    Map<String, Design.Contaminant> contaminants = new LinkedHashMap<>();
    contaminants.put(
        "a", Design.onBox(Point.of(DIMENSION, f -> -20), Point.of(DIMENSION, f -> 20), DIMENSION));
    contaminants.put("b", student(1, false));
    contaminants.put("c", student(1, true));
    contaminants.put("d", student(2, false));
    contaminants.put("e", student(2, true));
    List<Recipe> recipes = new ArrayList<>();
    for (List<Component> clusters : List.of(three, one)) {
      for (Family family : List.of(new Gaussian(DIMENSION), new Student(DIMENSION, 3))) {
        boolean single = clusters.size() == 1;
        String prefix = "rgmm-" + (single ? "single-" : "") + family.name() + "-";
        contaminants.forEach(
            (letter, contaminant) ->
                recipes.add(
                    new Recipe(
                        prefix + letter,
                        0.1,
                        single ? 5000 : 1500,
                        blank -> blank.of(Mixture.of(family, clusters), true).with(contaminant))));
      }
    }
    return recipes;
  }

  private static Component cluster(double[][] lowerTriangle, double... mean) {
    return new Component(1, Point.of(mean), Covariance.of(Symmetric.of(lowerTriangle)));
  }

  /** Student's law with scale I, at the origin or at the cluster's centre. */
  private static Design.Contaminant student(int freedom, boolean atCluster) {
    return (replaced, random) ->
        Seeds.normal(DIMENSION, random)
            .times(Math.sqrt(freedom / Design.chiSquare(freedom, random)))
            .plus(replaced.mean().times(atCluster ? 1 : 0));
  }
}
