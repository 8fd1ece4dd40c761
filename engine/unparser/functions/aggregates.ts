import { type AggregateNode, typeOf, type WindowNode } from "../../expr/node.js";
import * as t from "../../types/data-type.js";
import type { Rule, Spelling, Spellings } from "../call-site.js";
import { checkComparable } from "../comparable.js";
import { digitsOf, narrowed } from "../numbers.js";
import { nested, type Template } from "../term.js";
import type { AggregateSite } from "./aggregate-site.js";
import { hasBits } from "./operators.js";
import { sparkEnd, sparkList } from "./spark-ordering.js";

type AggregateRule = Rule<AggregateSite>;

const named = (name: string) => (site: AggregateSite) => site.call(name, site.all);

/** The engine's result as the call's type, with a fraction cut off for an integer. */
function typed(rule: (site: AggregateSite) => Template | null): AggregateRule {
  return (site) => {
    const result = rule(site);
    if (result === null || site.returns.kind !== "int") return result && site.cast(result);
    return site.cast(site.types[0].kind === "float" ? site.dialect.truncated(result) : result);
  };
}

function count(site: AggregateSite): Template {
  const { node, types } = site;
  if (!node.distinct && node.args.every((_, k) => (site.constant(k) ?? null) !== null)) {
    const needsValue = node.filter && site.over;
    return site.call("count", [needsValue ? "1" : "*"]);
  }
  if (types.length === 1) return site.call("count", ["$0"]);
  const where = site.all.map((value) => `${value} IS NOT NULL`).join(" AND ");
  return site.call("count", [`(${site.all.join(", ")})`], { where });
}

function sum(site: AggregateSite): Template {
  const { dialect, returns } = site;
  if (returns.kind === "duration")
    return dialect.micros(site.cast(site.call("sum", [dialect.toMicros("$0", returns)]), t.INT64));
  const total = site.call("sum", ["$0"]);
  if (site.returns.kind === "int") return narrowed(site, total);
  return site.returns.kind === "float" ? total : site.cast(total);
}

function avg(site: AggregateSite): Template | null {
  const { dialect, returns, types } = site;
  if (returns.kind === "float") return site.call("avg", ["$0"]);
  if (returns.kind !== "decimal") return null;
  const total = digitsOf(site, site.call("sum", ["$0"]), types[0], returns.scale);
  return dialect.scaled(dialect.quotient(total, site.call("count", ["$0"]), true), returns);
}

function extreme(name: "min" | "max"): AggregateRule {
  return (site) => {
    const type = checkComparable(site.dialect, site.returns, "Comparing");
    if (type.kind === "boolean") return site.call(name === "min" ? "bool_and" : "bool_or", ["$0"]);
    if (type.kind === "binary" && site.dialect.name === "postgres") return null;
    const result = site.call(name, [site.dialect.ordered("$0", type)]);
    return type.kind === "decimal" ? site.cast(result) : result;
  };
}

/** Null if the engine cannot keep nulls or an order here. */
function list(site: AggregateSite): Template | null {
  if (site.dialect.name === "spark") return sparkList(site);
  site.dialect.typeName(t.listType(site.types[0]));
  // With DISTINCT, PostgreSQL wants the argument spelt exactly as the sort key is.
  const value = site.node.distinct ? site.dialect.ordered("$0", site.types[0]) : "$0";
  return site.call("array_agg", [value], { ordered: true, where: site.presence });
}

/** In a frame, `first_value` and its kin are window functions, which take no filter. */
function inFrame(site: AggregateSite, name: string, args: readonly Template[]): Template | null {
  if (site.node.filter || site.node.distinct) return null;
  return ignoringNulls(site, name, args);
}

export function ignoringNulls(
  site: AggregateSite,
  name: string,
  args: readonly Template[],
): Template {
  if (!site.ignoresNulls) return site.call(name, args);
  site.dialect.need("Ignoring nulls in a window function");
  if (site.dialect.name !== "duckdb") return site.call(name, args, { suffix: "IGNORE NULLS" });
  return site.call(name, args.with(-1, `${args.at(-1)} IGNORE NULLS`));
}

function nth(site: AggregateSite, position: number): Template | null {
  const { dialect } = site;
  const values = position === 0 || Math.abs(position) >= 2 ** 31 ? null : list(site);
  if (values === null) return null;
  const fromEnd = position < 0 && dialect.name === "postgres";
  const at = fromEnd ? `${dialect.listLength(values)} - ${-position - 1}` : String(position);
  return site.cast(dialect.element(values, at));
}

function atEnd(end: "first" | "last"): AggregateRule {
  return (site) => {
    if (site.over) return inFrame(site, `${end}_value`, ["$0"]);
    if (site.dialect.name === "postgres" || site.node.distinct)
      return nth(site, end === "first" ? 1 : -1);
    if (site.dialect.name === "spark") return sparkEnd(site, end);
    return site.call(end, ["$0"], { ordered: true, where: site.presence });
  };
}

/** Counted from the least value. */
function fractionOf(site: AggregateSite): Template {
  if (site.args.length === 1) return site.double(0.5);
  const fraction = site.constant(1) as number;
  const fromTop = site.node.kind === "aggregate" && site.node.orderBy[0]?.descending;
  return site.double(fromTop ? 1 - fraction : fraction);
}

function percentile(site: AggregateSite): Template | null {
  if (site.types[0].kind !== "float") return null;
  const [value, fraction] = [site.cast("$0", t.FLOAT64), fractionOf(site)];
  if (site.dialect.name !== "postgres") {
    return site.call(site.dialect.name === "spark" ? "percentile" : "quantile_cont", [
      value,
      fraction,
    ]);
  }
  if (site.over || site.node.distinct) return null;
  return site.call("percentile_cont", [fraction], { suffix: `WITHIN GROUP (ORDER BY ${value})` });
}

/** An exact answer is within any error. On a cluster it would hold each group in memory. */
const estimated: Spelling<AggregateSite> = {
  standard: typed(percentile),
  spark: typed((site) => site.call("approx_percentile", ["$0", fractionOf(site)])),
  datafusion: (site) => site.cast(native(site)),
};

/** Null, where engines give NaN or an error, if either side never varies. */
function unlessConstant(name: string): AggregateRule {
  return (site) => {
    const varies = ["regr_sxx", "regr_syy"].map((spread) => `${site.call(spread, site.all)} <> 0`);
    const needed = name === "corr" || name === "regr_r2" ? varies : varies.slice(0, 1);
    const [xx, yy, xy] = ["xx", "yy", "xy"].map((part) =>
      nested(site.call(`regr_s${part}`, site.all)),
    );
    // Spark divides inside corr even where its result is not used.
    const result = name === "corr" ? `${xy} / sqrt(${xx} * ${yy})` : site.call(name, site.all);
    return `CASE WHEN ${needed.join(" AND ")} THEN ${result} END`;
  };
}

const POSITIONAL = new Set(["first_value", "last_value", "nth_value"]);
/** DataFusion's state for these cannot give a row back as the start of a frame moves on. */
const NEVER_SLIDING = /^(?:approx_|bit_|bool_|any_value|string_agg)/;

/** For these DataFusion ignores DISTINCT, or refuses it. */
const NEVER_DISTINCT =
  /^(?:corr|covar_|regr_|nth_value|last_value|approx_percentile_cont_with_weight)/;

/** The option of this call, if any, that Fusebook has and DataFusion does not. */
export function lackedByDataFusion(node: AggregateNode | WindowNode): string | undefined {
  const { name } = node.fn;
  if (node.distinct && (NEVER_DISTINCT.test(name) || sortsTextByOtherType(node)))
    return "with distinct";
  if (node.kind !== "window") return undefined;
  if (POSITIONAL.has(name) && node.filter) return "with a filter over a window";
  const slides = node.frame?.start.kind !== "unbounded";
  return slides && NEVER_SLIDING.test(name) ? "over a sliding frame" : undefined;
}

function sortsTextByOtherType({ fn, orderBy }: AggregateNode | WindowNode): boolean {
  return fn.name === "string_agg" && orderBy.some(({ expr }) => typeOf(expr).kind !== "utf8");
}

/** The call as DataFusion's SQL has it. */
export function native(site: AggregateSite): Template {
  const { fn, orderBy, nullTreatment } = site.node;
  if ("orderedSet" in fn && fn.orderedSet) {
    const position = fn.name === "approx_percentile_cont_with_weight" ? 2 : 1;
    const fromTop = !site.over && orderBy[0]?.descending;
    const fraction = site.constant(position) as number;
    return site.call(
      fn.name,
      site.all.with(position, site.double(fromTop ? 1 - fraction : fraction)),
    );
  }
  const keepsNulls = fn.kind === "window" || fn.nulls === "keep";
  const ordered = fn.kind === "aggregate" && fn.order !== "none";
  if (!keepsNulls || nullTreatment !== "ignore") return site.call(fn.name, site.all, { ordered });
  if (site.over && fn.name !== "array_agg") return ignoringNulls(site, fn.name, site.all);
  return site.call(fn.name, site.all, { ordered, where: site.presence });
}

const SAME_NAME = [
  ...["bool_and", "bool_or", "var_pop", "stddev_pop", "covar_samp", "covar_pop"],
  ...["regr_avgx", "regr_avgy", "regr_sxx", "regr_syy", "regr_sxy"],
];

export const AGGREGATES: Spellings<AggregateSite> = {
  ...Object.fromEntries(SAME_NAME.map((name) => [name, named(name)])),
  ...Object.fromEntries(
    ["corr", "regr_r2", "regr_slope", "regr_intercept"].map((name) => [name, unlessConstant(name)]),
  ),
  ...Object.fromEntries(
    ["bit_and", "bit_or", "bit_xor"].map((name) => [
      name,
      typed((site) => (hasBits(site) ? named(name)(site) : null)),
    ]),
  ),
  count,
  sum,
  avg,
  min: extreme("min"),
  max: extreme("max"),
  var: named("var_samp"),
  stddev: named("stddev_samp"),
  regr_count: (site) => site.cast(named("regr_count")(site)),
  approx_distinct: {
    standard: (site) =>
      site.over ? null : site.cast(site.call("count", [site.node.distinct ? "$0" : "DISTINCT $0"])),
    spark: (site) => site.cast(site.call("approx_count_distinct", ["$0", "0.01"])),
  },
  median: typed(percentile),
  percentile_cont: typed(percentile),
  approx_median: estimated,
  approx_percentile_cont: estimated,
  approx_percentile_cont_with_weight: { datafusion: (site) => site.cast(native(site)) },
  first_value: atEnd("first"),
  last_value: atEnd("last"),
  any_value: atEnd("first"),
  nth_value(site) {
    const position = Number(site.constant(1));
    if (!site.over) return nth(site, position);
    return position > 0 ? inFrame(site, "nth_value", ["$0", site.int32(1)]) : null;
  },
  array_agg: {
    standard: typed(list),
    spark: (site) =>
      `CASE WHEN ${site.call("count", ["struct($0)"], { where: site.presence })} > 0 THEN ${sparkList(site)} END`,
  },
  string_agg: {
    standard(site) {
      if (site.node.distinct && sortsTextByOtherType(site.node)) return null;
      const value = site.node.distinct ? site.dialect.ordered("$0", t.UTF8) : "$0";
      return site.call("string_agg", [value, site.text(String(site.constant(1) ?? ""))], {
        ordered: true,
      });
    },
    spark(site) {
      const joined = `array_join(${sparkList(site)}, ${site.text(String(site.constant(1) ?? ""))})`;
      return `CASE WHEN ${site.call("count", ["$0"])} > 0 THEN ${joined} END`;
    },
  },
};
