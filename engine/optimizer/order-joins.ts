import type { ExprNode } from "../expr/node.js";
import { isVolatile, referencedIds, updated } from "../expr/traverse.js";
import { equal, isNotDistinctFrom } from "../functions/operators/index.js";
import { join, joinConditions } from "../plan/join.js";
import { expressionsOf, idsOf, type JoinPlan, mapInputs, type Plan } from "../plan/plan.js";
import { pick } from "../plan/project.js";
import { distinctBound, estimateRows, selectivity } from "./estimate.js";
import { mayFail, withFilter } from "./predicates.js";

/** Up to this size speed does not matter, so rows keep the order that the query's text suggests. */
const SMALL_ROWS = 10_000;

/**
 * Orders each run of inner joins, greedily by the smallest estimated result, and never through a
 * cross product that a condition can avoid. The smaller side of a join is the one held in memory.
 */
export function orderJoins(plan: Plan): Plan {
  if (!isReorderable(plan)) {
    const ordered = mapInputs(plan, orderJoins);
    if (ordered.kind !== "join") return ordered;
    return withBuildSide(ordered, estimateRows(ordered.left), estimateRows(ordered.right));
  }
  const tables: Plan[] = [];
  const terms: ExprNode[] = [];
  const flatten = (part: Plan): void => {
    if (!isReorderable(part)) return void tables.push(orderJoins(part));
    flatten(part.left);
    flatten(part.right);
    for (const term of joinConditions(part)) terms.push(term);
  };
  flatten(plan);
  return pick(new JoinGraph(tables, terms).plan(), plan.columns);
}

function isReorderable(plan: Plan): plan is JoinPlan & { how: "inner" } {
  return plan.kind === "join" && plan.how === "inner" && !expressionsOf(plan).some(isVolatile);
}

function withBuildSide(plan: JoinPlan, leftRows: number, rightRows: number): JoinPlan {
  const swaps = plan.how !== "single" && rightRows > SMALL_ROWS && leftRows < rightRows;
  return updated(plan, { build: swaps ? "left" : "right" });
}

/** A condition, and the tables that it reads. */
interface Edge {
  readonly term: ExprNode;
  readonly tables: readonly number[];
  /** For an equality between two tables, the column that each side reads. */
  readonly equates: readonly number[] | null;
  /** For such an equality, at most how many values the smaller side takes. */
  readonly bound: number;
}

/** Some of the tables, joined. */
interface Part {
  readonly plan: Plan;
  readonly tables: ReadonlySet<number>;
  readonly rows: number;
}

class JoinGraph {
  private edges: Edge[];
  /** For each equated column, how many values it and all that equal it can share. */
  private readonly domains = new Map<number, number>();
  /** Run last, after every join that might be their guard. */
  private readonly guarded: ExprNode[] = [];

  constructor(
    private readonly tables: readonly Plan[],
    terms: readonly ExprNode[],
  ) {
    const owners = new Map(tables.flatMap((table, k) => idsOf(table).map((id) => [id, k])));
    const tablesOf = (expr: ExprNode): number[] => [
      ...new Set([...referencedIds([expr])].map((id) => owners.get(id) as number)),
    ];
    this.edges = terms.flatMap((term): Edge[] => {
      const read = tablesOf(term);
      const isEquality =
        term.kind === "call" && (term.fn === equal || term.fn === isNotDistinctFrom);
      if (isEquality && read.length === 2 && term.args.every((arg) => tablesOf(arg).length === 1)) {
        const bound = Math.min(...term.args.map((arg, k) => distinctBound(tables[read[k]], arg)));
        return [
          {
            term,
            tables: read,
            bound,
            equates: term.args.map((arg) => [...referencedIds([arg])][0]),
          },
        ];
      }
      if (read.length > 1 && (isEquality || !mayFail(term)))
        return [{ term, tables: read, bound: 1, equates: null }];
      this.guarded.push(term);
      return [];
    });
    this.spreadDomains();
  }

  plan(): Plan {
    const parts = this.tables.map((plan, k): Part => ({
      plan,
      tables: new Set([k]),
      rows: estimateRows(plan),
    }));
    const asWritten = parts.every((part) => part.rows <= SMALL_ROWS);
    while (parts.length > 1) {
      const [i, j] = this.bestPair(parts, asWritten);
      parts[i] = this.joinParts(parts[i], parts[j]);
      parts.splice(j, 1);
    }
    return withFilter(parts[0].plan, this.guarded);
  }

  /** A column that equals the key of a table of 25 rows has at most 25 values that matter. */
  private spreadDomains(): void {
    for (let changed = true; changed;) {
      changed = false;
      for (const { equates, bound } of this.edges) {
        const least = Math.min(
          bound,
          ...(equates ?? []).map((id) => this.domains.get(id) ?? bound),
        );
        for (const id of equates ?? []) {
          changed ||= this.domains.get(id) !== least;
          this.domains.set(id, least);
        }
      }
    }
  }

  private bestPair(parts: readonly Part[], asWritten: boolean): [number, number] {
    let best = { pair: [0, 1] as [number, number], rank: Infinity, rows: Infinity };
    for (let j = 1; j < parts.length; j++) {
      for (let i = 0; i < j; i++) {
        const edges = this.edgesBetween(parts[i], parts[j]);
        const rank = edges.some((edge) => edge.equates) ? 0 : edges.length > 0 ? 1 : 2;
        const rows = asWritten ? 0 : this.joinedRows(parts[i], parts[j], edges);
        if (rank < best.rank || (rank === best.rank && rows < best.rows))
          best = { pair: [i, j], rank, rows };
      }
    }
    return best.pair;
  }

  private edgesBetween(a: Part, b: Part): Edge[] {
    return this.edges.filter((edge) =>
      edge.tables.every((k) => a.tables.has(k) || b.tables.has(k)),
    );
  }

  private joinedRows(a: Part, b: Part, edges: readonly Edge[]): number {
    // Several keys between the same two tables take no more values than the smaller has rows.
    const spreads = new Map<string, number>();
    for (const { equates, tables, bound } of edges) {
      if (!equates) continue;
      const pair = String(tables.toSorted());
      spreads.set(
        pair,
        Math.min(bound, (spreads.get(pair) ?? 1) * (this.domains.get(equates[0]) ?? 1)),
      );
    }
    const others = edges.filter((edge) => !edge.equates).map((edge) => edge.term);
    const pairs = a.rows * b.rows * selectivity(others);
    return Math.max(
      [...spreads.values()].reduce((rows, spread) => rows / spread, pairs),
      1,
    );
  }

  private joinParts(a: Part, b: Part): Part {
    const edges = this.edgesBetween(a, b);
    this.edges = this.edges.filter((edge) => !edges.includes(edge));
    const joined = join(
      a.plan,
      b.plan,
      "inner",
      edges.map((edge) => edge.term),
    );
    return {
      plan: withBuildSide(joined, a.rows, b.rows),
      tables: new Set([...a.tables, ...b.tables]),
      rows: this.joinedRows(a, b, edges),
    };
  }
}
