import { ExecutionError } from "../../errors.js";
import type { OpenContext } from "../files/format.js";
import { type InputFile, memoryFile } from "../files/input-file.js";
import { MAX_RECORD_BYTES } from "../limits.js";
import { LOOKALIKE_SAMPLE } from "../text/lookalikes.js";
import { sampleText, type TextFile } from "../text/sample.js";
import { recordsOption } from "./envelope.js";
import type { JsonSettings } from "./options.js";
import { describe } from "./piece.js";
import { findFraming, type Framing, nextRecord, skipRecord, wholeRecords } from "./records.js";
import { Scanner } from "./scanner.js";
import type { Shape } from "./shape.js";
import { RecordError, Tokens } from "./tokens.js";

export interface Survey {
  readonly text: TextFile;
  readonly framing: Framing;
  readonly estimatedRows: number;
  readonly isComplete: boolean;
}

/** So many records are read by tokens at first, and at least so many after each that is unlike those before. */
const FIRST_STRETCH = LOOKALIKE_SAMPLE;
const LEAST_STRETCH = 16;

/** Finds how a file holds its records, and shows a sample of them to the shape. */
export function surveyFile(
  file: InputFile,
  budget: number,
  shape: Shape | undefined,
  settings: JsonSettings,
  context: OpenContext,
): Survey {
  const sample = sampleText(file, "JSON", budget, settings.encoding, context);
  const { head, whole, parts } = sample;
  const failure = (error: RecordError, advice = ""): Error => {
    const run = {
      file: memoryFile(head, file.label),
      start: 0,
      length: head.length,
      firstLine: 1,
      isLast: true,
    };
    return new ExecutionError(describe(run, error, error.offset) + advice);
  };
  const withMore = (): Survey => {
    if (head.length < MAX_RECORD_BYTES)
      return surveyFile(file, budget * 8, shape, settings, context);
    const option = !settings.records && recordsOption(head);
    throw new ExecutionError(
      `${file.label}: the first record is longer than 64 MiB, which is the limit. ${option ? `If the rows are inside it, set ${option}.` : "Each row must be an object of its own."}`,
    );
  };
  let framing: Framing;
  try {
    framing = findFraming(head, settings.records ?? []);
  } catch (error) {
    if (!(error instanceof RecordError)) throw error;
    // The head may end in the middle of a word.
    if (!whole && error.isSyntax && error.offset > head.length - 64) return withMore();
    throw failure(error);
  }
  const end = whole
    ? head.length
    : framing.start + wholeRecords(head.subarray(framing.start), framing);
  const tokens = new Tokens(head, end);
  tokens.at = framing.start;
  if (
    !whole &&
    end === framing.start &&
    /^\s*(\{|$)/.test(head.toString("latin1", end, end + 4096))
  )
    return withMore();
  const rows = addRecords(tokens, framing, shape, FIRST_STRETCH, (error, canSkip, isFirst) => {
    // A later fault is left to the scan that meets it, so that the rows before it can be seen.
    if (!isFirst || (settings.skipBadRows && canSkip)) return;
    const start = head.toString("latin1", error.offset, error.offset + 3);
    const cause = /^(\/[/*]|#|```)/.test(start) ? " JSON has no comments or code fences." : "";
    const remedy = cause && canSkip ? " To leave such lines out, set skipBadRows: true." : "";
    throw failure(error, cause + remedy);
  });
  const option = whole && rows === 1 && shape && !settings.records && recordsOption(head);
  if (option) {
    context.warn(
      "records",
      `${file.label} is one object, and is read as one row. To read the objects inside it as rows, set ${option}; to keep the one, records: [].`,
    );
  }
  const estimatedRows = (rows * sample.size) / (end || 1);
  // Further into an envelope, objects may be of another array.
  const others = framing.depth > 0 ? [] : parts;
  const opening = framing.isLines || others.length === 0 ? "\n" : recordOpening(head, framing);
  for (const part of others) {
    const at = opening ? part.indexOf(opening) : -1;
    if (at >= 0) addRecords(new Tokens(part.subarray(at)), framing, shape, 0, () => {});
  }
  return { text: sample.text, framing, estimatedRows, isComplete: whole };
}

/**
 * Shows records to the shape, and counts them. A broken one leaves no trace there. After the first
 * `stretch`, the scanner passes over those that are like the ones before.
 */
function addRecords(
  tokens: Tokens,
  framing: Framing,
  shape: Shape | undefined,
  stretch: number,
  onError: (error: RecordError, canSkip: boolean, isFirst: boolean) => void,
): number {
  let scanner: Scanner | undefined;
  for (let rows = 0, resumeAt = stretch; ;) {
    if (rows === resumeAt) {
      if (!scanner) tokens.bytes.copy((scanner = new Scanner(tokens.end)).bytes);
      rows += passFamiliar(scanner, tokens, shape);
      resumeAt = rows + (stretch = Math.max(LEAST_STRETCH, stretch * 1.5) | 0);
    }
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

function passFamiliar(scanner: Scanner, tokens: Tokens, shape: Shape | undefined): number {
  const root = shape ? { children: [], ...shape.familiar() } : { name: "", tags: [] };
  if (!scanner.expect(root)) return 0;
  scanner.at = tokens.at;
  let rows = 0;
  for (let count = scanner.capacity; count === scanner.capacity; rows += count)
    count = scanner.scan();
  tokens.at = scanner.at;
  return rows;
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
  const records = addRecords(tokens, framing, undefined, 0, () => {});
  const found = text.slice(0, tokens.end).split(opening).length - 1;
  return found <= records ? Buffer.from(opening, "latin1") : undefined;
}
