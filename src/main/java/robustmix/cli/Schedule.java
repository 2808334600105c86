package robustmix.cli;

/** Where each stage of a fit lies in the command's time, as it does on millions of rows of text. */
final class Schedule {
  private static final double READ = 0.4;
  private static final double CACHED = 0.55;
  private static final double SEARCHED = 0.75;

  /** Writing the results takes this share of a command that does, and describing them this. */
  private static final double WRITING = 0.4;

  private static final double DESCRIBING = 0.25;

  /** Where the test of the clusters' stability starts, in a command that has one. */
  static final double JUDGING = 0.9;

  /** Each iteration is taken to leave this part of the rest. */
  private static final double LEFT = 0.8;

  private final int candidates;
  private final double fitted;
  private int searched;
  private int steps;

  Schedule(int candidates, boolean writes) {
    this.candidates = Math.max(1, candidates);
    this.fitted = 1 - (writes ? WRITING : DESCRIBING);
  }

  double read() {
    return READ * fitted;
  }

  double cached() {
    return CACHED * fitted;
  }

  double fitted() {
    return fitted;
  }

  /** Where the fit's next stage starts. A larger k takes longer to search. */
  double next(String stage) {
    return fitted
        * (stage.contains("searching")
            ? CACHED
                + (SEARCHED - CACHED) * Math.pow(Math.min(1, (double) searched++ / candidates), 2)
            : 1 - (1 - SEARCHED) * Math.pow(LEFT, steps++));
  }
}
