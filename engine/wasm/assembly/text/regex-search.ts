import { byteAt, get, put } from "../memory";
import { backward, codePointAt, find, same, widthAt } from "./bytes";
import { decline, startOf } from "./rows";
import { lookUp } from "./unicode";

// Runs the program in the second argument; ../../../functions/regex/program.ts makes it.
// It backtracks, but marks each choice that it has met at each position, and never tries one again.
// So all the searches of a string together take time in proportion to its length.

const enum Header {
  Choices,
  Groups,
  IsAnchored,
  FirstBytes,
  Needle,
  NeedleLength,
  NeedleIsPrefix,
  LeadingClass,
  Code,
}

/** An instruction is four words: this, and its operands. */
const enum Op {
  Match,
  Literal,
  Class,
  Star,
  Split,
  Jump,
  Save,
  Assert,
}

const enum Assertion {
  TextStart,
  TextEnd,
  LineStart,
  LineEnd,
  WordBoundary,
  NotWordBoundary,
}

// These regions follow the cache of unicode.ts. A string that outgrows one is declined.
const VISITED: u32 = 2 << 20;
const VISITED_BYTES: u64 = 4 << 20;
const STACK: u32 = 6 << 20;
const STACK_END: u32 = 10 << 20;
/** Where each group starts and ends, or 0 if it took no part. Group 0 is the match. */
const GROUPS = <u32>memory.data(1024, 16);

let program: u32 = 0;
let start: u32 = 0;
let end: u32 = 0;
let hasMarks = false;
let gaveUp = false;

export function groupCount(): u32 {
  return get(program, Header.Groups);
}

export function groupStart(group: u32): u32 {
  return get(GROUPS, 2 * group);
}

export function groupEnd(group: u32): u32 {
  return get(GROUPS, 2 * group + 1);
}

/** False if the string lacks the text that every match has. */
export function hasNeedle(textStart: u32, textEnd: u32): bool {
  const header = startOf(1);
  const needle = header + get(header, Header.Needle);
  return find(textStart, textEnd, needle, get(header, Header.NeedleLength)) != 0;
}

/** Finds the first match in a string. */
export function firstMatch(textStart: u32, textEnd: u32): bool {
  program = startOf(1);
  start = textStart;
  end = textEnd;
  hasMarks = gaveUp = false;
  return search(start);
}

/** Finds the match after the last. One that is empty may not touch it. */
export function nextMatch(): bool {
  const from = groupEnd(0);
  // The marks here may belong to the match; those further on are failures, and stay so.
  for (let choice: u32 = 0; choice < get(program, Header.Choices); choice++) {
    store<u8>(marksOf(choice) + from, 0);
  }
  if (!search(from)) return false;
  return groupEnd(0) > from || (from < end && search(from + widthAt(from)));
}

/** Add a position to it. */
function marksOf(choice: u32): u32 {
  return VISITED + choice * (end - start + 1) - start;
}

function giveUp(): u32 {
  gaveUp = true;
  return decline();
}

function clearMarks(): void {
  const size = <u64>get(program, Header.Choices) * (end - start + 1);
  if (size > VISITED_BYTES) giveUp();
  else for (let k: u32 = 0; k < <u32>size; k += 16) v128.store(VISITED + k, i8x16.splat(0));
  hasMarks = true;
}

function search(from: u32): bool {
  const isAnchored = get(program, Header.IsAnchored);
  if (from > end || (isAnchored && from > start)) return false;
  const needle = program + get(program, Header.Needle);
  const needleLength = get(program, Header.NeedleLength);
  const isPrefix = get(program, Header.NeedleIsPrefix);
  if (!isPrefix && !find(from, end, needle, needleLength)) return false;
  const firstBytes = program + get(program, Header.FirstBytes);
  const leading = get(program, Header.LeadingClass);
  for (let k: u32 = 0; k < groupCount(); k++) store<u64>(GROUPS + (k << 3), 0);

  for (let at = from; at <= end; at++) {
    if (isAnchored) {
      if (at > start) break;
    } else if (isPrefix) {
      at = find(at, end, needle, needleLength);
      if (!at) break;
    } else while (at < end && !byteAt(firstBytes + byteAt(at))) at++;
    if (!hasMarks) clearMarks();
    const stop = gaveUp ? 0 : attempt(at);
    if (gaveUp) break;
    if (stop) {
      put(GROUPS, 0, at);
      put(GROUPS, 1, stop);
      return true;
    }
    // A later start within the same run of a leading `x+` could only fail in the same way.
    if (leading) while (at < end && byteAt(program + leading + byteAt(at)) == 1) at++;
  }
  return false;
}

/** A class has a byte for each byte: 0 for no, 1 for yes, and 2 to ask the question after them. */
function widthInClass(table: u32, at: u32): u32 {
  const verdict = byteAt(table + byteAt(at));
  if (byteAt(at) < 0x80 || verdict == 0) return verdict;
  return verdict == 1 || byteAt(lookUp(load<u32>(table, 256), codePointAt(at))) ? widthAt(at) : 0;
}

function holds(assertion: Assertion, at: u32, word: u32): bool {
  if (assertion == Assertion.TextStart) return at == start;
  if (assertion == Assertion.TextEnd) return at == end;
  if (assertion == Assertion.LineStart) return at == start || byteAt(at - 1) == 10;
  if (assertion == Assertion.LineEnd) return at == end || byteAt(at) == 10;
  const before = at > start && widthInClass(word, backward(start, at, 1)) != 0;
  const after = at < end && widthInClass(word, at) != 0;
  return (before != after) == (assertion == Assertion.WordBoundary);
}

/** A frame is the instruction that left it, and two numbers for that to go on with. */
function push(top: u32, instruction: u32, first: u32, second: u32): u32 {
  put(top, 0, instruction);
  put(top, 1, first);
  put(top, 2, second);
  return top + 12;
}

/** Where the match that starts at `at` ends, or 0. */
function attempt(at: u32): u32 {
  const base = program;
  const stop = end;
  let next = base + get(base, Header.Code);
  let top = STACK;
  while (true) {
    const instruction = next;
    const operand = get(instruction, 1);
    next += 16;
    switch (get(instruction, 0)) {
      case Op.Match:
        return at;
      case Op.Literal: {
        const length = get(instruction, 2);
        if (at + length > stop || byteAt(at) != byteAt(base + operand)) break;
        if (length > 1 && !same(at, base + operand, length)) break;
        at += length;
        continue;
      }
      case Op.Class: {
        const width = at < stop ? widthInClass(base + operand, at) : 0;
        if (!width) break;
        at += width;
        continue;
      }
      case Op.Star: {
        const marks = marksOf(get(instruction, 2));
        const least = at;
        if (byteAt(marks + at)) break;
        store<u8>(marks + at, 1);
        const table = base + operand;
        while (at < stop) {
          const byte = byteAt(at);
          const width = byte < 0x80 ? byteAt(table + byte) : widthInClass(table, at);
          // Stepping by a constant lets the processor run ahead of the look-up.
          if (width == 1 && !byteAt(marks + at + 1)) {
            store<u8>(marks + ++at, 1);
            continue;
          }
          if (!width || byteAt(marks + at + width)) break;
          at += width;
          store<u8>(marks + at, 1);
        }
        if (top > STACK_END - 12) return giveUp();
        // Backtracking takes the longest run first.
        top = push(top, instruction, least, min(at, stop));
        break;
      }
      case Op.Split: {
        const mark = marksOf(get(instruction, 2)) + at;
        if (byteAt(mark)) break;
        store<u8>(mark, 1);
        if (top > STACK_END - 12) return giveUp();
        top = push(top, instruction, at, 0);
        next = base + operand;
        continue;
      }
      case Op.Jump:
        next = base + operand;
        continue;
      case Op.Save:
        if (top > STACK_END - 12) return giveUp();
        top = push(top, instruction, get(GROUPS, operand), 0);
        put(GROUPS, operand, at);
        continue;
      default:
        if (holds(operand, at, base + get(instruction, 2))) continue;
    }

    while (true) {
      if (top == STACK) return 0;
      top -= 12;
      const origin = get(top, 0);
      const saved = get(top, 1);
      if (get(origin, 0) == Op.Save) put(GROUPS, get(origin, 1), saved);
      else if (get(origin, 0) == Op.Split) {
        at = saved;
        next = base + get(origin, 3);
        break;
      } else {
        const followers = base + get(origin, 3);
        at = get(top, 2);
        if (at < stop) while (at >= saved && !byteAt(followers + byteAt(at))) at--;
        if (at < saved) continue;
        top = push(top, origin, saved, at - 1);
        next = origin + 16;
        break;
      }
    }
  }
}
