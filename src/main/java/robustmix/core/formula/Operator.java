package robustmix.core.formula;

/** What is done cell by cell. Comparisons give conditions, and the last four take them. */
public enum Operator {
  PLUS,
  MINUS,
  TIMES,
  OVER,
  POWER,
  LEAST,
  GREATEST,
  ABS,
  LOG,
  EXP,
  ROOT,
  FLOOR,
  LESS,
  AT_MOST,
  EQUAL,
  AND,
  OR,
  NOT,
  /** A condition, the value where it holds, and the value elsewhere. */
  WHEN
}
