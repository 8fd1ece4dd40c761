import stringWidth from "string-width";
import { escapeControlCodes } from "../../../values/control-codes.js";
import { FusebookError } from "../../errors.js";
import { maskSecrets } from "../../storage/locate.js";

/** As the parser counts: from 1, in code points, within the text that it was given. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** Where an error arose: in the text that the parser was given, or at an offset in the script. */
const places = new WeakMap<object, Position | number>();

/** For a bound column, the name that was written, so that a later stage can point at it. */
export const origins = new WeakMap<object, unknown>();

/** Runs `plan`. An error from it points at `node`, unless it points at a part of it already. */
export function at<T>(node: unknown, plan: () => T): T {
  try {
    return plan();
  } catch (error) {
    throw pointAt(node, error);
  }
}

export function pointAt<E>(node: unknown, error: E): E {
  if (!(error instanceof FusebookError) || places.has(error)) return error;
  const position = firstPosition(node);
  if (position) places.set(error, position);
  return error;
}

/** Like `at`, for a tree that comes from another text, whose positions mean nothing here. */
export function elsewhere<T>(node: unknown, plan: () => T): T {
  try {
    return plan();
  } catch (error) {
    if (error instanceof FusebookError) places.delete(error);
    throw pointAt(node, error);
  }
}

export function pointAtOffset<E extends FusebookError>(offset: number, error: E): E {
  places.set(error, offset);
  return error;
}

export function offsetOf(text: string, { line, column }: Position): number {
  let start = 0;
  for (let passed = 1; passed < line; passed++) start = text.indexOf("\n", start) + 1;
  const before = [...text.slice(start, start + 2 * column)].slice(0, column - 1);
  return start + before.join("").length;
}

/**
 * The error with the script's line and a caret under its place, if that is known.
 * The parser was given `prefix`, and then the script from `start` on.
 */
export function withExcerpt(error: unknown, script: string, start: number, prefix = ""): unknown {
  if (!(error instanceof FusebookError)) return error;
  const place = places.get(error) ?? -1;
  const offset =
    typeof place === "number"
      ? place
      : start + offsetOf(prefix + script.slice(start), place) - prefix.length;
  if (offset < 0) return error;
  const line = script.slice(0, offset).split("\n").length;
  const Kind = error.constructor as typeof FusebookError;
  const message = `${error.message}\n${excerpt(maskSecrets(script), offset, line)}`;
  return Object.assign(new Kind(message, "cause" in error ? { cause: error.cause } : {}), { line });
}

/** The earliest position in the tree; only names, values and some keywords have one. */
export function firstPosition(root: unknown): Position | undefined {
  let first: Position | undefined;
  for (const pending = [root]; pending.length > 0;) {
    const node = pending.pop();
    if (typeof node !== "object" || node === null) continue;
    const start = (node as { span?: { start: Position } }).span?.start;
    if (start?.line && (!first || (start.line - first.line || start.column - first.column) < 0)) {
      first = start;
    }
    for (const child of Object.values(node)) pending.push(child);
  }
  return first;
}

const SHOWN_BEFORE = 70;
const SHOWN_AFTER = 40;

function excerpt(script: string, offset: number, line: number): string {
  const printable = (text: string): string => escapeControlCodes(text.replaceAll("\t", " "));
  const head = script.slice(0, offset).replace(/^[^]*\n/, "");
  const tail = script.slice(offset).split(/\r?\n/, 1)[0];
  const before = printable(head.length > SHOWN_BEFORE ? `…${head.slice(-SHOWN_BEFORE)}` : head);
  const after = printable(tail.length > SHOWN_AFTER ? `${tail.slice(0, SHOWN_AFTER)}…` : tail);
  const margin = " ".repeat(String(line).length);
  return `  ${line} | ${before}${after}\n  ${margin} | ${" ".repeat(stringWidth(before))}^`;
}
