package robustmix.bench;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;

/** Every table of docs/performance.md, each in a JVM with the settings that it is about. */
@Command(name = "performance", description = "Print the tables of docs/performance.md.")
final class PerformanceStudy implements Callable<Integer> {
  @Override
  public Integer call() throws IOException, InterruptedException {
    return run(List.of(), "speed")
        | run(List.of(), "scale")
        | run(List.of("-Xmx1g"), "scale", "--rows=11000000")
        | run(List.of(), "kernels")
        | run(
            List.of(),
            "speed",
            "--only=iteration",
            "--rounds=3",
            "--shapes=1000000x16x8x1",
            "--default-only")
        | run(List.of("-Drobustmix.kernels=scalar"), "speed", "--only=iteration", "--rounds=3");
  }

  private static int run(List<String> options, String... arguments)
      throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(
            List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
    command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
    command.addAll(options);
    command.addAll(
        List.of("-cp", System.getProperty("java.class.path"), Benchmark.class.getName()));
    command.addAll(List.of(arguments));
    return new ProcessBuilder(command).inheritIO().start().waitFor();
  }
}
