import { PlanError } from "../errors.js";
import { ExprIdentity } from "../expr/identity.js";
import type { ExprNode } from "../expr/node.js";

/** Ways to group the same rows, each a list of keys. */
export type KeySets<T> = readonly (readonly T[])[];

/** The distinct keys of a grouping, and each set's keys by position; null for plain grouping. */
export interface Grouping {
  readonly keys: readonly ExprNode[];
  readonly sets: KeySets<number> | null;
}

const MAX_SETS = 4096;

/** Every prefix, longest first. */
export function rollup<T>(keys: readonly T[]): T[][] {
  return Array.from({ length: keys.length + 1 }, (_, dropped) =>
    keys.slice(0, keys.length - dropped),
  );
}

/** Every subset, starting with all the keys and ending with none. */
export function cube<T>(keys: readonly T[]): T[][] {
  checkSetCount(2 ** keys.length);
  return Array.from({ length: 2 ** keys.length }, (_, dropped) =>
    keys.filter((_, k) => !((dropped >> (keys.length - 1 - k)) & 1)),
  );
}

/** Combines the items of a GROUP BY: each is one bound key, or sets that multiply with the rest. */
export function groupingOf(items: readonly (ExprNode | KeySets<ExprNode>)[]): Grouping {
  const identity = new ExprIdentity();
  const keys: ExprNode[] = [];
  const positionOf = (key: ExprNode): number => {
    const known = keys.findIndex((other) => identity.of(other) === identity.of(key));
    return known < 0 ? keys.push(key) - 1 : known;
  };

  let sets: number[][] = [[]];
  for (const item of items) {
    const choices = ("kind" in item ? [[item]] : item).map((set) => set.map(positionOf));
    checkSetCount(sets.length * choices.length);
    sets = sets.flatMap((set) => choices.map((choice) => [...new Set([...set, ...choice])]));
  }
  return { keys, sets: items.every((item) => "kind" in item) ? null : sets };
}

function checkSetCount(count: number): void {
  if (count >= 1 && count <= MAX_SETS) return;
  throw new PlanError(
    `A grouping takes 1 to ${MAX_SETS} grouping sets, but this one has ${count}.`,
  );
}
