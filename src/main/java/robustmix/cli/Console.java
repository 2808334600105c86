package robustmix.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Timer;
import java.util.TimerTask;
import org.apache.spark.SparkStatusTracker;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Results go to standard output; progress, notes and warnings to standard error. */
final class Console implements AutoCloseable {
  /** A system property by which the launchers say that standard error is a terminal. */
  static final String TERMINAL = "robustmix.terminal";

  /** Iterations can take a millisecond, so at most one a second gets a line. */
  private static final long PAUSE_NANOS = 1_000_000_000L;

  private static final long REDRAW_MILLIS = 250;

  @Spec(Spec.Target.MIXEE)
  CommandSpec command;

  @Option(names = "--json", description = "Print only the summary, as JSON.")
  boolean json;

  @Option(names = "--quiet", description = "Print no progress.")
  boolean quiet;

  private final List<String> warnings = new ArrayList<>();
  private long lastProgress = System.nanoTime();
  private @Nullable ProgressBar bar;
  private @Nullable Timer timer;

  /** A column's name must not be able to steer the terminal. */
  static String plain(String text) {
    return text.replaceAll("\\p{Cc}", " ");
  }

  /** On a terminal, shows the bar until the console is closed. */
  Console open() {
    if (!quiet && Boolean.getBoolean(TERMINAL)) {
      long start = System.nanoTime();
      ProgressBar own =
          new ProgressBar(command.commandLine().getErr(), () -> (System.nanoTime() - start) / 1e9);
      bar = own;
      timer = new Timer("robustmix progress", true);
      timer.schedule(
          new TimerTask() {
            @Override
            public void run() {
              own.draw();
            }
          },
          REDRAW_MILLIS,
          REDRAW_MILLIS);
    }
    return this;
  }

  @Override
  public void close() {
    if (bar != null && timer != null) {
      timer.cancel();
      bar.finish();
    }
  }

  void note(String text) {
    if (!quiet) {
      println(plain(text));
    }
  }

  /** A line where there is no bar. */
  void step(String stage) {
    if (bar == null) {
      note("  " + stage);
    }
  }

  /** A stage that is one pass, and takes the command from one share of its time to another. */
  void pass(String stage, SparkSession spark, double from, double to) {
    if (bar != null) {
      SparkStatusTracker tracker = spark.sparkContext().statusTracker();
      bar.show(stage, () -> from + (to - from) * shareOfTasks(tracker));
    }
  }

  private static double shareOfTasks(SparkStatusTracker tracker) {
    return Arrays.stream(tracker.getActiveStageIds())
        .mapToObj(tracker::getStageInfo)
        .filter(stage -> stage.isDefined())
        .mapToDouble(
            stage -> (double) stage.get().numCompletedTasks() / Math.max(1, stage.get().numTasks()))
        .min()
        .orElse(0);
  }

  /** A stage of the fit, which starts at this share of the command's time. */
  void progress(String stage, double share) {
    if (bar != null) {
      bar.show(stage, () -> share);
    } else if (stage.contains("searching") || System.nanoTime() - lastProgress > PAUSE_NANOS) {
      lastProgress = System.nanoTime();
      note("  " + stage);
    }
  }

  void warn(List<String> texts) {
    warnings.addAll(texts);
    texts.forEach(text -> println("warning: " + plain(text)));
  }

  private void println(String line) {
    if (bar == null) {
      command.commandLine().getErr().println(line);
    } else {
      bar.println(line);
    }
  }

  /** All so far, for the summary and the report. */
  List<String> warnings() {
    return List.copyOf(warnings);
  }

  /** What a command does. */
  interface Work {
    Result run() throws IOException;
  }

  /** What a command found. */
  interface Result {
    String json();

    String text();
  }

  /** Shows the work's progress, and then its result. Returns the exit status. */
  int show(Work work) throws IOException {
    Result summary;
    try (Console open = open()) {
      summary = work.run();
    }
    command.commandLine().getOut().println(json ? summary.json() : summary.text());
    return 0;
  }
}
