package robustmix.ml.saving;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import robustmix.error.BadInputException;
import robustmix.ml.PerGroupModel;
import robustmix.ml.RobustMixtureModel;
import robustmix.spark.groups.GroupTable;
import robustmix.spark.groups.Keys;

/**
 * A saved {@link PerGroupModel} has the model of all rows, and the table of the groups in Parquet.
 */
public final class GroupFormat {
  private static final String FALLBACK = "fallback";
  private static final String GROUPS = "groups";

  private GroupFormat() {}

  static void write(PerGroupModel model, ObjectNode metadata, Path folder, SparkSession spark)
      throws IOException {
    GroupTable table = model.table();
    metadata
        .put("numGroups", table.groups())
        .set("keys", StageWriter.JSON.readTree(table.keys().schema().json()));
    model.fallbackModel().write().session(spark).saveImpl(new Path(folder, FALLBACK).toString());
    table.save(new Path(folder, GROUPS).toString());
  }

  public static RobustMixtureModel fallback(Path folder, SparkSession spark) {
    return RobustMixtureModel.read().session(spark).load(new Path(folder, FALLBACK).toString());
  }

  public static GroupTable table(
      JsonNode metadata, Path folder, SparkSession spark, StructType values) {
    Keys keys = new Keys((StructType) DataType.fromJson(metadata.required("keys").toString()));
    GroupTable table = GroupTable.load(spark, new Path(folder, GROUPS).toString(), keys, values);
    long groups = metadata.required("numGroups").asLong();
    if (table.groups() != groups) {
      throw new BadInputException(
          "it is truncated: it holds %d of %d groups.", table.groups(), groups);
    }
    return table;
  }
}
