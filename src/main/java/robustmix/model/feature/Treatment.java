package robustmix.model.feature;

import java.io.Serializable;

/**
 * How a model takes its numeric columns, beyond their transformations.
 *
 * @param skipsGrossCells whether a row with a gross cell goes to the cluster that its other cells
 *     show; a model of a format before 11 does not
 */
public record Treatment(Binning binning, Dates dates, boolean skipsGrossCells)
    implements Serializable {
  public static final Treatment PLAIN = new Treatment(Binning.NONE, Dates.NONE, false);
}
