import { daysFromCivil } from "../../values/calendar.js";
import { joinTerms } from "../expr/conjuncts.js";
import { type CallNode, type ExprNode, literal, type LiteralNode, typeOf } from "../expr/node.js";
import { builtinScalar } from "../functions/builtins.js";
import type { ScalarFunction } from "../functions/definition.js";
import * as op from "../functions/operators/index.js";
import { BOOLEAN, type DataType, INT64, TICKS_PER_SECOND } from "../types/data-type.js";
import { sameType } from "../types/type-name.js";
import { type Exact, exactRange, toExact } from "../types/value.js";

// Rewrites towards one form, a bare column against constants, which scans and joins can use.

/** `subject fn constants`, such as `x < 3` or `x IN (1, 2)`. It is null where the subject is. */
export interface Comparison {
  readonly fn: ScalarFunction;
  readonly subject: ExprNode;
  readonly constants: readonly LiteralNode[];
}

type Pair = readonly [ScalarFunction, ScalarFunction];
const bothWays = (pairs: readonly Pair[]): Map<ScalarFunction, ScalarFunction> =>
  new Map(
    pairs.flatMap(([a, b]): Pair[] => [
      [a, b],
      [b, a],
    ]),
  );

const MIRRORS = bothWays([
  [op.equal, op.equal],
  [op.notEqual, op.notEqual],
  [op.less, op.greater],
  [op.lessOrEqual, op.greaterOrEqual],
]);

/** These hold for floats too, since NaN has a place in the order. */
const OPPOSITES = bothWays([
  [op.equal, op.notEqual],
  [op.less, op.greaterOrEqual],
  [op.greater, op.lessOrEqual],
  [op.isNull, op.isNotNull],
  [op.inList, op.notInList],
]);

const WITH_SUBJECT = new Set([...MIRRORS.keys(), op.between, op.inList, op.notInList]);

export function comparisonOf(node: ExprNode): Comparison | undefined {
  if (node.kind !== "call" || !WITH_SUBJECT.has(node.fn)) return undefined;
  const [subject, ...constants] = node.args;
  const isConstant = (arg: ExprNode): arg is LiteralNode =>
    arg.kind === "literal" && arg.value !== null && sameType(arg.type, typeOf(subject));
  return constants.length > 0 && constants.every(isConstant)
    ? { fn: node.fn, subject, constants }
    : undefined;
}

function test(fn: ScalarFunction, ...args: ExprNode[]): CallNode {
  return Object.freeze({ kind: "call", fn, args, type: BOOLEAN });
}

/** The same comparison of an equal value, whose type may be another that holds the constants. */
export function appliedTo({ fn, constants }: Comparison, subject: ExprNode): ExprNode | undefined {
  const type = typeOf(subject);
  const fits = (constant: LiteralNode): boolean =>
    sameType(constant.type, type) ||
    (constant.type.kind === "int" && type.kind === "int" && holds(type, constant.value as Exact));
  if (!constants.every(fits)) return undefined;
  return test(fn, subject, ...constants.map(({ value }) => literal(type, value)));
}

function holds(type: DataType, value: Exact): boolean {
  const [least, greatest] = exactRange(type);
  return least <= value && value <= greatest;
}

/** The expression under any casts to a wider integer, which change no value. */
export function unwidened(node: ExprNode): ExprNode {
  if (node.kind !== "cast" || node.type.kind !== "int") return node;
  const from = typeOf(node.expr);
  const widens = from.kind === "int" && exactRange(from).every((end) => holds(node.type, end));
  return widens ? unwidened(node.expr) : node;
}

/** Of a node whose arguments have been through this already. */
export function normalizeComparison(node: ExprNode): ExprNode {
  if (node.kind !== "call") return node;
  if (node.fn === op.not) return negation(node.args[0]) ?? node;
  if (node.fn === op.or) return asList(node) ?? node;
  const [first, second] = node.args;
  const mirror = first?.kind === "literal" && second?.kind !== "literal" && MIRRORS.get(node.fn);
  if (mirror) return normalizeComparison(test(mirror, second, first));
  const comparison = comparisonOf(node);
  if (!comparison || comparison.subject.kind === "ref") return node;
  const narrow = unwidened(comparison.subject);
  if (narrow === comparison.subject) return asTimeRange(comparison) ?? node;
  const unwrapped = appliedTo(comparison, narrow);
  return unwrapped ? normalizeComparison(unwrapped) : node;
}

function negation(node: ExprNode): ExprNode | undefined {
  if (node.kind !== "call") return undefined;
  if (node.fn === op.not) return node.args[0];
  if (node.fn === op.or) {
    return test(op.and, ...node.args.map((arg) => negation(arg) ?? test(op.not, arg)));
  }
  const opposite = OPPOSITES.get(node.fn);
  // Lists and structs with nulls inside are neither less nor greater.
  const isNested = node.args.some((arg) => ["list", "struct", "map"].includes(typeOf(arg).kind));
  return opposite && !isNested ? test(opposite, ...node.args) : undefined;
}

/** `x = 1 OR x IN (2, 3)` is `x IN (1, 2, 3)`. */
function asList(node: CallNode): ExprNode | undefined {
  const [a, b] = node.args.map(comparisonOf);
  const isChoice = (each?: Comparison): each is Comparison =>
    each?.fn === op.equal || each?.fn === op.inList;
  if (!isChoice(a) || !isChoice(b) || a.subject.kind !== "ref" || b.subject.kind !== "ref")
    return undefined;
  const isPlain = ["int", "utf8", "date", "decimal"].includes(a.subject.type.kind);
  if (a.subject.id !== b.subject.id || !isPlain) return undefined;
  return test(op.inList, a.subject, ...a.constants, ...b.constants);
}

/** A time's year or date against a constant is the time itself against where that starts or ends. */
function asTimeRange({ fn, subject, constants }: Comparison): ExprNode | undefined {
  const period = periodOf(subject);
  if (!period || !constants.every(({ value }) => typeof value === "number")) return undefined;
  const [first, last = first] = constants.map(({ value }) => value as number);
  const bound = (compare: ScalarFunction, n: number): ExprNode | undefined => {
    const start = startOfDay(period.firstDay(n), typeOf(period.time));
    return start && test(compare, period.time, start);
  };
  const from = (n: number): ExprNode | undefined => bound(op.greaterOrEqual, n);
  const before = (n: number): ExprNode | undefined => bound(op.less, n);
  const terms = new Map([
    [op.equal, () => [from(first), before(first + 1)]],
    [op.between, () => [from(first), before(last + 1)]],
    [op.less, () => [before(first)]],
    [op.lessOrEqual, () => [before(first + 1)]],
    [op.greater, () => [from(first + 1)]],
    [op.greaterOrEqual, () => [from(first)]],
  ]).get(fn)?.();
  return terms?.every((term) => term !== undefined) ? (joinTerms(terms) ?? undefined) : undefined;
}

function periodOf(node: ExprNode): { time: ExprNode; firstDay(n: number): number } | undefined {
  if (node.kind === "cast" && node.type.kind === "date" && node.type.unit === "day") {
    return node.expr.kind === "ref" ? { time: node.expr, firstDay: (day) => day } : undefined;
  }
  if (node.kind !== "call" || node.fn !== builtinScalar("date_part")) return undefined;
  const [part, time] = node.args;
  const isYear = part.kind === "literal" && String(part.value).toLowerCase() === "year";
  if (!isYear || time.kind !== "ref") return undefined;
  return {
    time,
    firstDay: (year) => (year >= 1 && year <= 9999 ? daysFromCivil(year, 1, 1) : NaN),
  };
}

function startOfDay(day: number, type: DataType): LiteralNode | undefined {
  if (Number.isNaN(day)) return undefined;
  if (type.kind === "date" && type.unit === "day") return literal(type, day);
  if (type.kind !== "timestamp" || type.timezone !== null) return undefined;
  const ticks = BigInt(day) * 86_400n * BigInt(TICKS_PER_SECOND[type.unit]);
  return holds(INT64, ticks) ? literal(type, toExact(ticks)) : undefined;
}
