package robustmix.spark;

import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.attribute.NominalAttribute;
import org.apache.spark.ml.attribute.NumericAttribute;
import org.apache.spark.sql.types.Metadata;
import robustmix.core.category.Category;
import robustmix.core.category.Cells;

/** The ML attributes of a result that has a value for each feature. */
public final class Attributes {
  /** Labels are listed for every number up to the greatest code, so that must be modest. */
  private static final int MOST_LABELS = 1 << 16;

  private Attributes() {}

  /** With {@code coded}, the values of the categorical features are their codes. */
  public static Metadata of(String column, Features features, boolean coded) {
    boolean named = !features.names().isEmpty();
    int width = named ? features.names().size() : coded ? features.categories().width(0) : 0;
    if (width == 0) {
      return Metadata.empty();
    }
    Attribute[] slots = new Attribute[width];
    for (int f = 0; f < width; f++) {
      Attribute slot =
          features
              .categories()
              .at(f)
              .filter(any -> coded)
              .map(each -> nominal(each, features.source(each.position()).labels()))
              .orElse(NumericAttribute.defaultAttr());
      slots[f] = named ? slot.withName(features.name(f)) : slot;
    }
    return new AttributeGroup(column, slots).toMetadata();
  }

  /** A number that is no level's code keeps the label that the input gave it. */
  private static Attribute nominal(Category category, List<String> given) {
    double[] codes = category.codes().toArray();
    if (codes.length == 0
        || DoubleStream.of(codes).anyMatch(c -> c != Math.rint(c) || c < 0 || c >= MOST_LABELS)) {
      return NominalAttribute.defaultAttr();
    }
    return NominalAttribute.defaultAttr()
        .withValues(
            IntStream.range(0, Math.max(given.size(), (int) category.codes().max() + 1))
                .mapToObj(
                    code ->
                        category
                            .levelOf(code)
                            .orElse(
                                code < given.size() && !category.levels().contains(given.get(code))
                                    ? given.get(code)
                                    : Cells.nameOf(code)))
                .toArray(String[]::new));
  }
}
