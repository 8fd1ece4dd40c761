import { readFileSync } from "node:fs";
import { WebAssembly } from "../wasm/runtime.js";
import { answer, type CharacterClass } from "./unicode.js";

/** The exports of wasm/assembly/text, where each is described. */
// prettier-ignore
export type KernelName =
  | "characterLength" | "strpos" | "findInSet"
  | "equal" | "less" | "startsWith" | "endsWith" | "contains" | "containsFolded" | "like" | "ilike"
  | "lower" | "upper" | "initcap" | "fold"
  | "substr" | "left" | "right" | "ltrim" | "rtrim" | "btrim" | "splitPart" | "substrIndex"
  | "concat" | "concatWs" | "repeat" | "lpad" | "rpad" | "replace" | "reverse" | "translate" | "overlay"
  | "chr" | "toHex" | "uuid" | "encodeHex" | "decodeHex" | "encodeBase64" | "decodeBase64"
  | "split" | "formatToIso" | "formatFromIso" | "md5" | "sha256" | "sha512" | "blake3"
  | "regexMatches" | "regexDecides" | "regexReplace" | "regexGroups" | "regexCount" | "regexPosition"
  | `parse${"Integer" | "Decimal" | "Float" | "Boolean" | "Date" | "Time" | "Timestamp"}`
  | `print${"Decimal" | "Double" | "Single" | "Date" | "Time" | "Timestamp"}`;

/** Each takes a row count, and gives 1 if its results are 64-bit integers. */
type Kernels = Record<KernelName, (count: number) => number | undefined> & {
  layOut(table: number, count: number, states: number, results: number, output: number): void;
  leastKey(keys: number, count: number): number;
  greatestKey(keys: number, count: number): number;
  locate(
    keys: number,
    count: number,
    first: number,
    offsets: number,
    text: number,
    slots: number,
  ): void;
};

export interface Instance {
  readonly kernels: Kernels;
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  /** Those that the running kernel may ask about. */
  classes: readonly CharacterClass[];
}

/** Below this are the kernels' own tables and stacks. */
export const FIRST_FREE = 10 * 2 ** 20;
/** Pages that are never touched cost nothing. */
const KEPT_BYTES = 2 ** 26;
const PAGE_BYTES = 2 ** 16;

let module: object | undefined;
let kept: Instance | undefined;

/** The thread's own instance, or a new one if that has less memory than `size`. */
export function instanceWith(size: number): Instance {
  return size > KEPT_BYTES ? instantiate(size) : (kept ??= instantiate(KEPT_BYTES));
}

/** The memory never grows, since that would detach its buffer. */
function instantiate(size: number): Instance {
  module ??= new WebAssembly.Module(readFileSync(new URL("../wasm/text.wasm", import.meta.url)));
  const memory = new WebAssembly.Memory({ initial: Math.ceil(size / PAGE_BYTES) });
  const bytes = new Uint8Array(memory.buffer);
  const describe = (question: number, point: number, at: number): void =>
    bytes.set(answer(question, point, instance.classes), at);
  const { exports } = new WebAssembly.Instance(module, { env: { memory }, unicode: { describe } });
  const words = new Int32Array(memory.buffer);
  const instance: Instance = { kernels: exports as Kernels, bytes, words, classes: [] };
  return instance;
}
