package robustmix.cli.io.text;

import java.util.List;

/**
 * The top of a text table.
 *
 * @param names empty if there is no header
 * @param titles the number of records above the header that are not part of the table
 * @param unitsLine the last line of units below the header, or 0
 * @param rivalLine a line above the header that looks as much like one, or 0
 */
record Header(
    List<String> names, int titles, int linesBeforeData, long unitsLine, long rivalLine) {}
