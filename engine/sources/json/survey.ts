import { ExecutionError } from "../../errors.js";
import type { OpenContext } from "../files/format.js";
import { type InputFile, memoryFile } from "../files/input-file.js";
import { MAX_RECORD_BYTES } from "../limits.js";
import { sampleText, type TextFile } from "../text/sample.js";
import { describe } from "./piece.js";
import { findFraming, type Framing, nextRecord, skipRecord, wholeRecords } from "./records.js";
import type { Shape } from "./shape.js";
import { RecordError, Tokens } from "./tokens.js";

export interface Survey {
  readonly text: TextFile;
  readonly framing: Framing;
  readonly estimatedRows: number;
  readonly isComplete: boolean;
}

/** Finds how a file holds its records, and shows a sample of them to the shape. */
export function surveyFile(
  file: InputFile,
  budget: number,
  shape: Shape | undefined,
  settings: { encoding: string | undefined; skipBadRows: boolean },
  context: OpenContext,
): Survey {
  const sample = sampleText(file, "JSON", budget, settings.encoding, context);
  const { head, whole, parts } = sample;
  const framing = findFraming(head);
  const end = whole
    ? head.length
    : framing.start + wholeRecords(head.subarray(framing.start), framing);
  const tokens = new Tokens(head, end);
  tokens.at = framing.start;
  if (!whole && end === framing.start && /^\s*\{/.test(head.toString("latin1", end, end + 4096))) {
    if (head.length < MAX_RECORD_BYTES)
      return surveyFile(file, budget * 8, shape, settings, context);
    throw new ExecutionError(
      `${file.label}: the first record is longer than 64 MiB, which is the limit. Each row must be an object of its own.`,
    );
  }
  const rows = addRecords(tokens, framing, shape, (error, canSkip, isFirst) => {
    // A later fault is left to the scan that meets it, so that the rows before it can be seen.
    if (!isFirst || (settings.skipBadRows && canSkip)) return;
    const run = {
      file: memoryFile(head, file.label),
      start: 0,
      length: end,
      firstLine: 1,
      isLast: true,
    };
    const start = head.toString("latin1", error.offset, error.offset + 3);
    const cause = /^(\/[/*]|#|```)/.test(start) ? " JSON has no comments or code fences." : "";
    const remedy = cause && canSkip ? " To leave such lines out, set skipBadRows: true." : "";
    throw new ExecutionError(describe(run, error, error.offset) + cause + remedy);
  });
  const estimatedRows = (rows * sample.size) / (end || 1);
  const opening = framing.isLines || parts.length === 0 ? "\n" : recordOpening(head, framing);
  for (const part of parts) {
    const at = opening ? part.indexOf(opening) : -1;
    if (at >= 0) addRecords(new Tokens(part.subarray(at)), framing, shape, () => {});
  }
  return { text: sample.text, framing, estimatedRows, isComplete: whole };
}

/** Shows records to the shape, and counts them. A broken one leaves no trace there. */
function addRecords(
  tokens: Tokens,
  framing: Framing,
  shape: Shape | undefined,
  onError: (error: RecordError, canSkip: boolean, isFirst: boolean) => void,
): number {
  for (let rows = 0; ;) {
    const start = tokens.at;
    try {
      if (!nextRecord(tokens, framing)) return rows;
      const opening = tokens.at;
      tokens.skipValue();
      if (shape) {
        tokens.at = opening;
        shape.add(tokens);
      }
      rows++;
    } catch (error) {
      if (!(error instanceof RecordError)) throw error;
      const canSkip = skipRecord(tokens, start, error, framing);
      onError(error, canSkip, rows === 0);
      if (!canSkip) return rows;
    }
  }
}

/**
 * The bytes from the start of the first record's line to the end of its first key, if in the head
 * they only ever open records, and never objects nested in them.
 */
function recordOpening(head: Buffer, framing: Framing): Buffer | undefined {
  const text = head.toString("latin1", framing.start, 2 ** 17);
  const opening = /(?:[\r\n][ \t]*)?\{\s*"[^"\\]*"\s*:/.exec(text)?.[0];
  if (!opening) return undefined;
  const whole = head.subarray(framing.start, 2 ** 17);
  const tokens = new Tokens(whole, wholeRecords(whole, framing));
  const records = addRecords(tokens, framing, undefined, () => {});
  const found = text.slice(0, tokens.end).split(opening).length - 1;
  return found <= records ? Buffer.from(opening, "latin1") : undefined;
}
