package robustmix;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final List<String> LAYERS =
      List.of(
          "cli",
          "cli.io",
          "ml",
          "spark.values",
          "explain.report",
          "simulate",
          "spark",
          "explain.describe",
          "explain.drift",
          "export",
          "serve",
          "fit.stored",
          "fit.update",
          "fit",
          "search.union",
          "search.grow",
          "search",
          "method",
          "method.em",
          "method.start",
          "model.mixture",
          "model.feature",
          "model.shape",
          "core.rows",
          "core.category",
          "core.kernel",
          "core.formula",
          "core.math",
          "core.threads",
          "error");

  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(location -> !location.contains("/test-classes/"))
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_JARS)
          .importPackages("robustmix");

  /** A package belongs to the layer of the longest name that it starts with. */
  private static DescribedPredicate<JavaClass> in(List<String> layers) {
    return DescribedPredicate.describe(
        "in " + layers,
        each ->
            LAYERS.stream()
                .filter(
                    layer -> (each.getPackageName() + ".").startsWith("robustmix." + layer + "."))
                .max(Comparator.comparingInt(String::length))
                .filter(layers::contains)
                .isPresent());
  }

  @Test
  void importsPointDownOnly() {
    for (int i = 1; i < LAYERS.size(); i++) {
      noClasses()
          .that(in(LAYERS.subList(i, i + 1)))
          .should()
          .dependOnClassesThat(in(LAYERS.subList(0, i)))
          .check(CLASSES);
    }
    assertThat(CLASSES)
        .filteredOn(each -> !each.getSimpleName().equals("package-info"))
        .allMatch(in(LAYERS));
  }

  @Test
  void nothingBelowTheSparkLayerImportsSpark() {
    noClasses()
        .that(in(LAYERS.subList(LAYERS.indexOf("export"), LAYERS.size())))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache.spark..", "org.apache.hadoop..")
        .check(CLASSES);
  }

  @Test
  void onlyTheWriterOfOnnxNeedsItsSchema() {
    noClasses()
        .that()
        .resideOutsideOfPackage("robustmix.export.onnx")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("ai.onnx..", "com.google.protobuf..")
        .check(CLASSES);
  }

  @Test
  void lapackAndBreezeStayBehindOneClassEach() {
    noClasses()
        .that()
        .doNotHaveSimpleName("Eigen")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("dev.ludovic..")
        .check(CLASSES);
    noClasses()
        .that()
        .doNotHaveSimpleName("Assignment")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("breeze..")
        .check(CLASSES);
    // Its matrices take a third of a second to load.
    noClasses().should().dependOnClassesThat().resideInAPackage("breeze.linalg..").check(CLASSES);
  }
}
