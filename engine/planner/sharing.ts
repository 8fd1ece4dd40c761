import { ExprIdentity } from "../expr/identity.js";
import type { ExprNode } from "../expr/node.js";
import { refTo } from "../expr/scope.js";
import { substitute } from "../expr/traverse.js";
import { estimateRows } from "../optimizer/estimate.js";
import { isRandom } from "../optimizer/observed.js";
import { scan } from "../plan/basic.js";
import {
  expressionsOf,
  inputsOf,
  mapExpressions,
  mapInputs,
  nodesOf,
  type Plan,
} from "../plan/plan.js";
import type { TableSource } from "../tables/table-source.js";
import type { Field } from "../types/data-type.js";
import { arePortable } from "./portable.js";

// What a plan reads more than once is run once, if it is volatile or costly.

/** A WITH query as a table, so that no rule can look inside one of its uses. */
export class SharedQuery implements TableSource {
  readonly description = "shared";
  readonly fields: readonly Field[];
  readonly estimatedRows: number;

  constructor(readonly plan: Plan) {
    this.fields = plan.columns;
    this.estimatedRows = estimateRows(plan);
  }

  scan(): never {
    throw new Error("A shared query is run by the planner's own operator.");
  }
}

/** Before optimizing: all uses of a volatile WITH query read one run of it. `prepare` optimizes that. */
export function shareVolatileQueries(root: Plan, prepare: (plan: Plan) => Plan): Plan {
  const uses = new Map<object, number>();
  const plans = nodesOf(root);
  for (const plan of plans) {
    if (plan.kind === "project" && plan.namedQuery)
      uses.set(plan.namedQuery, (uses.get(plan.namedQuery) ?? 0) + 1);
  }
  if (uses.size === 0) return root;
  // A recursive query runs its step many times, with all that the step reads.
  const hasRecursion = plans.some(({ kind }) => kind === "recursive");
  const sources = new Map<Plan, SharedQuery>();
  const visit = (plan: Plan): Plan => {
    const isNamed = plan.kind === "project" && plan.namedQuery === plan.input;
    const isReread = isNamed && ((uses.get(plan.input) ?? 0) > 1 || hasRecursion);
    if (!isReread || !nodesOf(plan.input).some(isRandom) || readsRound(plan.input))
      return mapInputs(plan, visit);
    const source = sources.get(plan.input) ?? new SharedQuery(prepare(visit(plan.input)));
    sources.set(plan.input, source);
    return { ...plan, input: { ...scan(source), columns: plan.input.columns } };
  };
  return visit(root);
}

/** Whether it reads the last round of a recursive query that is outside it. */
function readsRound(plan: Plan, inner: readonly string[] = []): boolean {
  if (plan.kind === "previous") return !inner.includes(plan.name);
  const names = plan.kind === "recursive" ? [...inner, plan.name] : inner;
  return inputsOf(plan).some((input) => readsRound(input, names));
}

function isCostly(plan: Plan): boolean {
  if (plan.kind === "aggregate") return plan.aggregates.length > 0;
  return (
    plan.kind === "window" ||
    plan.kind === "recursive" ||
    (plan.kind === "project" && !arePortable(plan.exprs))
  );
}

/** After optimizing: the costly nodes that give the same rows as another, each with the first of its kind. */
export function findRepeats(root: Plan): Map<Plan, Plan> {
  const nodes = [root];
  for (const plan of nodes) nodes.push(...inputsOf(plan));
  const repeats = new Map<Plan, Plan>();
  if (nodes.filter(isCostly).length < 2 || nodes.every((plan) => inputsOf(plan).length < 2))
    return repeats;
  const shapes = new Shapes();
  for (const plan of nodes.toReversed()) shapes.of(plan);

  // Parents first, and not below a second copy, so that only the largest repeated parts count.
  const copies = new Map<number, Plan[]>();
  const pending = [root];
  for (const plan of pending) {
    const shape = shapes.of(plan);
    const same = isCostly(plan) && !Number.isNaN(shape) ? (copies.get(shape) ?? []) : undefined;
    if (same) copies.set(shape, [...same, plan]);
    if (!same?.length) pending.push(...inputsOf(plan));
  }
  for (const same of copies.values()) {
    if (same.length > 1 && !readsRound(same[0]))
      for (const plan of same) repeats.set(plan, same[0]);
  }
  return repeats;
}

/** Numbers plans so that two get the same number when they give the same rows; NaN if one is volatile. */
class Shapes {
  private readonly known = new Map<Plan, number>();
  private readonly numbers = new Map<unknown, number>();
  private readonly identity = new ExprIdentity();

  of(plan: Plan): number {
    let shape = this.known.get(plan);
    if (shape === undefined) this.known.set(plan, (shape = this.compute(plan)));
    return shape;
  }

  private compute(plan: Plan): number {
    if (isRandom(plan) || inputsOf(plan).some((input) => Number.isNaN(this.of(input)))) return NaN;
    // Ids differ between copies, so a column goes by its place among the inputs'.
    const below = inputsOf(plan).flatMap((input) => input.columns);
    const places = new Map(
      below.map((column, place) => [column.id, refTo({ ...column, id: place })]),
    );
    const place = (id: number): number => places.get(id)?.id ?? -1;
    const exprs = expressionsOf(plan).map((expr) => this.identity.of(substitute(expr, places)));
    const bare = mapInputs(
      mapExpressions(plan, () => 0 as unknown as ExprNode),
      (input) => this.of(input) as unknown as Plan,
    );
    const fields = {
      ...bare,
      exprs,
      namedQuery: undefined,
      columns: plan.columns.map(({ id }) => place(id)),
      lists: plan.kind === "unnest" && plan.lists.map(place),
      source: plan.kind === "scan" && this.number(plan.source),
    };
    const isOdd = (value: unknown): boolean =>
      typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value));
    return this.number(JSON.stringify(fields, (_, value) => (isOdd(value) ? `#${value}` : value)));
  }

  private number(thing: unknown): number {
    if (!this.numbers.has(thing)) this.numbers.set(thing, this.numbers.size);
    return this.numbers.get(thing) as number;
  }
}
