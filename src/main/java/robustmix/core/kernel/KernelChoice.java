package robustmix.core.kernel;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Picks the vector kernels where they are available and fast, and logs the choice. */
final class KernelChoice {
  /** A system property: "scalar", or a vector width in bits. By default, the widest. */
  static final String PROPERTY = "robustmix.kernels";

  private KernelChoice() {}

  static Kernels choose() {
    String obstacle = obstacle();
    Kernels kernels = obstacle.isEmpty() ? new VectorKernels() : new ScalarKernels();
    try {
      Logger log = LoggerFactory.getLogger(Kernels.class);
      if (obstacle.isEmpty()) {
        log.info("robustmix uses vector kernels of {} lanes", kernels.lanes());
      } else {
        log.warn("robustmix uses scalar kernels: {}", obstacle);
      }
    } catch (NoClassDefFoundError withoutSpark) {
      // A program that only scores rows needs no logger, nor advice on Spark's options.
    }
    return kernels;
  }

  private static String obstacle() {
    if ("scalar".equals(System.getProperty(PROPERTY))) {
      return PROPERTY + " asks for them";
    }
    if (ClassLoader.getSystemResource("jdk/incubator/vector/DoubleVector.class") == null) {
      return "for faster ones, add --add-modules=jdk.incubator.vector to"
          + " spark.driver.extraJavaOptions and spark.executor.extraJavaOptions";
    }
    try {
      HotSpotDiagnosticMXBean vm =
          ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
      if (!vm.getVMOption("UseFMA").getValue().equals("true")) {
        return "this processor has no fused multiply-add";
      }
      return vm.getVMOption("TieredStopAtLevel").getValue().equals("4")
          ? ""
          : "the optimising compiler is switched off";
    } catch (RuntimeException | LinkageError notHotSpot) {
      return "this JVM is not HotSpot";
    }
  }
}
