package robustmix.cli;

import picocli.CommandLine.Command;

/** A fit with what an ordinary table needs, and its description. */
@Command(
    name = "segment",
    description =
        "Find the segments of an ordinary table, with its text as categories, and describe them.")
final class SegmentCommand extends FitCommand {
  SegmentCommand() {
    estimatorOptions.method = EstimatorOptions.MethodName.ADAPTIVE;
  }

  @Override
  boolean segments() {
    return true;
  }
}
