// What a query promises of its rows' order, so that agree.py can tell a wrong order from a tie.
import { init, parse } from "@guanmingchiu/sqlparser-ts";

await init();

const withoutPlaces = (expr) =>
  JSON.stringify(expr, (key, value) => (key === "span" ? undefined : value)).toLowerCase();
const nameOf = (expr) => (expr.Identifier ?? expr.CompoundIdentifier?.at(-1))?.value.toLowerCase();
const firstSelect = (body) =>
  body.Select ?? firstSelect(body.Query?.body ?? body.SetOperation.left);

/** A sort key's output column: its position, its name behind a `*`, or null if it is not shown. */
function outputColumn(key, projection) {
  const number = key.Value?.value.Number;
  if (number) return Number(number[0]) - 1;
  const items = projection.map((item) => item.ExprWithAlias ?? { expr: item.UnnamedExpr });
  const name = nameOf(key);
  if (items.some(({ expr }) => !expr)) return name ?? null;
  const tests = [
    ({ alias }) => key.Identifier && alias?.value.toLowerCase() === name,
    ({ expr }) => withoutPlaces(expr) === withoutPlaces(key),
    ({ expr }) => name && nameOf(expr) === name && (key.Identifier || expr.Identifier),
  ];
  return tests.map((test) => items.findIndex(test)).find((position) => position >= 0) ?? null;
}

/** The query's sort `keys`, and its `limit` and `offset`, which may cut through tied rows. */
export function orderingOf(sql) {
  const { body, order_by: orderBy, limit_clause: clause } = parse(sql)[0].Query;
  const count = (expr) => (expr ? Number(expr.Value.value.Number[0]) : null);
  const { projection } = firstSelect(body);
  return {
    keys: orderBy?.kind.Expressions.map(({ expr }) => outputColumn(expr, projection)) ?? [],
    limit: count(clause?.LimitOffset.limit),
    offset: count(clause?.LimitOffset.offset?.value) ?? 0,
  };
}
