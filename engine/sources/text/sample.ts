import { constants, gunzipSync } from "node:zlib";
import { ExecutionError, quote } from "../../errors.js";
import { type Compression, compressionOf, decompress } from "../compression/index.js";
import { readFailure, recognise, wrongFormat } from "../files/failures.js";
import type { OpenContext } from "../files/format.js";
import { type InputFile, readUpTo } from "../files/input-file.js";
import { byteOrderMark, converter, guessEncoding, unmarkedUtf16, UTF_8 } from "./encoding.js";

/** How to get from a file's bytes to UTF-8. */
export interface TextFile {
  readonly file: InputFile;
  readonly compression: Compression | undefined;
  readonly encoding: string;
  /** The length of the byte-order mark. */
  readonly markLength: number;
}

/** Parts of a file, as UTF-8, from which to find its layout and its types. */
export interface TextSample {
  readonly text: TextFile;
  readonly head: Buffer;
  /** Whether `head` is the whole file. */
  readonly whole: boolean;
  /** From across the rest of the file. They start and end anywhere, but the last ends the file. */
  readonly parts: readonly Buffer[];
  /** An estimate of the file's size as UTF-8. */
  readonly size: number;
}

export const LF = 10;
export const CR = 13;
/** Enough to find a file's layout. */
export const LEAST_SAMPLE = 2 ** 17;
const PARTS = 32;
/** By how much text is taken to have been compressed, to estimate its rows. */
const USUAL_RATIO = 5;

/**
 * All of a file of up to `budget` bytes. Of a larger one, a quarter of that: half from its start,
 * and half from evenly spaced places that include its end. A compressed file shows only its start.
 */
export function sampleText(
  file: InputFile,
  format: string,
  budget: number,
  declared: string | undefined,
  context: Pick<OpenContext, "warn">,
): TextSample {
  const compression = compressionOf(file);
  const raw = sampleRaw(file, compression, budget);
  if (recognise(raw.head)) throw wrongFormat(file, format, raw.head);
  const mark = byteOrderMark(raw.head);
  const encoding =
    mark?.encoding ?? declared ?? unmarkedUtf16(raw.head) ?? guessed(file, format, raw, context);
  const decode = (bytes: Buffer): Buffer =>
    encoding === UTF_8
      ? bytes
      : Buffer.from(converter().decode(bytes, encoding, { stripBOM: false }));
  const markLength = mark?.length ?? 0;
  const head = decode(raw.head.subarray(markLength));
  return {
    text: { file, compression, encoding, markLength },
    head,
    whole: raw.whole,
    parts: raw.parts.map(decode),
    size: (raw.size * head.length) / (raw.head.length || 1),
  };
}

type RawSample = Omit<TextSample, "text">;

/** The start of a file's content, whether or not it is compressed. */
export function leadingBytes(file: InputFile): Buffer {
  try {
    return sampleRaw(file, compressionOf(file), LEAST_SAMPLE).head;
  } catch (error) {
    throw readFailure(file.label, "compressed data", error);
  }
}

function sampleRaw(
  file: InputFile,
  compression: Compression | undefined,
  budget: number,
): RawSample {
  if (!compression) return samplePlain(file, budget);
  if (compression === "gzip") return sampleGzip(file, budget);
  // These are slower to decode, so a file that cannot be within the budget gives only a little.
  const wanted = file.size > budget ? Math.max(LEAST_SAMPLE, budget >> 3) : budget;
  const chunks: Uint8Array[] = [];
  let size = 0;
  for (const chunk of decompress(file, compression)) {
    chunks.push(chunk);
    if ((size += chunk.length) > wanted) break;
  }
  const whole = size <= wanted;
  const head = Buffer.concat(chunks, Math.min(size, wanted));
  return { head, whole, parts: [], size: whole ? size : Math.max(size, file.size * USUAL_RATIO) };
}

function guessed(
  file: InputFile,
  format: string,
  { head, parts }: RawSample,
  context: Pick<OpenContext, "warn">,
): string {
  if (isBinary(head)) throw wrongFormat(file, format, head);
  const encoding = guessEncoding([head, ...parts]);
  if (encoding === undefined) {
    throw new ExecutionError(
      `${file.label} is not UTF-8, and its text does not tell which encoding it is in. Set the option encoding, such as "windows-1252", "windows-1251", "gbk", "shift_jis" or "euc-kr".`,
    );
  }
  if (encoding !== UTF_8) {
    context.warn(
      "encoding",
      `${file.label} is not UTF-8, and is read as ${quote(encoding)}. If its letters look wrong, set the option encoding.`,
    );
  }
  return encoding;
}

function samplePlain(file: InputFile, budget: number): RawSample {
  const { size } = file;
  if (size <= budget) return { head: readUpTo(file, 0, size), whole: true, parts: [], size };
  const head = readUpTo(file, 0, Math.max(LEAST_SAMPLE, budget >> 3));
  const length = Math.min(size, Math.max(4096, Math.floor(head.length / PARTS)));
  const parts = Array.from({ length: PARTS }, (_, k) => {
    // A multiple of 4 is the start of a unit in UTF-16 and UTF-32.
    const start = Math.ceil(((size - length) * (k + 1)) / PARTS / 4) * 4;
    return readUpTo(file, start, length);
  });
  return { head, whole: false, parts, size };
}

function sampleGzip(file: InputFile, budget: number): RawSample {
  for (let length = budget >> 2; ; length >>= 2) {
    const packed = readUpTo(file, 0, length);
    const whole = packed.length === file.size;
    try {
      const finishFlush = whole ? constants.Z_FINISH : constants.Z_SYNC_FLUSH;
      const head = gunzipSync(packed, { finishFlush, maxOutputLength: budget * 2 });
      return { head, whole, parts: [], size: (file.size * head.length) / packed.length };
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ERR_BUFFER_TOO_LARGE") throw error;
    }
  }
}

function isBinary(head: Buffer): boolean {
  const start = head.subarray(0, 1024);
  const controls = start.filter((byte) => byte < 9 || (byte > CR && byte < 26)).length;
  return controls > 8 && controls * 20 > start.length;
}

/** A part without the end of the line that it starts in. */
export function fromNextLine(part: Buffer): Buffer {
  const end = part.includes(LF) ? part.indexOf(LF) : part.indexOf(CR);
  return part.subarray(end < 0 ? part.length : end + 1);
}
