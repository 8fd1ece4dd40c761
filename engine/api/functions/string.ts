import * as definitions from "../../functions/string/index.js";
import type { Expr, Operand } from "../expr.js";
import { scalar } from "./builder.js";

// A character is a Unicode code point, and the first has position 1.

/** The number of characters, each Unicode code point counting as one. */
export const characterLength = scalar<[string: Operand]>(definitions.characterLength);

/** Another name for `characterLength`. */
export const charLength = characterLength;

/** Another name for `characterLength`. */
export const length = characterLength;

/** The number of bytes in UTF-8. */
export const octetLength = scalar<[string: Operand]>(definitions.octetLength);

/** The number of bits in UTF-8. */
export const bitLength = scalar<[string: Operand]>(definitions.bitLength);

/** The code point of the first character; 0 for an empty string. */
export const ascii = scalar<[string: Operand]>(definitions.ascii);

/** The fewest insertions, deletions and replacements of a character that turn one into the other. */
export const levenshtein = scalar<[a: Operand, b: Operand]>(definitions.levenshtein);

/** Whether the string begins with `prefix`. */
export const startsWith = scalar<[string: Operand, prefix: Operand]>(definitions.startsWith);

/** Whether the string ends with `suffix`. */
export const endsWith = scalar<[string: Operand, suffix: Operand]>(definitions.endsWith);

/** Whether `substring` occurs in the string, in the same letter case. */
export const contains = scalar<[string: Operand, substring: Operand]>(definitions.contains);

/** The position, from 1, at which `substring` first occurs; 0 if it does not. */
export const strpos = scalar<[string: Operand, substring: Operand]>(definitions.strpos);

/** Another name for `strpos`. */
export const instr = strpos;

/** Another name for `strpos`. */
export const position = strpos;

/** Which item, from 1, of a comma-separated list equals the string; 0 if none does. */
export const findInSet = scalar<[string: Operand, list: Operand]>(definitions.findInSet);

/** The characters from `position`, where the first is 1: `length` of them, or all the rest. */
export const substr = scalar<[string: Operand, position: Operand, length?: Operand]>(
  definitions.substr,
);

/** Another name for `substr`. */
export const substring = substr;

/** The first `n` characters. A negative `n` gives all but the last `-n`. */
export const left = scalar<[string: Operand, n: Operand]>(definitions.left);

/** The last `n` characters. A negative `n` gives all but the first `-n`. */
export const right = scalar<[string: Operand, n: Operand]>(definitions.right);

/** Takes any of `characters`, by default only the space, off both ends. */
export const btrim = scalar<[string: Operand, characters?: Operand]>(definitions.btrim);

/** Another name for `btrim`. */
export const trim = btrim;

/** Takes any of `characters`, by default only the space, off the start. */
export const ltrim = scalar<[string: Operand, characters?: Operand]>(definitions.ltrim);

/** Takes any of `characters`, by default only the space, off the end. */
export const rtrim = scalar<[string: Operand, characters?: Operand]>(definitions.rtrim);

/** One of the parts between delimiters: 1 is the first and -1 the last. Past the end it is "". */
export const splitPart = scalar<[string: Operand, delimiter: Operand, index: Operand]>(
  definitions.splitPart,
);

/** What stands before delimiter number `count`. A negative count gives what follows, from the end. */
export const substrIndex = scalar<[string: Operand, delimiter: Operand, count: Operand]>(
  definitions.substrIndex,
);

/** Another name for `substrIndex`. */
export const substringIndex = substrIndex;

/** In upper case, by Unicode's rules and no locale's. */
export const upper = scalar<[string: Operand]>(definitions.upper);

/** In lower case, by Unicode's rules and no locale's. */
export const lower = scalar<[string: Operand]>(definitions.lower);

/** Each run of letters and digits with its first in upper case, and the rest in lower case. */
export const initcap = scalar<[string: Operand]>(definitions.initcap);

type PadArgs = [string: Operand, width: Operand, characters?: Operand];
const [padStart, padEnd] = [definitions.lpad, definitions.rpad].map((fn) => scalar<PadArgs>(fn));

/** Fills to `width` characters at the start, with spaces by default. A longer string is cut. */
export const lpad = (string: Operand, width: Operand, characters: Operand = " "): Expr =>
  padStart(string, width, characters);

/** Fills to `width` characters at the end, with spaces by default. A longer string is cut. */
export const rpad = (string: Operand, width: Operand, characters: Operand = " "): Expr =>
  padEnd(string, width, characters);

/** The string `n` times over; "" if `n` is 0 or less. */
export const repeat = scalar<[string: Operand, n: Operand]>(definitions.repeat);

/** Puts `to` in place of every occurrence of `from`. Neither is a pattern. */
export const replace = scalar<[string: Operand, from: Operand, to: Operand]>(definitions.replace);

/** The characters in the opposite order. */
export const reverse = scalar<[string: Operand]>(definitions.reverse);

/** Turns each character of `from` into the one at its position in `to`, or drops it if none is. */
export const translate = scalar<[string: Operand, from: Operand, to: Operand]>(
  definitions.translate,
);

/** Puts `substring` in place of `length` characters from `start`; by default, as many as it has. */
export const overlay = scalar<
  [string: Operand, substring: Operand, start: Operand, length?: Operand]
>(definitions.overlay);

/** Joins values of any type as text, leaving out nulls. */
export const concat: (...values: Operand[]) => Expr = scalar(definitions.concat);

/** Joins values as text with `separator` between them, leaving out nulls. */
export const concatWs = scalar<[separator: Operand, ...values: Operand[]]>(definitions.concatWs);

/** The character with this Unicode code point. */
export const chr = scalar<[codePoint: Operand]>(definitions.chr);

/** An integer in lower-case hexadecimal; a negative one as its 64-bit two's complement. */
export const toHex = scalar<[value: Operand]>(definitions.toHex);

/** A new random UUID, of version 4, for each row. */
export const uuid = scalar<[]>(definitions.uuid);
