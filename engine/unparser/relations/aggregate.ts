import { type AggregateNode, type ExprNode, typeOf, type WindowNode } from "../../expr/node.js";
import type { AggregatePlan } from "../../plan/plan.js";
import { INT32 } from "../../types/data-type.js";
import { spell } from "../call-site.js";
import { checkBuiltin, type ExpressionWriter, type OrderKey, refuseCall } from "../expression.js";
import { AggregateSite } from "../functions/aggregate-site.js";
import { AGGREGATES, lackedByDataFusion, native } from "../functions/aggregates.js";
import { WINDOWS } from "../functions/windows.js";
import { writeLiteral } from "../literal.js";
import type { Term } from "../term.js";
import type { QueryContext } from "./context.js";
import type { Select } from "./select.js";
import { unionOf } from "./union.js";

export function writeCall(
  writer: ExpressionWriter,
  node: AggregateNode | WindowNode,
  order: readonly OrderKey[],
  over: string | null = null,
): Term {
  const { dialect } = writer;
  const { fn } = node;
  checkBuiltin(dialect, fn);
  const site = new AggregateSite(writer, node, order, over);
  if (site.returns.kind === "null") {
    // Still an aggregate, so that a SELECT with no GROUP BY stays one row.
    return {
      text: `CASE WHEN count(*)${over ? ` ${over}` : ""} < 0 THEN ${writeLiteral(dialect, site.returns, null).text} END`,
      open: true,
    };
  }
  dialect.typeName(site.returns);
  const lacking = dialect.isNative && lackedByDataFusion(node);
  if (lacking) refuseCall(site, `${fn.name} ${lacking}`, false);
  let template = spell((fn.kind === "window" ? WINDOWS : AGGREGATES)[fn.name], site);
  if (template === undefined && dialect.isNative) template = native(site);
  return site.fill(template ?? refuseCall(site, fn.name, template === null), false);
}

export function aggregate(context: QueryContext, plan: AggregatePlan): Select {
  const sets = plan.groupingSets;
  const lacksTotal = context.dialect.lacks.has("The total of no rows in a grouping set");
  if (!sets || !lacksTotal || sets.every((set) => set.length > 0)) {
    return grouped(context, plan, sets && [...sets.entries()]);
  }
  const [totals, others] = [true, false].map((isTotal) =>
    [...sets.entries()].filter(([, set]) => (set.length === 0) === isTotal),
  );
  const parts = [...(others.length > 0 ? [others] : []), ...totals.map((total) => [total])];
  const sides = parts.map((some) => ({
    select: grouped(context, plan, some),
    columns: plan.columns,
  }));
  return unionOf(context, plan.columns, sides);
}

type NumberedSet = readonly [number: number, keys: readonly number[]];

function grouped(
  context: QueryContext,
  plan: AggregatePlan,
  sets: readonly NumberedSet[] | null,
): Select {
  const { dialect } = context;
  const first = context.prepare(context.select(plan.input), [...plan.keys, ...plan.aggregates]);
  // GROUP BY gets only columns: a number would be a position, and an expression must be matched.
  const computed = new Set<ExprNode>(
    first.exprs.slice(0, plan.keys.length).filter((key) => key.kind !== "ref"),
  );
  const { select, exprs, writer } = context.prepare(first.select, first.exprs, (node) =>
    computed.delete(node),
  );
  const keys = exprs.slice(0, plan.keys.length).map((key) => writer.write(key));
  const calls = (exprs.slice(keys.length) as AggregateNode[]).map((node) => {
    if (node.fn.order === "none") return writeCall(writer, node, []);
    // Dropping repeats does not change which value is first.
    const distinct = node.distinct && node.fn.order !== "first";
    // SQL orders distinct values only by themselves.
    const inherited = (select.order ?? []).filter(
      ({ term }, k) => !distinct || (k === 0 && term === writer.write(node.args[0])),
    );
    return writeCall(writer, { ...node, distinct }, [
      ...writer.orderKeys(node.orderBy),
      ...inherited,
    ]);
  });

  const isGrouped = (k: number): boolean => !sets || sets.some(([, set]) => set.includes(k));
  const terms = [
    ...keys.map((key, k) =>
      isGrouped(k) ? key : writeLiteral(dialect, typeOf(plan.keys[k]), null),
    ),
    ...calls,
    ...(sets ? [setNumber(context, keys, sets)] : []),
  ];
  const listOf = (set: readonly number[]): string =>
    [...new Set(set.map((k) => keys[k].text))].join(", ");
  const groupBy =
    sets && sets.length > 1
      ? `GROUPING SETS (${sets.map(([, set]) => `(${listOf(set)})`).join(", ")})`
      : listOf(sets ? sets[0][1] : [...keys.keys()]);
  const columns = new Map(plan.columns.map(({ id }, k) => [id, terms[k]]));
  const result = { from: select.from, where: select.where, columns, groupBy, sealed: true };
  if (groupBy || (calls.length > 0 && !sets)) return result;
  // Only an aggregate in its list makes a SELECT with no GROUP BY one row.
  return context.wrap({ ...result, columns: new Map([...columns, [-1, { text: "count(*)" }]]) });
}

/** Tells from the keys that a row leaves out which set it belongs to. */
function setNumber(
  context: QueryContext,
  keys: readonly Term[],
  sets: readonly NumberedSet[],
): Term {
  const numberOf = ([number]: NumberedSet): Term => writeLiteral(context.dialect, INT32, number);
  const varying = [...keys.keys()].filter(
    (k) => new Set(sets.map(([, set]) => set.includes(k))).size > 1,
  );
  if (varying.length === 0) return numberOf(sets[0]);
  const branches = sets.map((set) => {
    const tests = varying.map((k) => `grouping(${keys[k].text}) = ${set[1].includes(k) ? 0 : 1}`);
    return `WHEN ${tests.join(" AND ")} THEN ${numberOf(set).text}`;
  });
  return { text: `CASE ${branches.join(" ")} END`, open: true };
}
