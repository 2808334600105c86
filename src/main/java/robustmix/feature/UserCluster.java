package robustmix.feature;

import java.io.Serializable;
import robustmix.math.Point;
import robustmix.math.Symmetric;

/** A cluster in all the user's columns and their units. Its covariance may be singular. */
public record UserCluster(double weight, Point mean, Symmetric covariance)
    implements Serializable {}
