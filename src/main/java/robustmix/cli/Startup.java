package robustmix.cli;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Prints the JVM options for one command, a line each. Both launchers run it first, so it uses
 * nothing but the JDK. Its arguments are the folder conf, the class path, and then the command's
 * own.
 */
public final class Startup {
  /** A system property: load the Vector API's module once the JVM runs, which prints no warning. */
  static final String LATE_MODULE = "robustmix.loadVectorModule";

  static final String VECTOR_MODULE = "jdk.incubator.vector";
  static final String MODULES = "jdk.internal.module.Modules";

  /**
   * Up to this size a file is done before the optimising compiler would have earned the core that
   * it takes.
   */
  private static final long SMALL_BYTES = 100_000;

  /** Flags that can make a long fit of a small file. */
  private static final List<String> LONG =
      List.of("--num-starts", "--max-iter", "--tol", "--master", "--trim-candidates");

  private Startup() {}

  public static void main(String[] arguments) throws IOException {
    List<String> command = List.of(arguments).subList(2, arguments.length);
    options(Path.of(arguments[0]), arguments[1], command, System.getenv())
        .forEach(System.out::println);
  }

  static List<String> options(
      Path conf, String classPath, List<String> command, Map<String, String> environment)
      throws IOException {
    List<String> options = new ArrayList<>();
    boolean late = canLoadModules();
    for (String line : Files.readAllLines(conf.resolve("jvm.options"))) {
      if (!line.isBlank()
          && !line.startsWith("#")
          && !(late && line.equals("--add-modules=" + VECTOR_MODULE))) {
        options.add(line.strip());
      }
    }
    options.add("-XX:MaxRAMPercentage=50");
    if (isBrief(command)) {
      options.add("-XX:TieredStopAtLevel=1");
      options.addAll(namesCollector(environment) ? List.of() : List.of("-XX:+UseSerialGC"));
    } else if (late) {
      options.add("--add-exports=java.base/jdk.internal.module=ALL-UNNAMED");
      options.add("-D" + LATE_MODULE + "=true");
    }
    options.addAll(ClassArchive.options(classPath, command, environment));
    return options;
  }

  /** The JVM refuses two. */
  private static boolean namesCollector(Map<String, String> environment) {
    return ClassArchive.usersOptions(environment).matches("(?s).*(GC|@|Flags).*");
  }

  private static boolean canLoadModules() {
    try {
      return Class.forName(MODULES).getMethod("loadModule", String.class).getReturnType()
          == Module.class;
    } catch (ReflectiveOperationException absent) {
      return false;
    }
  }

  /**
   * Whether the input is a small local text file, and follows the command's name as it usually
   * does.
   */
  private static boolean isBrief(List<String> command) {
    int input =
        Map.of("segment", 1, "fit", 1, "describe", 2, "predict", 2)
            .getOrDefault(command.stream().findFirst().orElse(""), command.size());
    for (String argument : command) {
      if (LONG.contains(argument.split("=", -1)[0]) || argument.matches(".*\\d\\.\\.\\d\\d+")) {
        return false;
      }
    }
    if (input >= command.size()
        || !command.get(input).matches("(?i).*\\.(csv|tsv|txt|json|arff)")) {
      return false;
    }
    File file = new File(command.get(input));
    return file.isFile() && file.length() <= SMALL_BYTES;
  }
}
