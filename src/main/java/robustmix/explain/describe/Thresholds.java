package robustmix.explain.describe;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.model.feature.Dates;

/** The roundest number, date or time that lies above one value and at or below another. */
final class Thresholds {
  private static final List<Double> SECONDS = List.of(Dates.SECONDS, 3600.0, 60.0, 1.0, 1e-3);

  private Thresholds() {}

  static double number(double low, double high) {
    // An engine may compare a float with the threshold as a float, so the two must differ as such.
    double clear = low + Math.ulp((float) low);
    double above = clear < high ? clear : low;
    if (above < 0 && high >= 0) {
      return 0;
    }
    int first = (int) Math.ceil(Math.log10(Math.max(Math.abs(low), Math.abs(high))));
    return IntStream.range(0, 17)
        .boxed()
        .flatMap(
            digits ->
                Stream.of(BigDecimal.TEN, BigDecimal.valueOf(5))
                    .map(step -> step.scaleByPowerOfTen(first - digits - 1)))
        .mapToDouble(
            step ->
                BigDecimal.valueOf(above / 2 + high / 2)
                    .divide(step, 0, RoundingMode.HALF_UP)
                    .multiply(step)
                    .doubleValue())
        .filter(each -> each > above && each <= high)
        .findFirst()
        .orElse(high);
  }

  /** In days: the start of a year, or else of a month, a day, an hour, and so on. */
  static double time(double low, double high) {
    LocalDate last = LocalDate.ofEpochDay((long) Math.floor(Math.max(-1e9, Math.min(1e9, high))));
    double middle = (low + high) / 2 * Dates.SECONDS;
    return DoubleStream.concat(
            Stream.of(last.withDayOfYear(1), last.withDayOfMonth(1))
                .mapToDouble(LocalDate::toEpochDay),
            SECONDS.stream()
                .mapToDouble(step -> Math.floor(middle / step + 0.5) * step / Dates.SECONDS))
        .filter(each -> each > low && each <= high)
        .findFirst()
        .orElse(high);
  }
}
