package robustmix.core.formula;

/** What makes one value of a group's cells. The last two take conditions. */
public enum Reduction {
  SUM,
  SUM_OF_SQUARES,
  MAX,
  MIN,
  ANY,
  ALL
}
