package robustmix;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final List<String> LAYERS =
      List.of(
          "cli",
          "io",
          "ml",
          "model",
          "report",
          "simulate",
          "spark",
          "drift",
          "update",
          "fit",
          "union",
          "grow",
          "select",
          "method",
          "em",
          "start",
          "mixture",
          "feature",
          "shape",
          "rows",
          "category",
          "kernel",
          "math",
          "threads",
          "error");

  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(location -> !location.contains("/test-classes/"))
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_JARS)
          .importPackages("robustmix");

  private static String[] packages(List<String> layers) {
    return layers.stream().map(layer -> "robustmix." + layer + "..").toArray(String[]::new);
  }

  @Test
  void importsPointDownOnly() {
    for (int i = 1; i < LAYERS.size(); i++) {
      noClasses()
          .that()
          .resideInAnyPackage(packages(LAYERS.subList(i, i + 1)))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(packages(LAYERS.subList(0, i)))
          .check(CLASSES);
    }
    noClasses().should().resideOutsideOfPackages(packages(LAYERS)).check(CLASSES);
  }

  @Test
  void nothingBelowTheSparkLayerImportsSpark() {
    noClasses()
        .that()
        .resideInAnyPackage(packages(LAYERS.subList(LAYERS.indexOf("fit"), LAYERS.size())))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache.spark..", "org.apache.hadoop..")
        .check(CLASSES);
  }

  @Test
  void lapackStaysBehindOneClass() {
    noClasses()
        .that()
        .doNotHaveSimpleName("Eigen")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("breeze..", "dev.ludovic..")
        .check(CLASSES);
  }
}
