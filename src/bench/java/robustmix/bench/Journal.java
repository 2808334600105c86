package robustmix.bench;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import robustmix.ml.AdaptiveMixture;

/** The figures of a study so far, on disk, so that a run that was stopped goes on from there. */
final class Journal {
  /** Ends each line, so that one that was cut short is not taken for a figure. */
  private static final String END = "\t.";

  private final Path file;
  private final Map<String, Double> figures = new HashMap<>();

  /** Figures of other code or other settings are in another file. */
  Journal(String study, String settings) throws IOException {
    file = Path.of("target/journals", study + "-" + fingerprint(settings) + ".tsv");
    Files.createDirectories(file.getParent());
    Files.writeString(file, "\n", StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    Files.readAllLines(file).stream()
        .filter(line -> line.endsWith(END))
        .map(line -> line.split("\t", -1))
        .forEach(cells -> figures.put(cells[0], Double.valueOf(cells[1])));
  }

  private static String fingerprint(String settings) throws IOException {
    CRC32 sum = new CRC32();
    for (Class<?> each : new Class<?>[] {AdaptiveMixture.class, Journal.class}) {
      String classes = each.getProtectionDomain().getCodeSource().getLocation().toString();
      try (Stream<Path> files = Files.walk(Path.of(URI.create(classes)))) {
        for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
          sum.update(Files.readAllBytes(file));
        }
      }
    }
    return Long.toHexString(sum.getValue()) + "-" + Integer.toHexString(settings.hashCode());
  }

  double figure(String name, DoubleSupplier measure) {
    if (!figures.containsKey(name)) {
      figures.put(name, measure.getAsDouble());
      try {
        Files.writeString(
            file, name + "\t" + figures.get(name) + END + "\n", StandardOpenOption.APPEND);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return figures.get(name);
  }
}
