package robustmix.method.adaptive;

import robustmix.method.Estimate;
import robustmix.method.Method;
import robustmix.method.em.EmOptions;
import robustmix.method.em.NoisyMixture;
import robustmix.model.feature.Fences;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Form;

/** One EM of Gaussian or Student clusters and a noise component. */
public record AdaptiveMethod(EmOptions options) implements Method {
  @Override
  public Estimate begin(Mixture start, Sample sample) {
    Sample bulk = options.noise() ? sample.withoutRemoteRows() : sample;
    boolean suits =
        options
                .student()
                .map(student -> student == Double.isFinite(start.family().freedom()))
                .orElse(true)
            && options.degrees().isEmpty();
    Mixture clusters =
        suits ? start : new Mixture(options.firstFamily(start.dimension()), start.components());
    // If half of the rows are remote, the sample keeps them, and so must the passes.

    boolean fenced =
        options.noise()
            && (bulk.rows().length() < sample.rows().length() || sample.hasOnlyNearRows());
    return new AdaptiveEstimate(
        NoisyMixture.beside(clusters, options.suiting(sample), bulk),
        sample,
        fenced ? Fences.around(start.means(), sample) : null,
        false);
  }

  @Override
  public Method resuming() {
    return new AdaptiveMethod(options.resuming());
  }

  @Override
  public boolean dependsOnUnits() {
    return options.form().filter(Form::dependsOnUnits).isPresent();
  }

  @Override
  public boolean choosesTails() {
    return true;
  }

  @Override
  public boolean discountsRepeats() {
    return options.noise();
  }
}
