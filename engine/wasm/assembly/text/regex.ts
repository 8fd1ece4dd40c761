import { byteAt, get } from "../memory";
import { append, appendItem, countCharacters, forward } from "./bytes";
import { firstMatch, groupCount, groupEnd, groupStart, hasNeedle, nextMatch } from "./regex-search";
import { clamped, eachFlag, eachNumber, eachText, endOf, numberOf, startOf } from "./rows";

// The second argument of each of these is a compiled pattern.

export function regexMatches(count: u32): void {
  eachFlag(count, (start, end) => firstMatch(start, end));
}

/** When an automaton's yes is right. */
const enum Certainty {
  Always,
  ForAscii,
}

const enum State {
  Failed,
  Matched,
  First,
}

/** Like `regexMatches`, given the table and the certainty of ../../../functions/regex/automaton.ts. */
export function regexDecides(count: u32): void {
  eachFlag(count, (start, end) => {
    if (!hasNeedle(start, end)) return false;
    const table = startOf(2);
    const states = (endOf(2) - table) / 257;
    let state: u32 = State.First;
    let at = start;
    for (; at + 4 <= end && state > <u32>State.Matched; at += 4) {
      state = byteAt(table + byteAt(at) * states + state);
      state = byteAt(table + byteAt(at + 1) * states + state);
      state = byteAt(table + byteAt(at + 2) * states + state);
      state = byteAt(table + byteAt(at + 3) * states + state);
    }
    for (; at < end && state > <u32>State.Matched; at++)
      state = byteAt(table + byteAt(at) * states + state);
    if (byteAt(table + 256 * states + state) == State.Failed) return false;
    const certainty = <i32>numberOf(3);
    if (certainty == Certainty.Always) return true;
    return (
      (certainty == Certainty.ForAscii && countCharacters(start, end) == end - start) ||
      firstMatch(start, end)
    );
  });
}

/**
 * The third argument is the replacement, in parts: a group's number or -1, a length, and that much
 * text to follow the group. The fourth is 1 to replace every match.
 */
export function regexReplace(count: u32): void {
  eachText(count, (start, end, out) => {
    let kept = start;
    for (let found = firstMatch(start, end); found; found = numberOf(3) != 0 && nextMatch()) {
      out = append(out, kept, groupStart(0));
      for (let part = startOf(2); part < endOf(2); part += 8 + get(part, 1)) {
        const group = get(part, 0);
        if (group < groupCount()) out = append(out, groupStart(group), groupEnd(group));
        out = append(out, part + 8, part + 8 + get(part, 1));
      }
      kept = groupEnd(0);
    }
    return append(out, kept, end);
  });
}

/** Nothing without a match. Else the groups that took part, or if none did, the match. */
export function regexGroups(count: u32): void {
  eachText(count, (start, end, out) => {
    if (!firstMatch(start, end)) return out;
    const begun = out;
    for (let group: u32 = 1; group < groupCount(); group++) {
      if (groupStart(group)) out = appendItem(out, groupStart(group), groupEnd(group));
    }
    return out > begun ? out : appendItem(out, groupStart(0), groupEnd(0));
  });
}

/** Searches from the position in the third argument, as if the string began there. */
function firstFromPosition(start: u32, end: u32): bool {
  const skipped = clamped(numberOf(2) - 1);
  if (skipped > 0 && skipped > <i32>countCharacters(start, end)) return false;
  return firstMatch(forward(start, end, skipped), end);
}

export function regexCount(count: u32): void {
  eachNumber(count, (start, end) => {
    let matches = 0;
    for (let found = firstFromPosition(start, end); found; found = nextMatch()) matches++;
    return matches;
  });
}

/** The fourth argument says which match, and the fifth which of its groups. */
export function regexPosition(count: u32): void {
  eachNumber(count, (start, end) => {
    let found = firstFromPosition(start, end);
    for (let n = numberOf(3); found && n > 1; n--) found = nextMatch();
    const group = <u32>clamped(numberOf(4));
    if (!found || group >= groupCount() || !groupStart(group)) return 0;
    return countCharacters(start, groupStart(group)) + 1;
  });
}
