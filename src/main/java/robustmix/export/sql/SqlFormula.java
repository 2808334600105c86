package robustmix.export.sql;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.core.formula.Formula;
import robustmix.core.formula.Marginal;
import robustmix.core.formula.Operator;
import robustmix.core.formula.Reduction;
import robustmix.core.math.Basis;
import robustmix.core.math.Dispersion;
import robustmix.core.math.Point;

/** A formula as an expression for each of its cells. */
final class SqlFormula implements Formula {
  private final Expressions sql;
  private final List<List<Sql>> groups;

  private interface Cell {
    Sql at(int group, int cell);
  }

  SqlFormula(Expressions sql, List<List<Sql>> groups) {
    this.sql = sql;
    this.groups = groups;
  }

  static Sql single(Formula formula) {
    return ((SqlFormula) formula).at(0, 0);
  }

  private Sql at(int group, int cell) {
    return groups.get(groups.size() == 1 ? 0 : group).get(cells() == 1 ? 0 : cell);
  }

  private SqlFormula of(int count, int cells, Cell cell) {
    return new SqlFormula(
        sql,
        IntStream.range(0, count)
            .mapToObj(g -> IntStream.range(0, cells).mapToObj(c -> cell.at(g, c)).toList())
            .toList());
  }

  @Override
  public int cells() {
    return groups.get(0).size();
  }

  @Override
  public Formula constant(List<Point> values) {
    return of(values.size(), values.get(0).size(), (g, c) -> sql.number(values.get(g).get(c)));
  }

  @Override
  public Formula apply(Operator operator, Formula... others) {
    List<SqlFormula> all =
        Stream.concat(Stream.of(this), Stream.of(others).map(SqlFormula.class::cast)).toList();
    return of(
        all.stream().mapToInt(each -> each.groups.size()).max().orElseThrow(),
        all.stream().mapToInt(SqlFormula::cells).max().orElseThrow(),
        (g, c) -> sql.apply(operator, all.stream().map(each -> each.at(g, c)).toList()));
  }

  @Override
  public Formula reduce(Reduction reduction) {
    return of(groups.size(), 1, (g, c) -> sql.reduce(reduction, groups.get(g)));
  }

  @Override
  public Formula placeOf(Reduction reduction, Formula extreme) {
    return of(
        1, 1, (g, c) -> sql.cases(single(extreme), cells(), i -> at(0, i), i -> sql.number(i)));
  }

  @Override
  public Formula choose(Formula place) {
    return of(1, 1, (g, c) -> sql.cases(single(place), cells(), i -> sql.number(i), i -> at(0, i)));
  }

  @Override
  public Formula dots(List<Basis> matrices) {
    int count = matrices.get(0).count();
    List<Function<Point, Sql>> products =
        groups.stream().map(cells -> sql.dots(cells, count)).toList();
    return of(
        matrices.size(),
        count,
        (g, c) -> products.get(groups.size() == 1 ? 0 : g).apply(matrices.get(g).get(c)));
  }

  @Override
  public Formula lookUp(List<Point> tables) {
    return of(tables.size(), cells(), (g, c) -> sql.lookUp(tables.get(g), at(0, c)));
  }

  @Override
  public Formula rank(Point edges) {
    Map<Sql, Integer> ranks = new LinkedHashMap<>();
    for (int i = 0; i < edges.size(); i++) {
      ranks.putIfAbsent(
          sql.apply(Operator.AT_MOST, List.of(at(0, 0), sql.number(edges.get(i)))), i);
    }
    return of(1, 1, (g, c) -> sql.firstOf(ranks, edges.size()));
  }

  @Override
  public Formula match(Map<Double, Integer> values, int otherwise) {
    Map<Sql, Integer> matches = new LinkedHashMap<>();
    values.forEach(
        (key, value) ->
            matches.put(sql.apply(Operator.EQUAL, List.of(at(0, 0), sql.number(key))), value));
    return of(1, 1, (g, c) -> sql.firstOf(matches, otherwise));
  }

  @Override
  public Formula select(int... places) {
    return of(groups.size(), places.length, (g, c) -> at(g, places[c]));
  }

  @Override
  public Formula join(List<Formula> others) {
    List<Sql> all = new ArrayList<>(groups.get(0));
    others.forEach(other -> all.addAll(((SqlFormula) other).groups.get(0)));
    return new SqlFormula(sql, List.of(all));
  }

  @Override
  public Formula transposed() {
    return of(1, groups.size(), (g, c) -> at(c, 0));
  }

  @Override
  public Marginal marginal(
      Formula present, Formula wanted, List<Point> means, List<Dispersion> covariances) {
    Elimination steps =
        new Elimination(
            sql,
            groups.get(0),
            ((SqlFormula) present).groups.get(0),
            single(wanted),
            means,
            covariances);
    return new Marginal(
        of(1, means.size(), (g, j) -> steps.squaredDistance(j)),
        of(1, means.size(), (g, j) -> steps.logDeterminant(j)),
        null);
  }

  @Override
  public Formula named(String name) {
    if (groups.stream().flatMap(List::stream).allMatch(Sql::isSimple)) {
      return this;
    }
    String own = sql.unique(name);
    return of(
        groups.size(),
        cells(),
        (g, c) ->
            at(g, c).isSimple()
                ? at(g, c)
                : Sql.atom(
                    sql.step(
                        own,
                        own + (groups.size() > 1 ? "_" + g : "") + (cells() > 1 ? "_" + c : ""),
                        at(g, c))));
  }
}
