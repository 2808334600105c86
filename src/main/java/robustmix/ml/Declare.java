package robustmix.ml;

import java.io.Serializable;
import java.lang.reflect.Constructor;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import org.apache.commons.lang3.reflect.ConstructorUtils;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.jspecify.annotations.Nullable;
import robustmix.error.BadInputException;
import scala.Function1;
import scala.reflect.ClassTag;
import scala.reflect.ClassTag$;
import scala.runtime.AbstractFunction1;

/** Makes params whose refusals say what would be accepted. */
final class Declare {
  /** A condition on a param's value; it may throw a more telling error of its own. */
  interface Rule<T> extends Predicate<T>, Serializable {}

  private static final @Nullable Constructor<?> TAGGED =
      ConstructorUtils.getAccessibleConstructor(
          Param.class, String.class, String.class, String.class, Function1.class, ClassTag.class);

  private Declare() {}

  static Param<String> text(Params owner, String name, String doc) {
    return of(String.class, owner, doc, new Check<>(name, "a string", value -> true));
  }

  /** By reflection: Spark 4 has a constructor with a class tag, and 4.0.0 has no other. */
  @SuppressWarnings("unchecked")
  static <T> Param<T> of(Class<T> type, Params owner, String doc, Check<T> check) {
    try {
      return (Param<T>)
          (TAGGED == null
              ? new Param<>(owner, check.name, doc, check)
              : TAGGED.newInstance(
                  owner.uid(), check.name, doc, check, ClassTag$.MODULE$.apply(type)));
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("robustmix needs Spark 3.5 or 4", e);
    }
  }

  static Param<String> choice(Params owner, String name, String doc, String... options) {
    String allowed = "one of " + String.join(", ", options);
    return of(
        String.class,
        owner,
        doc + " (" + allowed + ")",
        new Check<String>(name, allowed, value -> List.of(options).contains(value)));
  }

  static IntParam atLeast(Params owner, String name, String doc, int least) {
    return between(owner, name, doc, least, Integer.MAX_VALUE);
  }

  static IntParam between(Params owner, String name, String doc, int least, int most) {
    String allowed =
        most == Integer.MAX_VALUE ? "at least " + least : "from " + least + " to " + most;
    return new IntParam(
        owner,
        name,
        doc + " (" + allowed + ")",
        new Check<Object>(
            name, allowed, value -> (Integer) value >= least && (Integer) value <= most));
  }

  static DoubleParam number(
      Params owner, String name, String doc, String allowed, Rule<Double> rule) {
    return new DoubleParam(
        owner,
        name,
        doc + " (" + allowed + ")",
        new Check<Object>(name, allowed, value -> rule.test((Double) value)));
  }

  /** The constant that a choice in camel case names. */
  static <C extends Enum<C>> C constant(Class<C> type, String choice) {
    return Enum.valueOf(type, choice.replaceAll("([A-Z])", "_$1").toUpperCase(Locale.ROOT));
  }

  /** Spark's own message for a refused value would not say why. */
  static final class Check<T> extends AbstractFunction1<T, Object> implements Serializable {
    private static final long serialVersionUID = 1L;
    private final String name;
    private final String allowed;
    private final Rule<T> rule;

    Check(String name, String allowed, Rule<T> rule) {
      this.name = name;
      this.allowed = allowed;
      this.rule = rule;
    }

    @Override
    public Object apply(@Nullable T value) {
      if (value == null || !rule.test(value)) {
        String shown = Arrays.deepToString(new Object[] {value});
        throw new BadInputException(
            "%s is %s, but must be %s.", name, shown.substring(1, shown.length() - 1), allowed);
      }
      return true;
    }
  }
}
