package robustmix.cli.io;

import java.util.List;
import java.util.Map;
import robustmix.cli.io.text.Dialect;

/**
 * Where the table is in a text file.
 *
 * @param headers empty if the file has none
 * @param width 0 if the file has no rows
 * @param roles by position, of the columns that have one
 */
public record Layout(
    Dialect dialect,
    List<String> headers,
    int width,
    Map<Integer, Role> roles,
    List<String> warnings,
    List<String> notes) {}
