package robustmix.explain.report;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import robustmix.core.threads.Cancellation;
import robustmix.explain.describe.DescriptionValues;
import robustmix.explain.describe.SqlColumn;

/**
 * A model with what it makes of some rows.
 *
 * @param identifier the column by which the user knows the rows
 */
public record ReportData(
    Subject subject, Digest digest, DescriptionValues description, Optional<String> identifier) {
  /**
   * Works out the description.
   *
   * @param identifiers the columns whose cells the digest kept
   * @param certain whether the user named the first of them, which then identifies the rows in any
   *     case
   */
  public static ReportData of(
      Subject subject,
      Digest digest,
      List<SqlColumn> columns,
      List<String> identifiers,
      boolean certain) {
    OptionalInt chosen =
        certain ? OptionalInt.of(0) : Identifiers.chosen(digest, identifiers.size());
    return new ReportData(
        subject,
        digest,
        Cancellation.onAllCores(
            () ->
                new DescriptionValues(
                    subject.model(),
                    subject.scorer(),
                    subject.names(),
                    columns,
                    digest.tabulation,
                    chosen)),
        chosen.stream().mapToObj(identifiers::get).findAny());
  }
}
