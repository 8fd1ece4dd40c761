import type { Token } from "../../renderers/values/tokens.js";

const finiteNumber = /-?\d+(\.\d+)?(e[+-]?\d+)?/y;

/** Whether a cell prints as `expected`, or would if its floats moved within the tolerance. */
export function cellMatches(
  expected: string,
  actual: readonly Token[],
  tolerance?: number,
): boolean {
  let at = 0;
  for (const { kind, text } of actual) {
    finiteNumber.lastIndex = at;
    const number = kind === "float" && tolerance !== undefined && finiteNumber.exec(expected)?.[0];
    if (number) {
      const gap = Math.abs(Number(number) - Number(text));
      if (!(gap <= tolerance * Math.max(1, Math.abs(Number(number))))) return false;
    } else if (!expected.startsWith(text, at)) return false;
    at += (number || text).length;
  }
  return at === expected.length;
}
