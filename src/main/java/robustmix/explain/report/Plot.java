package robustmix.explain.report;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import robustmix.core.math.Point;

/** One SVG chart with two axes. Coordinates are in the data's units. */
final class Plot {
  /** Okabe and Ito's colours, which stay apart under every common colour blindness. */
  private static final List<String> COLOURS =
      List.of(
          "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#8C7B00", "#777777");

  static final int DISTINCT_COLOURS = COLOURS.size();

  static final String INK = "#222222";

  /** The room of the upright title, and of one digit of a tick. */
  private static final int TITLE = 30;

  private static final int DIGIT = 8;
  private static final int BOTTOM = 46;
  private static final int MARGIN = 16;

  /** A tick's place and its label. */
  record Tick(double at, String label) {}

  /** A range of values, with its ticks. */
  record Axis(String title, double low, double high, List<Tick> ticks) {
    /** Round ticks, over a range a little wider than the values. */
    static Axis of(String title, double least, double most) {
      double pad = most > least ? (most - least) * 0.04 : Math.max(1e-6 * Math.abs(most), 0.5);
      double low = least - pad;
      double high = most + pad;
      double power = Math.pow(10, Math.floor(Math.log10((high - low) / 5)));
      double step =
          DoubleStream.of(1, 2, 5, 10)
              .map(each -> each * power)
              .filter(each -> (high - low) / each <= 7)
              .findFirst()
              .orElse(power);
      int decimals = (int) Math.max(0, -Math.floor(Math.log10(step)));
      List<Tick> ticks =
          IntStream.range(0, 8)
              .mapToDouble(i -> (Math.ceil(low / step) + i) * step)
              .filter(at -> at <= high)
              .mapToObj(
                  at ->
                      new Tick(
                          at,
                          decimals > 6 || Math.abs(at) >= 1e12
                              ? Html.number(at)
                              : BigDecimal.valueOf(at)
                                  .setScale(decimals, RoundingMode.HALF_UP)
                                  .toPlainString()))
              .toList();
      return new Axis(title, low, high, ticks);
    }

    static Axis of(String title, DoubleStream values) {
      DoubleSummaryStatistics range = values.summaryStatistics();
      return of(title, range.getMin(), range.getMax());
    }

    Axis wholeNumbers() {
      return new Axis(
          title,
          low,
          high,
          ticks.stream()
              .filter(tick -> Math.abs(tick.at - Math.rint(tick.at)) < 1e-9)
              .map(tick -> new Tick(tick.at, Long.toString(Math.round(tick.at))))
              .toList());
    }

    double share(double value) {
      return Math.max(0, Math.min(1, (value - low) / (high - low)));
    }

    boolean holds(double value) {
      return value >= low && value <= high;
    }
  }

  private final StringBuilder svg = new StringBuilder();
  private final Axis x;
  private final Axis y;
  private final int leftEdge;
  private final int width;
  private final int height;
  private int legendEntries;

  Plot(String name, int width, int height, Axis x, Axis y) {
    this.x = x;
    this.y = y;
    this.leftEdge =
        TITLE
            + DIGIT
                * Math.max(
                    6, y.ticks.stream().mapToInt(tick -> tick.label.length()).max().orElse(0));
    this.width = width;
    this.height = height;
    add(
        "<svg viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"%s\" font-size=\"12\" fill=\"%s\">",
        width, height, Html.escape(name), INK);
    for (Tick tick : x.ticks) {
      add("<path d=\"M%.1f %dV%d\" stroke=\"#e8e8e8\"/>", across(tick.at), MARGIN, height - BOTTOM);
      text(across(tick.at), height - BOTTOM + 16, "middle", tick.label);
    }
    for (Tick tick : y.ticks) {
      add("<path d=\"M%d %.1fH%d\" stroke=\"#e8e8e8\"/>", leftEdge, up(tick.at), width - MARGIN);
      text(leftEdge - 6, up(tick.at) + 4, "end", tick.label);
    }
    add(
        "<path d=\"M%d %dV%dH%d\" fill=\"none\" stroke=\"#999\"/>",
        leftEdge, MARGIN, height - BOTTOM, width - MARGIN);
    text((leftEdge + width) / 2.0, height - 8, "middle", x.title);
    add(
        "<text transform=\"translate(12 %d) rotate(-90)\" text-anchor=\"middle\">%s</text>",
        (height - BOTTOM) / 2, Html.escape(y.title));
  }

  static String colour(int index) {
    return COLOURS.get(index % COLOURS.size());
  }

  void dot(double atX, double atY, double radius, String colour, double opacity) {
    add(
        "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%.1f\" fill=\"%s\" opacity=\"%.2f\"/>",
        across(atX), up(atY), radius, colour, opacity);
  }

  /** A cross; or, for a point off the chart, a triangle on its edge. */
  void outlier(double atX, double atY) {
    String shape = x.holds(atX) && y.holds(atY) ? "m-2.5-2.5l5 5m0-5l-5 5" : "m0-4l3.5 6h-7z";
    add(
        "<path d=\"M%.1f %.1f%s\" fill=\"none\" stroke=\"%s\" opacity=\".7\"/>",
        across(atX), up(atY), shape, INK);
  }

  /** Through points of two coordinates. */
  void line(List<Point> points, String colour, boolean dashed) {
    String path =
        points.stream()
            .map(at -> String.format(Locale.ROOT, "%.1f,%.1f", across(at.get(0)), up(at.get(1))))
            .collect(Collectors.joining(" "));
    add(
        "<polyline points=\"%s\" fill=\"none\" stroke=\"%s\" stroke-width=\"2\"%s/>",
        path, colour, dashed ? " stroke-dasharray=\"5 4\"" : "");
  }

  /** A line with its points marked, and its name in the legend unless that is empty. */
  void series(String name, List<Point> points, String colour, boolean dashed) {
    line(points, colour, dashed);
    points.stream().limit(60).forEach(at -> dot(at.get(0), at.get(1), 3, colour, 1));
    if (!name.isEmpty()) {
      int top = height - BOTTOM - 12 - 16 * legendEntries++;
      add(
          "<path d=\"M%d %dh22\" stroke=\"%s\" stroke-width=\"3\"%s/>",
          width - 100, top - 4, colour, dashed ? " stroke-dasharray=\"5 4\"" : "");
      text(width - 72, top, "start", name);
    }
  }

  void bar(double from, double to, double top, String colour, String tip) {
    add(
        "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\""
            + " fill=\"%s\"><title>%s</title></rect>",
        across(from),
        up(top),
        Math.max(1, across(to) - across(from) - 1),
        up(y.low) - up(top),
        colour,
        Html.escape(tip));
  }

  /** Bold, with a white edge, so that it can be read on top of points. */
  void label(double atX, double atY, String label) {
    add(
        "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"middle\" font-size=\"14\" font-weight=\"bold\""
            + " stroke=\"#fff\" stroke-width=\"4\" paint-order=\"stroke\">%s</text>",
        across(atX), up(atY) + 5, Html.escape(label));
  }

  /** A number in a ring, in place of a line's point. */
  void badge(double atX, double atY, String label, String colour) {
    add(
        "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"9\" fill=\"#fff\" stroke=\"%s\" stroke-width=\"2\"/>",
        across(atX), up(atY), colour);
    text(across(atX), up(atY) + 4, "middle", label);
  }

  String svg() {
    return svg + "</svg>";
  }

  private void text(double left, double top, String anchor, String text) {
    add(
        "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">%s</text>",
        left, top, anchor, Html.escape(text));
  }

  private double across(double value) {
    return leftEdge + x.share(value) * (width - leftEdge - MARGIN);
  }

  private double up(double value) {
    return height - BOTTOM - y.share(value) * (height - BOTTOM - MARGIN);
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private void add(String pattern, Object... arguments) {
    svg.append(String.format(Locale.ROOT, pattern, arguments)).append('\n');
  }
}
