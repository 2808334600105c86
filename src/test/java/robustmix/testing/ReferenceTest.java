package robustmix.testing;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.opentest4j.TestAbortedException;

class ReferenceTest {
  @Test
  void missingRealDataSkipsATestExceptInCi() {
    assertThatThrownBy(() -> Reference.real("absent.csv", false))
        .isInstanceOf(TestAbortedException.class);
    assertThatThrownBy(() -> Reference.real("absent.csv", true)).isInstanceOf(AssertionError.class);
  }
}
