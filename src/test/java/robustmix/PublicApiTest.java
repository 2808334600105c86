package robustmix;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.spark.annotation.Private;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;
import robustmix.cli.Main;

/** What has been released is listed in public-api.txt. Lines are added to it, and never removed. */
class PublicApiTest {
  private static final Path RELEASED = Path.of("src/test/resources/public-api.txt");

  @Test
  void everythingReleasedStillExistsAndEverythingPublicIsListed() throws Exception {
    Set<String> present = new TreeSet<>();
    for (String folder : List.of("ml", "serve", "simulate")) {
      for (String file :
          Path.of("src/main/java/robustmix", folder)
              .toFile()
              .list((parent, name) -> name.matches("\\w+\\.java"))) {
        describe(Class.forName("robustmix." + folder + "." + file.replace(".java", "")), present);
      }
    }
    new CommandLine(Main.class)
        .getSubcommands()
        .forEach(
            (name, command) ->
                command
                    .getCommandSpec()
                    .optionsMap()
                    .keySet()
                    .forEach(flag -> present.add("robustmix " + name + " " + flag)));
    Files.write(Files.createDirectories(Path.of("target")).resolve("public-api.txt"), present);

    List<String> released = Files.readAllLines(RELEASED);
    assertThat(released.stream().filter(line -> !present.contains(line)))
        .as("released, and now gone or changed")
        .isEmpty();
    assertThat(present.stream().filter(line -> !released.contains(line)))
        .as("new: add these to %s", RELEASED)
        .isEmpty();
  }

  private static void describe(Class<?> type, Set<String> lines) {
    if (!Modifier.isPublic(type.getModifiers()) || type.isAnnotationPresent(Private.class)) {
      return;
    }
    lines.add(type.toGenericString());
    Stream.concat(
            Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
        .forEach(parent -> lines.add(type.getName() + " is a " + parent.getTypeName()));
    Stream.of(type.getDeclaredMethods())
        .filter(method -> isPublic(method) && !method.isAnnotationPresent(Private.class))
        .map(Method::toGenericString)
        .forEach(lines::add);
    Stream.of(type.getConstructors())
        .filter(constructor -> !constructor.isAnnotationPresent(Private.class))
        .forEach(constructor -> lines.add(constructor.toGenericString()));
    Stream.of(type.getDeclaredFields())
        .filter(PublicApiTest::isPublic)
        .forEach(field -> lines.add(field.toGenericString()));
  }

  private static boolean isPublic(Member member) {
    return Modifier.isPublic(member.getModifiers()) && !member.isSynthetic();
  }
}
