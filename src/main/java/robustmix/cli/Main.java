package robustmix.cli;

import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.logging.LogManager;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import robustmix.error.BadInputException;

/** The command line. It exits with 0, with 2 for wrong usage or input, and with 1 otherwise. */
@Command(
    name = "robustmix",
    description = "Robust model-based clustering on Apache Spark.",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpWidth = 100,
    versionProvider = Main.Version.class,
    subcommands = {
      SegmentCommand.class,
      FitCommand.class,
      DescribeCommand.class,
      PredictCommand.class,
      UpdateCommand.class,
      ExportCommand.class,
      SimulateCommand.class
    })
public final class Main {
  private static final int BAD_INPUT = 2;
  private static final int FAILURE = 1;

  private Main() {}

  public static void main(String[] arguments) {
    loadVectorModule();
    LogManager.getLogManager().reset(); // Spark's BLAS and LAPACK greet through it.
    int status =
        run(
            arguments,
            new PrintWriter(System.out, true, StandardCharsets.UTF_8),
            new PrintWriter(System.err, true, StandardCharsets.UTF_8));
    boolean ran = SparkSession.getDefaultSession().isDefined();
    if (ran) {
      SparkSession.getDefaultSession().get().stop();
    }
    if (status != 0) { // On YARN an explicit exit, even with 0, counts as a failure.
      System.exit(status);
    }
    if (ran) {
      boolean quiet = List.of(arguments).contains("--quiet");
      ClassArchive.saveIfAsked(
          () -> System.err.print(quiet ? "" : "Preparing a faster start for the next time.\n"));
    }
  }

  /** See {@link Startup#LATE_MODULE}. */
  private static void loadVectorModule() {
    if (Boolean.getBoolean(Startup.LATE_MODULE)) {
      try {
        Class.forName(Startup.MODULES)
            .getMethod("loadModule", String.class)
            .invoke(null, Startup.VECTOR_MODULE);
      } catch (ReflectiveOperationException e) {
        System.err.println("warning: This Java has no Vector API, so fits are slower.");
      }
    }
  }

  static int run(String[] arguments, PrintWriter out, PrintWriter err) {
    return new CommandLine(new Main())
        .setOut(out)
        .setErr(err)
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setParameterExceptionHandler(Main::wrongUsage)
        .setExecutionExceptionHandler((failure, command, parsed) -> failed(failure, err))
        .execute(arguments);
  }

  private static int wrongUsage(ParameterException mistake, String[] arguments) {
    CommandLine command = mistake.getCommandLine();
    String reason =
        BadInputException.behind(mistake)
            .map(BadInputException::getMessage)
            .orElse(mistake.getMessage() + ".");
    command
        .getErr()
        .println(
            "error: "
                + Console.plain(reason)
                + " See '"
                + command.getCommandSpec().qualifiedName()
                + " --help'.");
    return BAD_INPUT;
  }

  private static int failed(Exception failure, PrintWriter err) {
    Optional<BadInputException> bad = BadInputException.behind(failure);
    String first = failure.toString().lines().findFirst().orElse("");
    err.println(
        "error: "
            + Console.plain(
                bad.map(BadInputException::getMessage)
                    .orElse(first + " (set ROBUSTMIX_LOG=warn for details)")));
    if (System.getenv("ROBUSTMIX_LOG") != null) {
      failure.printStackTrace(err);
    }
    return bad.isPresent() ? BAD_INPUT : FAILURE;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"robustmix " + Main.class.getPackage().getImplementationVersion()};
    }
  }
}
