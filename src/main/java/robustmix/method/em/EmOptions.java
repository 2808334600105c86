package robustmix.method.em;

import java.util.Optional;
import robustmix.core.math.Point;
import robustmix.core.rows.LocalRows;
import robustmix.core.rows.Rows;
import robustmix.model.feature.Directions;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Family;
import robustmix.model.mixture.Gaussian;
import robustmix.model.mixture.Student;
import robustmix.model.shape.FactorForm;
import robustmix.model.shape.Form;
import robustmix.model.shape.Prior;
import robustmix.model.shape.Shape;

/**
 * What the EM may choose, and what the user has fixed.
 *
 * @param form empty for the {@link Prior}
 * @param student empty to choose between Gaussian and Student clusters
 * @param degrees empty to estimate them
 * @param leastGain for each row, that Student clusters must show to be chosen
 * @param resumes whether the clusters are those of a finished fit, whose tied values keep the
 *     intervals that it gave them
 */
public record EmOptions(
    Optional<Form> form,
    Optional<Boolean> student,
    Optional<Double> degrees,
    boolean noise,
    double leastGain,
    boolean resumes) {
  public EmOptions(
      Optional<Form> form,
      Optional<Boolean> student,
      Optional<Double> degrees,
      boolean noise,
      double leastGain) {
    this(form, student, degrees, noise, leastGain, false);
  }

  /** As the default's search has it. */
  public static final EmOptions ALL =
      new EmOptions(Optional.empty(), Optional.empty(), Optional.empty(), true, 0);

  /** The tails before any are chosen: heavy enough for a rough start to reach its rows. */
  private static final double FIRST_DEGREES = 8;

  /** A larger share of equal rows is a cluster of its own, whatever the tails. */
  private static final double MOST_PILED = 0.75;

  public EmOptions with(Form given) {
    return new EmOptions(Optional.of(given), student, degrees, noise, leastGain, resumes);
  }

  public EmOptions resuming() {
    return new EmOptions(form, student, degrees, noise, leastGain, true);
  }

  public EmOptions gaussian() {
    return new EmOptions(form, Optional.of(false), Optional.empty(), noise, leastGain, resumes);
  }

  /**
   * As {@link Directions} need them, unless the user has said otherwise. A text without any telling
   * word is neither noise nor a tail.
   */
  public EmOptions suiting(Sample sample) {
    if (!sample.directions()) {
      return this;
    }
    boolean sparse = Directions.areSparse(sample);
    return new EmOptions(
        Optional.of(form.orElse(FactorForm.of(0)).forDirections(sparse)),
        sparse ? Optional.of(student.orElse(false)) : student,
        degrees,
        noise && !sparse,
        leastGain,
        resumes);
  }

  /** Whether the covariances are full matrices. */
  public boolean isDense() {
    return form.map(Form::isDense).orElse(true);
  }

  public Family firstFamily(int dimension) {
    return student.orElse(true)
        ? new Student(dimension, degrees.orElse(FIRST_DEGREES))
        : new Gaussian(dimension);
  }

  public Form firstForm(int dimension) {
    return form.isPresent() ? form.get() : Prior.moderate(dimension);
  }

  /** Student's law pays as BIC would have it for its one more parameter. */
  Tails.Law choose(Tails tails, Sample sample, Rows rows, boolean closely) {
    int dimension = rows.dimension();
    Tails.Law gaussian = tails.fit(new Gaussian(dimension));
    Tails.Law heavy =
        degrees
            .map(given -> tails.fit(new Student(dimension, given)))
            .orElseGet(
                () ->
                    sound(
                        closely ? tails.closestStudent() : tails.bestStudent(),
                        tails,
                        sample.rows()));
    double price = rows.unit() * Math.log(rows.count()) / 2 + leastGain * rows.weight();
    if (!student.orElse(heavy.logLikelihood() - price > gaussian.logLikelihood())) {
      return gaussian;
    }
    return closely && degrees.isEmpty() && dimension > Shape.NARROW ? tails.upperStudent() : heavy;
  }

  /**
   * A Student cluster shrinks to any point that has ν / (ν + p) of its rows (Kent and Tyler, 1991).
   * So its tails stay light enough for twice the largest pile of equal rows.
   */
  private static Tails.Law sound(Tails.Law best, Tails tails, LocalRows sample) {
    double share = Math.min(MOST_PILED, 2 * Point.of(sample.weights()).max() / sample.weight());
    double least = sample.dimension() * share / (1 - share);
    return best.family() instanceof Student law && law.freedom() < least
        ? tails.fit(new Student(sample.dimension(), least))
        : best;
  }
}
