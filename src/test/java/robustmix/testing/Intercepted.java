package robustmix.testing;

import java.io.Serializable;
import java.util.concurrent.atomic.AtomicInteger;
import robustmix.core.rows.Pass;
import robustmix.core.rows.Rows;

/** Rows whose passes are changed or watched. It also hides that rows are in memory. */
public record Intercepted(Rows rows, Interceptor interceptor) implements Rows {

  /** Returns the pass to run in place of the given one. */
  public interface Interceptor {
    <S extends Serializable> Pass<S> around(Pass<S> pass);
  }

  public static Rows counted(Rows rows, AtomicInteger passes) {
    return new Intercepted(
        rows,
        new Interceptor() {
          @Override
          public <S extends Serializable> Pass<S> around(Pass<S> pass) {
            passes.incrementAndGet();
            return pass;
          }
        });
  }

  @Override
  public <S extends Serializable> S aggregate(Pass<S> pass) {
    return rows.aggregate(interceptor.around(pass));
  }

  @Override
  public Rows mapped(int newDimension, View view) {
    return new Intercepted(rows.mapped(newDimension, view), interceptor);
  }

  @Override
  public int dimension() {
    return rows.dimension();
  }

  @Override
  public long size() {
    return rows.size();
  }

  @Override
  public double weight() {
    return rows.weight();
  }
}
