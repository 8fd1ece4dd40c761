import type { Allocate } from "../../columns/allocation.js";
import type { Batch, Column } from "../../columns/column.js";
import { columnsAt, type Rows } from "../../columns/rows.js";
import type { Layout } from "../../expr/compile.js";
import type { ExprNode } from "../../expr/node.js";
import type { EvaluationContext } from "../../functions/definition.js";
import type { JoinKind } from "../../plan/plan.js";
import type { RangeConditions } from "../../planner/physical-plan.js";
import type { HashIndex } from "./hash-index.js";
import { hashLookUp } from "./hash-probe.js";
import { ChainCandidates, type Chains, type Matcher } from "./matcher.js";
import { mergeLookUp } from "./merge-index.js";
import { type RangeIndex, rangeLookUp } from "./range-index.js";

export interface JoinSide {
  readonly layout: Layout;
  /** Where its equal keys are. */
  readonly keys: readonly number[];
}

/** A join as plain data. */
export interface JoinSpec {
  readonly how: JoinKind;
  readonly buildsLeft: boolean;
  readonly build: JoinSide;
  readonly probe: JoinSide;
  readonly nullsEqual: readonly boolean[];
  readonly filter: ExprNode | null;
  /** Some terms of the filter, which still sees every candidate. */
  readonly ranges: RangeConditions | null;
  /** The ids of the result's columns. One that neither side has is the mark. */
  readonly output: Layout;
  /** Whether a probe row's matches must come in the build side's order. */
  readonly isOrdered: boolean;
}

/** A join's build side with its index. It is built once, and every thread reads it. */
export interface JoinTable {
  readonly rows: Batch;
  /** How equal keys are found: by hash, by merging sorted sides, or, without keys, not at all. */
  readonly keys: HashIndex | "merge" | "none";
  readonly chains: Chains;
  readonly ranges: RangeIndex | null;
  /** 1 for each row that has had a match, if the join needs to know. Any thread sets these. */
  readonly matched: Uint8Array;
}

/** One chain of all the rows. */
export function chainAll(length: number, allocate: Allocate): Chains {
  const chains = allocate(Int32Array, length);
  for (let row = 0; row < length - 1; row++) chains[row] = row + 2;
  return length > 1 ? chains : null;
}

/** Gives, in a new array, each probe row's first build row with equal keys, or -1. */
export function keyLookUp(
  table: JoinTable,
  buildKeys: readonly number[],
): (keys: readonly Column[], length: number) => Int32Array {
  const { keys, rows } = table;
  if (keys === "none" || rows.length === 0)
    return (_, length) => new Int32Array(length).fill(rows.length > 0 ? 0 : -1);
  return keys === "merge" ? mergeLookUp(rows.columns[buildKeys[0]]) : hashLookUp(keys);
}

export function openMatcher(table: JoinTable, spec: JoinSpec, context: EvaluationContext): Matcher {
  const lookUp = keyLookUp(table, spec.build.keys);
  const firstMatches = (probe: Rows): Int32Array =>
    lookUp(columnsAt(probe, spec.probe.keys), probe.length);
  if (!table.ranges || !spec.ranges)
    return {
      firstMatches,
      candidates: (probe) => new ChainCandidates(firstMatches(probe), table.chains),
    };
  const inRange = rangeLookUp(table.ranges, spec.ranges, spec.probe.layout, context);
  return { candidates: (probe, inOrder) => inRange(probe, firstMatches(probe), inOrder) };
}
