import { asList, checkChoice, checkFlag, checkString } from "../../arguments.js";
import { PlanError, quote } from "../../errors.js";
import { boundCall } from "../../expr/bind.js";
import { aliased, type ExprNode } from "../../expr/node.js";
import { findColumn, type PlanColumn, refTo } from "../../expr/scope.js";
import { coalesce, equal } from "../../functions/operators/index.js";
import { join, separateIds } from "../../plan/join.js";
import type { JoinKind, Plan } from "../../plan/plan.js";
import { project } from "../../plan/project.js";
import type { Session } from "../../session/session.js";
import { comparisonType } from "../../types/coercion.js";
import { typeName } from "../../types/type-name.js";
import { checkOrigins } from "./origin.js";
import { bindWithAdvice } from "../bare-strings.js";

/** The kinds of join. */
const JOIN_TYPES = ["inner", "left", "right", "full", "semi", "anti", "cross"] as const;

/** `"semi"` keeps the left rows that have a match, and `"anti"` those that have none. */
export type JoinType = (typeof JOIN_TYPES)[number];

/** A column's name on both sides, or a list of such names and of `[left, right]` pairs. */
export type JoinKeys = string | readonly (string | readonly [left: string, right: string])[];

/** The options of `join`. */
export interface JoinOptions {
  /** `"inner"` by default. */
  readonly how?: JoinType;
  /** The left side's keys, when the sides' names differ. */
  readonly leftOn?: string | readonly string[];
  /** The right side's keys, in the order of `leftOn`. */
  readonly rightOn?: string | readonly string[];
  /** Whether a key with the same name on both sides becomes one column. True by default. */
  readonly coalesceDuplicateKeys?: boolean;
}

export function joinByKeys(
  first: Plan,
  second: Plan,
  on: JoinKeys | undefined,
  options: JoinOptions,
): Plan {
  const [left, right] = separateIds(first, second);
  const keys = keyColumns(left, right, on, options);
  const how = joinKind(options.how, keys.length);
  const joined = join(
    left,
    right,
    how,
    keys.map(([a, b]) => keysEqual(a, b)),
  );
  const merges = checkFlag("coalesceDuplicateKeys", options.coalesceDuplicateKeys, true);
  const mergedKeys = new Map(
    keys.flatMap(([a, b]) => (a.name === b.name ? [[a, b] as const] : [])),
  );
  if (!merges || how === "semi" || how === "anti" || mergedKeys.size === 0) return joined;

  const dropped = new Set(mergedKeys.values());
  const outputs = joined.columns
    .filter((column) => !dropped.has(column))
    .map((column) => {
      const merged = mergedKeys.get(column);
      if (!merged || how === "inner" || how === "left") return refTo(column);
      return how === "right"
        ? refTo(merged)
        : aliased(boundCall(coalesce, [refTo(column), refTo(merged)]), column.name);
    });
  return project(joined, outputs);
}

export function joinByPredicates(
  session: Session,
  first: Plan,
  second: Plan,
  predicates: readonly ExprNode[],
  how: JoinType | undefined,
): Plan {
  const [left, right] = separateIds(first, second);
  const pairs = join(left, right, "inner", []);
  const conditions = predicates.map((node) => bindWithAdvice(session, node, pairs.columns));
  for (const node of predicates) checkOrigins(pairs, node);
  return join(left, right, joinKind(how, conditions.length), conditions);
}

function joinKind(how: JoinType = "inner", conditions: number): JoinKind {
  checkChoice("how", how, JOIN_TYPES);
  if (how === "cross" && conditions > 0) {
    throw new PlanError(
      'A cross join takes no keys or conditions. Leave them out, or use how: "inner".',
    );
  }
  if (how !== "cross" && conditions === 0) {
    throw new PlanError(
      "A join needs a key or a condition. For every pair of rows, use crossJoin.",
    );
  }
  return how === "cross" ? "inner" : how;
}

/** Each key as its left column and its right one. */
export function keyColumns(
  left: Plan,
  right: Plan,
  on: JoinKeys | undefined,
  options: JoinOptions,
): PlanColumn[][] {
  return keyNames(on, options).map(([a, b]) => [
    findColumn(left.columns, a),
    findColumn(right.columns, b),
  ]);
}

function keyNames(on: JoinKeys | undefined, { leftOn, rightOn }: JoinOptions): string[][] {
  const [lefts, rights] = [asList(leftOn), asList(rightOn)];
  if (lefts.length !== rights.length || (lefts.length > 0 && asList(on).length > 0)) {
    throw new PlanError(
      "Give a join either its keys, or leftOn and rightOn with as many names each.",
    );
  }
  const pairs = [...asList(on), ...lefts.map((name, k) => [name, rights[k]])];
  return pairs.map((key) => {
    const pair: readonly unknown[] = Array.isArray(key) && key.length === 2 ? key : [key, key];
    return pair.map((name) => checkString("A join key (for a predicate, use joinOn)", name));
  });
}

export function keysEqual(a: PlanColumn, b: PlanColumn): ExprNode {
  if (comparisonType(a.type, b.type)) return boundCall(equal, [refTo(a), refTo(b)]);
  throw new PlanError(
    `Cannot join ${quote(a.name)}, which is ${typeName(a.type)}, with ${quote(b.name)}, which is ${typeName(b.type)}. Cast one of them first.`,
  );
}
