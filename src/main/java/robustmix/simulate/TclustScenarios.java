package robustmix.simulate;

import static robustmix.simulate.Recipe.padded;

import java.util.ArrayList;
import java.util.List;
import robustmix.model.mixture.Mixture;

/** Section 4 of García-Escudero, Gordaliza, Matrán and Mayo-Iscar. */
final class TclustScenarios {
  /** The constants (a, b, c, d, e, f) of the models M1 to M5. */
  private static final double[][] MODELS = {
    {1, 1, 1, 1, 0, 1},
    {5, 1, 5, 1, 0, 5},
    {5, 5, 1, 3, -2, 3},
    {1, 20, 5, 15, -10, 15},
    {1, 45, 30, 15, -10, 15}
  };

  private TclustScenarios() {}

  /** In the order of the rows of the paper's Table 1. */
  static List<Recipe> all() {
    List<Recipe> recipes = new ArrayList<>();
    for (int larger : new int[] {1, 2}) {
      for (int dimension : new int[] {2, 6}) {
        for (int model = 0; model < MODELS.length; model++) {
          double[] m = MODELS[model];
          Mixture truth =
              Mixture.gaussian(
                  List.of(
                      padded(1, dimension, 0, 8, 1, 0, m[0]),
                      padded(larger, dimension, 8, 0, m[1], 0, m[2]),
                      padded(larger, dimension, -8, -8, m[3], m[4], m[5])));
          String name =
              "tclust-m" + (model + 1) + "-p" + dimension + (larger == 1 ? "-equal" : "-unequal");
          recipes.add(
              new Recipe(
                  name,
                  0.1,
                  2000,
                  blank -> {
                    Design design = blank.of(truth, true);
                    return design.outside(0.975, design.onBoundingBox(1));
                  }));
        }
      }
    }
    return recipes;
  }
}
