package robustmix.cli;

import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import javax.management.JMException;
import javax.management.ObjectName;

/**
 * The JVM's archive of the classes that a command loads, which halves the time that Spark takes to
 * start. The first command that succeeds writes it to the user's cache. Its name holds the state of
 * the JDK and of every jar, so a rebuild or another JDK gets a new one. Without a cache, commands
 * just start slower.
 */
final class ClassArchive {
  /** A system property: where to write the archive. */
  private static final String TARGET = "robustmix.archive";

  /** An archive has some 100 MB, so those of installations that are gone must go too. */
  private static final Duration KEPT = Duration.ofDays(30);

  private ClassArchive() {}

  /** To use an archive, or to record one. */
  static List<String> options(
      String classPath, List<String> command, Map<String, String> environment) {
    String extra = usersOptions(environment);
    String home = System.getProperty("java.home");
    // Asked to record without its own archive to build on, the JVM would refuse to start.
    boolean able =
        System.getProperty("java.vm.info", "").contains("sharing")
            && new File(home, "lib/server/classes_nocoops.jsa").isFile();
    StringBuilder state = new StringBuilder(System.getProperty("java.vm.version"));
    for (String option : extra.strip().split("\\s+", -1)) {
      able &= option.isEmpty() || option.startsWith("-D") || option.startsWith("-Xm");
    }
    if (!able
        || command.isEmpty()
        || !List.of("segment", "fit", "describe", "predict").contains(command.get(0))) {
      return List.of();
    }
    for (String entry : classPath.split(File.pathSeparator, -1)) {
      File file = new File(entry.replaceFirst("\\*$", ""));
      state.append(' ').append(file.length()).append(' ').append(file.lastModified());
    }
    String cache = environment.getOrDefault("XDG_CACHE_HOME", "");
    File folder =
        new File(
            cache.isEmpty()
                ? environment.getOrDefault("HOME", System.getProperty("user.home")) + "/.cache"
                : cache,
            "robustmix");
    String name =
        digest(home + classPath + hasWidePointers(extra)) + "-" + digest(state.toString());
    // A command that writes its results loads the classes of one that does not, and many more.
    File whole = new File(folder, name + "-whole.jsa");
    boolean writes =
        command.stream().anyMatch(argument -> argument.split("=", -1)[0].equals("--output"));
    File archive = writes || whole.isFile() ? whole : new File(folder, name + "-part.jsa");
    if (archive.isFile()) {
      return List.of("-XX:SharedArchiveFile=" + archive, "-Xlog:disable");
    }
    boolean writable =
        folder.isAbsolute() && (folder.mkdirs() || folder.canWrite()) && folder.isDirectory();
    return writable && !archive.getPath().contains(File.pathSeparator)
        ? List.of("-XX:+RecordDynamicDumpInfo", "-D" + TARGET + "=" + archive, "-Xlog:disable")
        : List.of();
  }

  /**
   * All that an archive knows of the heap: from 32 GB on, the JVM's pointers are not compressed.
   */
  private static boolean hasWidePointers(String options) {
    // The launchers ask for half of the memory, and this JVM has the usual quarter.
    double heap = 2.0 * Runtime.getRuntime().maxMemory();
    for (Matcher size = Pattern.compile("-Xmx(\\d+)([kKmMgGtT]?)").matcher(options);
        size.find(); ) {
      heap =
          Double.parseDouble(size.group(1))
              * Math.pow(1024, " kmgt".indexOf(size.group(2).toLowerCase(Locale.ROOT)));
    }
    return heap >= 0x1p35;
  }

  /** In the order in which the JVM takes them. */
  static String usersOptions(Map<String, String> environment) {
    return Stream.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "JAVA_OPTS", "_JAVA_OPTIONS")
        .map(name -> environment.getOrDefault(name, ""))
        .collect(Collectors.joining(" "));
  }

  private static String digest(String text) {
    CRC32 sum = new CRC32();
    sum.update(text.getBytes(StandardCharsets.UTF_8));
    return Long.toHexString(sum.getValue());
  }

  /** After a command has succeeded. A failure only costs the next command its speed. */
  static void saveIfAsked(Runnable announce) {
    if (System.getProperty(TARGET) == null) {
      return;
    }
    announce.run();
    File target = new File(System.getProperty(TARGET));
    File partial = new File(target + "." + ProcessHandle.current().pid());
    PrintStream out = System.out;
    System.setOut(
        new PrintStream(
            OutputStream.nullOutputStream(),
            false,
            StandardCharsets.UTF_8)); // The JDK reports there.
    try {
      linkLoadedClasses();
      diagnose("vmCds", "dynamic_dump", '"' + partial.getPath() + '"');
      Files.move(partial.toPath(), target.toPath(), StandardCopyOption.ATOMIC_MOVE);
      prune(target);
    } catch (JMException | IOException | RuntimeException e) {
      partial.delete();
    } finally {
      System.setOut(out);
    }
  }

  private static String diagnose(String command, String... arguments) throws JMException {
    return (String)
        ManagementFactory.getPlatformMBeanServer()
            .invoke(
                new ObjectName("com.sun.management:type=DiagnosticCommand"),
                command,
                new Object[] {arguments},
                new String[] {String[].class.getName()});
  }

  /**
   * Only linked classes are archived, and a third of Spark's are loaded just to verify others.
   * Reflection links them.
   */
  private static void linkLoadedClasses() throws JMException {
    Matcher names =
        Pattern.compile("--([\\w.$]+)/0x\\p{XDigit}+(?: \\(intf\\))?$", Pattern.MULTILINE)
            .matcher(diagnose("vmClassHierarchy"));
    names.results().map(name -> name.group(1)).toList().parallelStream()
        .forEach(ClassArchive::link);
  }

  @SuppressWarnings("ReturnValueIgnored")
  private static void link(String name) {
    try {
      Class.forName(name, false, ClassArchive.class.getClassLoader()).getDeclaredConstructors();
    } catch (ClassNotFoundException | LinkageError generatedOrIncomplete) {
      // It stays out of the archive.
    }
  }

  /** Removes this installation's earlier archives, and anyone's old ones. */
  private static void prune(File current) {
    String installation = current.getName().substring(0, current.getName().indexOf('-') + 1);
    for (File other :
        Objects.requireNonNullElse(
            current.getAbsoluteFile().getParentFile().listFiles(), new File[0])) {
      boolean old = current.lastModified() - other.lastModified() > KEPT.toMillis();
      if (!other.equals(current)
          && other.getName().contains(".jsa")
          && (old || other.getName().startsWith(installation))) {
        other.delete();
      }
    }
  }
}
