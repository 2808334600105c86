package robustmix.model.feature;

import java.io.Serializable;
import robustmix.core.math.Dispersion;
import robustmix.core.math.Point;

/** A cluster in all the user's columns and their units. Its covariance may be singular. */
public record UserCluster(double weight, Point mean, Dispersion covariance)
    implements Serializable {}
