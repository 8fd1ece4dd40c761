import {
  type Frame,
  type FrameBound,
  type LiteralNode,
  type SortKey,
  typeOf,
  type WindowNode,
} from "../../expr/node.js";
import { showValue } from "../../cast/format-value.js";
import type { WindowPlan } from "../../plan/plan.js";
import { type DataType, decimalType, FLOAT64, INT64, isNumeric } from "../../types/data-type.js";
import { sameType } from "../../types/type-name.js";
import type { Exact } from "../../types/value.js";
import type { Dialect } from "../dialect.js";
import { type ExpressionWriter, orderByText, type OrderKey } from "../expression.js";
import { inMicros, writeLiteral } from "../literal.js";
import { fixedOffset } from "../time.js";
import { writeCall } from "./aggregate.js";
import type { QueryContext } from "./context.js";
import type { Select } from "./select.js";

/** Rows that tie share the result of these, so nothing may tell them apart. */
const BY_PEERS = new Set(["rank", "dense_rank", "percent_rank", "cume_dist"]);

export function window(context: QueryContext, plan: WindowPlan): Select {
  const { select, exprs, writer } = context.prepare(context.select(plan.input), plan.windows);
  const added = plan.columns.slice(-exprs.length);
  const columns = new Map(select.columns);
  exprs.forEach((node, k) => {
    const over = overClause(writer, node, select.order ?? []);
    columns.set(added[k].id, writeCall(writer, node, [], over));
  });
  const order = select.order?.length ? orderAfter(writer, exprs, select.order) : undefined;
  return { ...select, columns, order, sealed: true };
}

/**
 * Rows come out as the first window with keys sorts them. Only a sorted input gets this order,
 * since it would cost every other query a sort that nobody asked for.
 */
function orderAfter(
  writer: ExpressionWriter,
  windows: readonly WindowNode[],
  inherited: readonly OrderKey[],
): OrderKey[] {
  const keysOf = ({ partitionBy, orderBy }: WindowNode): SortKey[] => [
    ...partitionBy.map((expr) => ({ expr, descending: false, nullsFirst: false })),
    ...orderBy,
  ];
  const leading = windows.map(keysOf).find((keys) => keys.length > 0) ?? [];
  return [...writer.orderKeys(leading), ...inherited];
}

function overClause(
  writer: ExpressionWriter,
  node: WindowNode,
  inherited: readonly OrderKey[],
): string {
  const { dialect } = writer;
  const frame = node.fn.kind === "aggregate" ? node.frame : null;
  const isWhole = frame?.start.kind === "unbounded" && frame.end.kind === "unbounded";
  const countsRows = frame ? frame.units === "rows" || isWhole : !BY_PEERS.has(node.fn.name);
  const own = writer.orderKeys(node.orderBy);
  const measures = frame?.units === "range" && ("offset" in frame.start || "offset" in frame.end);
  const order = measures
    ? own.map((key) => widened(dialect, key))
    : [...own, ...(countsRows ? inherited : [])];
  const partition = node.partitionBy
    .filter((key) => key.kind !== "literal")
    .map((key) => writer.write(key).text);
  // With no offset, GROUPS means what RANGE does, and DataFusion has it for keys of every type.
  const avoidsRange = dialect.isNative && order.length > 0 && !isRangeKey(order[0].type);
  const peers = frame?.units === "range" && !measures && avoidsRange;
  const clauses = [
    partition.length > 0 ? `PARTITION BY ${partition.join(", ")}` : "",
    // Spark wants an ordering even where any will do.
    orderByText(dialect, order) || (!isWhole && dialect.name === "spark" ? "ORDER BY 0" : ""),
    frame
      ? frameText(
          dialect,
          { ...frame, units: isWhole ? "rows" : peers ? "groups" : frame.units },
          node,
        )
      : "",
    !frame && avoidsRange ? "GROUPS UNBOUNDED PRECEDING" : "",
  ];
  return `OVER (${clauses.filter(Boolean).join(" ")})`;
}

function isRangeKey(type: DataType): boolean {
  return isNumeric(type) || ["utf8", "boolean", "date", "timestamp"].includes(type.kind);
}

/** Engines add a RANGE frame's offset to its key in the key's own type, where it may overflow. */
function widened(dialect: Dialect, key: OrderKey): OrderKey {
  const { type, term } = key;
  if (dialect.isNative || (type.kind !== "int" && type.kind !== "float")) return key;
  const wider =
    type.kind === "float" ? FLOAT64 : type.signed || type.bits < 64 ? INT64 : decimalType(38, 0);
  if (sameType(type, wider)) return key;
  return { ...key, term: { text: dialect.cast(term.text, wider) } };
}

function frameText(dialect: Dialect, { units, start, end }: Frame, node: WindowNode): string {
  if (units === "groups") dialect.need("A GROUPS window frame");
  const inMonths = [start, end].flatMap((bound) =>
    "offset" in bound && Array.isArray(bound.offset.value) ? bound.offset.value[0] !== 0 : [],
  );
  if (new Set(inMonths).size > 1) dialect.need("A RANGE frame with months on one side only");
  const boundText = (bound: FrameBound, side: string): string => {
    if (!("offset" in bound)) return bound.kind === "current" ? "CURRENT ROW" : `UNBOUNDED ${side}`;
    const distance =
      units === "range"
        ? distanceText(dialect, bound.offset, typeOf(node.orderBy[0].expr))
        : String(bound.offset.value);
    return `${distance} ${bound.kind.toUpperCase()}`;
  };
  return `${units.toUpperCase()} BETWEEN ${boundText(start, "PRECEDING")} AND ${boundText(end, "FOLLOWING")}`;
}

function distanceText(dialect: Dialect, { type, value }: LiteralNode, key: DataType): string {
  const shown = showValue(type, value);
  if (type.kind === "int" || type.kind === "decimal") return shown;
  if (type.kind === "float")
    return dialect.isNative ? shown : writeLiteral(dialect, type, value).text;
  if (type.kind === "interval") {
    const [months, days, nanoseconds] = (value as readonly Exact[]).map(BigInt);
    if (dialect.isNative)
      return `INTERVAL '${months} months ${days} days ${nanoseconds} nanoseconds'`;
    // On a zone's calendar, an engine would count days in its session's zone.
    const zone = key.kind === "timestamp" ? key.timezone : null;
    const micros = inMicros(nanoseconds + days * 86_400_000_000_000n, "ns");
    if (nanoseconds === 0n && zone === null && (months === 0n || days === 0n)) {
      return dialect.interval(months + days, months === 0n ? "DAY" : "MONTH");
    }
    const isElapsed =
      months === 0n && (days === 0n || zone === null || fixedOffset(zone) !== undefined);
    if (key.kind === "timestamp" && isElapsed && micros !== undefined)
      return dialect.interval(micros, "MICROSECOND");
  }
  return dialect.refuse(`A RANGE frame with the offset ${shown}`);
}
