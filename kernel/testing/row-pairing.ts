import { diffArrays } from "diff";

/** Whether the expected row at one position matches the actual row at another. */
export type RowTest = (expected: number, actual: number) => boolean;

/** Rows that found no partner, and lie close enough together to be versions of one another. */
export interface Leftovers {
  readonly expected: readonly number[];
  readonly actual: readonly number[];
}

/** Aligns rows as a diff aligns lines, so that one added row does not make all the rest wrong. */
export function unmatchedInOrder(rows: Leftovers, matches: RowTest): Leftovers[] {
  const runs = [{ expected: [] as number[], actual: [] as number[] }];
  const changes = diffArrays([...rows.expected], [...rows.actual], {
    comparator: matches,
    maxEditLength: 500,
  });
  if (!changes) return [rows];
  for (const { added, removed, value } of changes) {
    if (added || removed) runs[runs.length - 1][added ? "actual" : "expected"] = value;
    else runs.push({ expected: [], actual: [] });
  }
  return runs;
}

/**
 * Pairs as many rows as can be paired. Under a tolerance a row may fit several partners, so an
 * earlier choice is undone when that makes room for a later row.
 */
export function unmatchedInAnyOrder(
  rows: Leftovers,
  matches: RowTest,
  exact: boolean,
): Leftovers[] {
  const partners = new Map<number, number>();
  const free = new Set(rows.actual);
  const place = (expected: number, tried: Set<number>): boolean => {
    for (const actual of free) {
      if (!matches(expected, actual)) continue;
      free.delete(actual);
      partners.set(actual, expected);
      return true;
    }
    for (const [actual, rival] of exact ? [] : partners) {
      if (tried.has(actual) || !matches(expected, actual)) continue;
      if (!place(rival, tried.add(actual))) continue;
      partners.set(actual, expected);
      return true;
    }
    return false;
  };
  const expected = rows.expected.filter((row) => !place(row, new Set()));
  return [{ expected, actual: [...free] }];
}
