package robustmix.explain.report;

import java.io.Serializable;
import java.util.List;
import robustmix.fit.Fit;
import robustmix.search.TrimmingCurves;

/** How a fit went. */
public record History(Fit fit, List<TrimmingCurves.Entry> curves, List<String> warnings)
    implements Serializable {}
