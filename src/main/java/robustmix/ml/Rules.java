package robustmix.ml;

import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import robustmix.explain.describe.RuleSet;

/** A small decision tree that imitates a model's clusters, from {@link Description#rules}. */
public final class Rules {
  private static final StructType LEAVES =
      StructType.fromDDL("cluster int, rule string, share double, precision double");

  private final RuleSet rules;
  private final SparkSession spark;

  Rules(RuleSet rules, SparkSession spark) {
    this.rules = rules;
    this.spark = spark;
  }

  /**
   * One row for each leaf: its {@code cluster}, its {@code rule} in words, the {@code share} of the
   * rows that meet it, and the {@code precision} with which they are in that cluster.
   */
  public Dataset<Row> leaves() {
    return spark.createDataFrame(
        rules.byCluster().stream()
            .map(
                each ->
                    RowFactory.create(each.cluster(), each.rule(), each.share(), each.precision()))
            .toList(),
        LEAVES);
  }

  /** One {@code CASE} expression for Spark, which gives each row a cluster. */
  public String sql() {
    return toSql("spark");
  }

  /** The same for "spark" or "duckdb". */
  public String toSql(String dialect) {
    return rules.sql().in(dialect);
  }

  /** The share of the rows that they give their {@code prediction}, by cross-validation. */
  public double agreement() {
    return rules.agreement();
  }

  /** In words, a line for each leaf. */
  @Override
  public String toString() {
    return String.join("\n", rules.lines());
  }
}
