package robustmix.ml;

import com.esotericsoftware.kryo.DefaultSerializer;
import java.util.Optional;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import robustmix.error.BadInputException;
import robustmix.method.Method;
import robustmix.method.adaptive.AdaptiveMethod;
import robustmix.method.adaptive.Freedom;
import robustmix.mixture.Student;
import robustmix.select.AdaptiveSearch;
import robustmix.select.Search;
import robustmix.shape.NamedForm;
import robustmix.spark.Sealed;

/**
 * Clusters as they come, skewed and heavy-tailed. It chooses a transformation of each column, the
 * tails and the form of the covariances from the data, and leaves gross rows to a noise component.
 *
 * <pre>{@code
 * RobustMixtureModel model = new AdaptiveMixture().setKCandidates(1, 2, 3, 4, 5).fit(data);
 * System.out.println(String.join("; ", model.summary().choices()));
 * }</pre>
 */
@DefaultSerializer(Sealed.ForKryo.class)
public final class AdaptiveMixture extends MixtureEstimator<AdaptiveMixture> {
  private static final long serialVersionUID = 1L;

  /** For each row, that heavy tails must gain: a little noise near Gaussian clusters gains less. */
  private static final double LEAST_GAIN = 0.003;

  public AdaptiveMixture() {
    this(Identifiable.randomUID("AdaptiveMixture"));
  }

  public AdaptiveMixture(String uid) {
    super(uid, false, Search.STARTS);
    setDefault(family(), "auto");
    setDefault(degreesOfFreedom(), 0.0);
    setDefault(covariance(), "auto");
    setDefault(transformation(), "auto");
    setDefault(noise(), true);
    setDefault(flagBrokenRelations(), true);
  }

  /** The clusters' law: "auto" (default), "gaussian" or "student". */
  public Param<String> family() {
    return Declare.choice(this, "family", "the law of the clusters", "auto", "gaussian", "student");
  }

  /** Of Student clusters: above 2, or 0, the default, to estimate them. */
  public DoubleParam degreesOfFreedom() {
    return Declare.number(
        this,
        "degreesOfFreedom",
        "degrees of freedom of Student clusters",
        "above 2, or 0 to estimate them",
        value -> {
          if (value != 0) {
            Student.checkFreedom(value);
          }
          return true;
        });
  }

  /**
   * "auto" (default), which blends the forms as far as the rows require, or one of them by name.
   */
  public Param<String> covariance() {
    return Declare.choice(
        this,
        "covariance",
        "form of the covariances",
        "auto",
        "full",
        "shared",
        "proportional",
        "diagonal",
        "sharedDiagonal",
        "spherical",
        "sharedSpherical");
  }

  /** "auto" (default) learns a transformation of each column; "none" does not. */
  public Param<String> transformation() {
    return Declare.choice(
        this, "transformation", "whether skewed columns are transformed", "auto", "none");
  }

  /** Whether a noise component takes the rows that belong to no cluster; true by default. */
  public BooleanParam noise() {
    return new BooleanParam(
        this, "noise", "leave the rows that belong to no cluster to a noise component");
  }

  public String getFamily() {
    return getOrDefault(family());
  }

  public double getDegreesOfFreedom() {
    return (Double) getOrDefault(degreesOfFreedom());
  }

  public String getCovariance() {
    return getOrDefault(covariance());
  }

  public String getTransformation() {
    return getOrDefault(transformation());
  }

  public boolean getNoise() {
    return (Boolean) getOrDefault(noise());
  }

  public AdaptiveMixture setFamily(String value) {
    return assign(family(), value);
  }

  public AdaptiveMixture setDegreesOfFreedom(double value) {
    return assign(degreesOfFreedom(), value);
  }

  public AdaptiveMixture setCovariance(String value) {
    return assign(covariance(), value);
  }

  public AdaptiveMixture setTransformation(String value) {
    return assign(transformation(), value);
  }

  public AdaptiveMixture setNoise(boolean value) {
    return assign(noise(), value);
  }

  /** Degrees of freedom that are given make the clusters Student. */
  private Freedom freedom() {
    Optional<Double> degrees = Optional.of(getDegreesOfFreedom()).filter(value -> value > 0);
    if (degrees.isPresent() && getFamily().equals("gaussian")) {
      throw new BadInputException(
          "degreesOfFreedom is %s, but family is gaussian. Set one of them only.", degrees.get());
    }
    return new Freedom(
        Optional.of(getCovariance())
            .filter(name -> !name.equals("auto"))
            .map(name -> Declare.constant(NamedForm.class, name)),
        getFamily().equals("auto") && degrees.isEmpty()
            ? Optional.empty()
            : Optional.of(!getFamily().equals("gaussian")),
        degrees,
        getNoise(),
        LEAST_GAIN);
  }

  @Override
  Method method() {
    return new AdaptiveMethod(freedom());
  }

  @Override
  Search search() {
    return new AdaptiveSearch(freedom(), getTransformation().equals("auto"));
  }

  @Override
  String methodName() {
    return "adaptive";
  }

  public static MLReader<AdaptiveMixture> read() {
    return StageReader.ofParams(AdaptiveMixture.class, AdaptiveMixture::new);
  }

  public static AdaptiveMixture load(String path) {
    return read().load(path);
  }
}
