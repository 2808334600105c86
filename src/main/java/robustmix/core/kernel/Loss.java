package robustmix.core.kernel;

/**
 * The S-estimator's bounded loss ρ and its weight W = 6.5 ρ′, as functions of u = 9 d² / c². The
 * loss is linear up to u = 4, constant from u = 9, and a polynomial between.
 */
public final class Loss {
  static final double KNEE = 4;
  static final double LIMIT = 9;

  /** ρ′ up to the knee. */
  public static final double SLOPE = 1 / 6.5;

  static final double R0 = 1.792 / 3.25;
  static final double R1 = -0.972 / 3.25;
  static final double R2 = 0.432 / 3.25;
  static final double R3 = -0.052 / 3.25;
  static final double R4 = 0.002 / 3.25;

  private Loss() {}

  /** The factor that takes d² to u for the tuning constant c. */
  public static double scale(double tuning) {
    return LIMIT / (tuning * tuning);
  }

  public static double rho(double u) {
    if (u <= KNEE) {
      return SLOPE * u;
    }
    return u >= LIMIT ? 1 : R0 + u * (R1 + u * (R2 + u * (R3 + u * R4)));
  }

  /** −1.944 + 1.728 u − 0.312 u² + 0.016 u³, factored so that rounding cannot make it negative. */
  public static double weight(double u) {
    if (u <= KNEE) {
      return 1;
    }
    return u >= LIMIT ? 0 : (LIMIT - u) * (LIMIT - u) * (0.016 * u - 0.024);
  }
}
