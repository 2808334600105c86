package robustmix.cli.io;

/** What a column is, where the input says so. */
public enum Role {
  /** Declared to hold no measurements. */
  CATEGORY,
  /** From the names of partition folders. */
  FOLDER,
  /** ARFF's instance weights. */
  WEIGHT,
  /** Of objects, whose fields are columns too. */
  OBJECTS,
  /** One of those fields. They come last, and are not written again. */
  FIELD
}
