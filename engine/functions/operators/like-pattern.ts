import type { BytesTest } from "./string-test.js";

// A pattern is a list of UTF-8 bytes and these two wildcards.
const ONE_CHARACTER = -1;
const ANY_RUN = -2;

const [BACKSLASH, PERCENT, UNDERSCORE] = Buffer.from("\\%_");

/** Matches a whole string. A backslash makes the next character literal. */
export function likeTest(pattern: string, ignoreCase: boolean): BytesTest {
  const tokens = tokenize(Buffer.from(ignoreCase ? foldCase(pattern) : pattern));
  if (!ignoreCase) return (bytes, start, end) => matches(tokens, bytes, start, end);
  let lower = new Uint8Array(64);
  return (bytes, start, end) => {
    if (lower.length < end - start) lower = new Uint8Array(2 * (end - start));
    if (lowerAscii(bytes, start, end, lower)) return matches(tokens, lower, 0, end - start);
    const text = Buffer.from(bytes.subarray(start, end)).toString();
    const folded = new Uint8Array(Buffer.from(foldCase(text)));
    return matches(tokens, folded, 0, folded.length);
  };
}

/** The longest literal part of a pattern that starts with `%`, if it is worth searching for. */
export function likeNeedle(pattern: string): Uint8Array | undefined {
  const tokens = tokenize(Buffer.from(pattern));
  if (tokens[0] !== ANY_RUN) return undefined;
  const runs: number[][] = [];
  for (const token of tokens) {
    if (token < 0) runs.push([]);
    else runs[runs.length - 1].push(token);
  }
  const longest = runs.reduce((a, b) => (b.length > a.length ? b : a));
  return longest.length >= 3 ? Uint8Array.from(longest) : undefined;
}

function tokenize(pattern: Uint8Array): Int16Array {
  const tokens: number[] = [];
  for (let i = 0; i < pattern.length; i++) {
    const byte = pattern[i];
    if (byte === BACKSLASH && i + 1 < pattern.length) tokens.push(pattern[++i]);
    else if (byte === UNDERSCORE) tokens.push(ONE_CHARACTER);
    else if (byte !== PERCENT) tokens.push(byte);
    else if (tokens.at(-1) !== ANY_RUN) tokens.push(ANY_RUN);
  }
  return Int16Array.from(tokens);
}

/**
 * After a mismatch only the latest `%` takes more text: whatever an earlier one could take, this
 * one can too. So the time is at most the product of the two lengths.
 */
function matches(tokens: Int16Array, bytes: Uint8Array, at: number, end: number): boolean {
  let next = 0;
  let afterRun = -1;
  let runEnd = 0;
  for (;;) {
    if (next < tokens.length) {
      const token = tokens[next++];
      if (token === ANY_RUN) {
        if (next === tokens.length) return true;
        afterRun = next;
        runEnd = at;
        continue;
      }
      if (at === end) return false;
      if (token === bytes[at++]) continue;
      if (token === ONE_CHARACTER) {
        while (at < end && (bytes[at] & 0xc0) === 0x80) at++;
        continue;
      }
    } else if (at === end) return true;

    if (afterRun < 0) return false;
    next = afterRun;
    const first = tokens[next];
    at = runEnd + 1;
    if (first >= 0) while (at < end && bytes[at] !== first) at++;
    runEnd = at;
  }
}

/** Writes the text in lower case, unless it is not ASCII. */
function lowerAscii(bytes: Uint8Array, start: number, end: number, out: Uint8Array): boolean {
  for (let i = start; i < end; i++) {
    const byte = bytes[i];
    if (byte >= 0x80) return false;
    out[i - start] = byte >= 0x41 && byte <= 0x5a ? byte | 0x20 : byte;
  }
  return true;
}

/** Unicode's simple case folding: a character stays one character, so "ß" is not "ss". */
function foldCase(text: string): string {
  return text.replace(/\p{Changes_When_Casemapped}/gu, (character) => {
    // The dotless i shares its capital with i, but is another letter.
    if (character === "ı") return character;
    const upper = character.toUpperCase();
    const lower = (upper.length === character.length ? upper : character).toLowerCase();
    return lower.length === character.length ? lower : character;
  });
}
