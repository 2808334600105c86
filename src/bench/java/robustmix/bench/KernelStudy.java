package robustmix.bench;

import static robustmix.bench.Markdown.fixed;

import java.util.Collection;
import java.util.concurrent.Callable;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
import picocli.CommandLine.Command;
import robustmix.core.kernel.KernelBenchmark;

/** The kernels under JMH, as a share of the measured peak. */
@Command(name = "kernels", description = "Time the kernels with JMH, against the peak FMA rate.")
final class KernelStudy implements Callable<Integer> {
  @Override
  public Integer call() throws RunnerException {
    Collection<RunResult> results =
        new Runner(
                new OptionsBuilder()
                    .include(KernelBenchmark.class.getName())
                    .forks(1)
                    .verbosity(VerboseMode.SILENT)
                    .warmupIterations(3)
                    .warmupTime(TimeValue.milliseconds(500))
                    .measurementIterations(5)
                    .measurementTime(TimeValue.milliseconds(500))
                    .build())
            .run();
    double peak =
        results.stream()
            .filter(each -> name(each).equals("peak"))
            .mapToDouble(KernelStudy::rate)
            .max()
            .orElseThrow();
    Markdown.table(
        "Kernels on one core, whose measured peak is " + fixed(peak, 1) + " billion FMAs a second",
        "Kernel",
        "Features",
        "Billion FMAs a second",
        "Share of the peak");
    results.stream()
        .filter(each -> !name(each).equals("peak"))
        .forEach(
            each ->
                Markdown.row(
                    name(each),
                    dimension(each),
                    fixed(rate(each), 1),
                    fixed(100 * rate(each) / peak, 0) + "%"));
    return 0;
  }

  private static String name(RunResult result) {
    return result.getPrimaryResult().getLabel();
  }

  private static int dimension(RunResult result) {
    return Integer.parseInt(result.getParams().getParam("dimension"));
  }

  private static double rate(RunResult result) {
    return result.getPrimaryResult().getStatistics().getPercentile(50)
        * KernelBenchmark.operations(name(result), dimension(result))
        / 1e9;
  }
}
