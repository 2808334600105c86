package robustmix.io;

import java.util.List;
import java.util.Set;

/**
 * Where the table is in a text file.
 *
 * @param headers empty if the file has none
 * @param width 0 if the file has no rows
 * @param categories the columns that the file declares to hold no measurements
 */
record Layout(
    Dialect dialect,
    List<String> headers,
    int width,
    Set<Integer> categories,
    List<String> warnings,
    List<String> notes) {}
