import { isUtf8 } from "node:buffer";
import type iconv from "iconv-lite";
import { checkString } from "../../arguments.js";
import { PlanError, quote } from "../../errors.js";
import { load } from "../load.js";

export const UTF_8 = "utf-8";

const MARKS = [
  ["\xef\xbb\xbf", UTF_8],
  ["\xff\xfe\0\0", "utf-32le"],
  ["\0\0\xfe\xff", "utf-32be"],
  ["\xff\xfe", "utf-16le"],
  ["\xfe\xff", "utf-16be"],
];

export function converter(): typeof iconv {
  return load("iconv-lite");
}

export function checkEncoding(option: unknown): string | undefined {
  if (option === undefined) return undefined;
  const name = checkString("encoding", option).toLowerCase();
  if (/^utf-?8(-sig)?$/.test(name)) return UTF_8;
  if (converter().encodingExists(name)) return name;
  throw new PlanError(
    `There is no encoding ${quote(option as string)}. Common ones are "utf-8", "utf-16le" and "windows-1252".`,
  );
}

/** The encoding that a byte-order mark states, and the mark's length. */
export function byteOrderMark(head: Buffer): { encoding: string; length: number } | undefined {
  const start = head.toString("latin1", 0, 4);
  const found = MARKS.find(([mark]) => start.startsWith(mark));
  return found && { encoding: found[1], length: found[0].length };
}

/** UTF-16 without a mark shows as a zero in every other byte. */
export function unmarkedUtf16(head: Buffer): string | undefined {
  const pairs = Math.min(head.length, 512) >> 1;
  const zeros = [0, 0];
  for (let i = 0; i < pairs * 2; i++) if (head[i] === 0) zeros[i & 1]++;
  if (zeros[1] * 2 > pairs && zeros[0] * 8 < pairs) return "utf-16le";
  return zeros[0] * 2 > pairs && zeros[1] * 8 < pairs ? "utf-16be" : undefined;
}

/** UTF-8 if the parts are that, or nearly so; else the likeliest legacy encoding, if any is likely. */
export function guessEncoding(parts: readonly Buffer[]): string | undefined {
  const whole = parts.map(withoutCutCharacters);
  if (whole.every((part) => isUtf8(part))) return UTF_8;
  const all = Buffer.concat(whole).toString("latin1");
  const words = all.match(/[ @-\xff]{0,20}[\x80-\xff][ @-\xff]*/g) ?? [];
  const sample = Buffer.from(words.slice(0, 2000).join(" "), "latin1");
  const decoded = sample.toString();
  // A few stray bytes in UTF-8 are better reported, by line, than all the rest misread.
  if (count(decoded, /[\x80-\ufffc]/g) >= count(decoded, /\ufffd/g)) return UTF_8;
  return looksWestern(sample.toString("latin1")) ? "windows-1252" : likeliest(sample);
}

function count(text: string, pattern: RegExp): number {
  return text.match(pattern)?.length ?? 0;
}

/** Western text has its accents in ones and twos among ASCII letters; other scripts come in runs. */
function looksWestern(latin1: string): boolean {
  if (/[\x81\x8d\x8f\x90\x9d]/.test(latin1)) return false;
  const inRuns = (latin1.match(/[\x80-\xff]{3,}/g) ?? []).join("").length;
  return inRuns * 4 < count(latin1, /[\x80-\xff]/g);
}

function likeliest(sample: Buffer): string | undefined {
  const { analyse } = load<typeof import("chardet")>("chardet");
  const decodes = (name: string): boolean =>
    !/^(utf|ascii)/.test(name) &&
    converter().encodingExists(name) &&
    !/[\x80-\x9f\ufffd]/.test(converter().decode(sample, name));
  // In percent. On a few words, or where it settles for a Western encoding, chardet is often wrong.
  const isAmple = sample.filter((byte) => byte > 127).length >= 100;
  return analyse(sample)
    .filter(({ name, confidence }) => confidence >= (isAmple && !/-(1|1252)$/.test(name) ? 15 : 50))
    .map(({ name }) => name.toLowerCase())
    .find(decodes);
}

/** A part of a file may start or end inside a character. */
function withoutCutCharacters(part: Buffer, index: number): Buffer {
  const continues = (at: number): boolean => part[at] >> 6 === 2;
  let [start, last] = [0, part.length - 1];
  while (index > 0 && start < 3 && continues(start)) start++;
  while (last > part.length - 4 && continues(last)) last--;
  // A short part is a whole file, so nothing was cut from its end.
  return part.subarray(start, part.length >= 4000 && part[last] >= 0xc0 ? last : part.length);
}
