import { isUtf8 } from "node:buffer";
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { ExecutionError } from "../../errors.js";
import { type Compression, decompress } from "../compression/index.js";
import {
  asBuffer,
  excerpt,
  type InputFile,
  readBytes,
  readInto,
  readUpTo,
} from "../files/input-file.js";
import { MAX_RECORD_BYTES } from "../limits.js";
import { converter, UTF_8 } from "./encoding.js";
import { CR, LF, type TextFile } from "./sample.js";

/** Whole records, as UTF-8: a range of a file, or of bytes that were decoded from one. */
export interface TextRun {
  readonly file: InputFile;
  readonly start: number;
  readonly length: number;
  /** The number of the first line of `file`'s content. */
  readonly firstLine: number;
  readonly isLast: boolean;
}

/** How a format's records end. */
export interface Cutter {
  /** The length of the whole records at the start of `bytes`, which starts with one. */
  cut(bytes: Buffer): number;
  /** Where the last record ends in `bytes`, which start anywhere; 0 if they do not tell. */
  cutTail(bytes: Buffer): number;
  /** What probably makes a record seem endless. */
  readonly advice: string;
  /** Whether the last run must hold the file's last lines, so that they can be left out. */
  readonly hasFooter?: boolean;
}

/** Runs start small, so that a preview reads little. */
const FIRST_RUN_BYTES = 2 ** 16;
export const RUN_BYTES = 2 ** 21;
const TAIL_BYTES = 2 ** 14;
const FOOTER_BYTES = 2 ** 16;

/** Cuts the text that follows the first `skip` bytes of UTF-8. The cuts depend on the text alone. */
export function textRuns(
  text: TextFile,
  skip: number,
  cutter: Cutter,
): Iterable<TextRun> | AsyncIterable<TextRun> {
  const isPlain =
    !text.compression && text.encoding === UTF_8 && typeof text.file.content === "string";
  return isPlain
    ? rangeRuns(text.file, text.markLength + skip, cutter)
    : decodedRuns(text.file, decoded(text), skip, cutter);
}

function* rangeRuns(file: InputFile, start: number, cutter: Cutter): Generator<TextRun> {
  let scratch = Buffer.alloc(0);
  let size = FIRST_RUN_BYTES;
  while (file.size - start > size + (cutter.hasFooter ? FOOTER_BYTES : 0)) {
    if (scratch.length < size) scratch = Buffer.allocUnsafeSlow(size);
    const bytes = scratch.subarray(0, size);
    // Only one thread cuts, so it reads no more than it must.
    const lead = size - TAIL_BYTES;
    readInto(file, start + lead, bytes.subarray(lead));
    let length = cutter.cutTail(withoutLastCr(bytes.subarray(lead)));
    if (length > 0) length += lead;
    else {
      readInto(file, start, bytes.subarray(0, lead));
      length = cutter.cut(withoutLastCr(bytes));
    }
    const run = { file, start, length, firstLine: 1, isLast: false };
    if (run.length > 0) yield run;
    start += run.length;
    size = nextSize(size, run, cutter);
  }
  yield { file, start, length: file.size - start, firstLine: 1, isLast: true };
}

/** Runs from UTF-8 that comes in chunks of any size. */
export async function* decodedRuns(
  { label }: Pick<InputFile, "label">,
  chunks: AsyncIterable<Buffer> | Iterable<Buffer>,
  skip: number,
  cutter: Cutter,
): AsyncGenerator<TextRun> {
  let waiting: Buffer[] = [];
  let [available, firstLine, size] = [0, 1, FIRST_RUN_BYTES];
  const take = (bytes: Buffer, length: number, isLast: boolean): TextRun => {
    const content = new Uint8Array(bytes.subarray(0, skip + length));
    const file = { label, content, size: content.length, version: "" };
    const run = { file, start: skip, length, firstLine, isLast };
    firstLine += countLines(asBuffer(content));
    waiting = [bytes.subarray(content.length)];
    [available, skip] = [waiting[0].length, 0];
    return run;
  };
  for await (const chunk of chunks) {
    waiting.push(chunk);
    available += chunk.length;
    while (available > skip + size + (cutter.hasFooter ? FOOTER_BYTES : 0)) {
      const bytes = waiting.length === 1 ? waiting[0] : Buffer.concat(waiting);
      const run = take(bytes, cutter.cut(withoutLastCr(bytes.subarray(skip, skip + size))), false);
      size = nextSize(size, run, cutter);
      if (run.length > 0) yield run;
    }
  }
  yield take(Buffer.concat(waiting), available - skip, true);
}

/** The length of the whole lines at the start of `bytes`. */
export function wholeLines(bytes: Buffer): number {
  const afterLf = bytes.lastIndexOf(LF) + 1;
  return afterLf + bytes.subarray(afterLf).lastIndexOf(CR) + 1;
}

/** Where the last `count` lines that are not blank start. */
export function beforeFooter(bytes: Buffer, count: number): number {
  let end = bytes.length;
  for (; count > 0 && end > 0; count--) {
    while (end > 0 && bytes[end - 1] <= 32) end--;
    end = wholeLines(bytes.subarray(0, end));
    if (bytes.length - end > FOOTER_BYTES)
      throw new ExecutionError("The lines that skipFooter leaves out cannot be over 64 KiB.");
  }
  return end;
}

/** A cut must not fall between a CR and its LF. */
function withoutLastCr(bytes: Buffer): Buffer {
  return bytes.at(-1) === CR ? bytes.subarray(0, -1) : bytes;
}

function nextSize(size: number, run: TextRun, { advice }: Cutter): number {
  if (run.length > 0) return Math.min(size * 4, RUN_BYTES);
  if (size < MAX_RECORD_BYTES) return Math.min(size * 4, MAX_RECORD_BYTES);
  throw new ExecutionError(
    `${placeIn(run, 0)}: the record is longer than 64 MiB, which is the limit. ${advice}`,
  );
}

async function* decoded({
  file,
  compression,
  encoding,
  markLength,
}: TextFile): AsyncGenerator<Buffer> {
  const decoder =
    encoding === UTF_8 ? undefined : converter().getDecoder(encoding, { stripBOM: false });
  for await (const chunk of contentOf(file, compression)) {
    const bytes = asBuffer(chunk).subarray(markLength);
    markLength -= chunk.length - bytes.length;
    yield decoder ? Buffer.from(decoder.write(bytes)) : bytes;
  }
  if (decoder) yield Buffer.from(decoder.end() ?? "");
}

function contentOf(
  file: InputFile,
  compression: Compression | undefined,
): AsyncIterable<Uint8Array> | Iterable<Uint8Array> {
  if (!compression) return rawChunks(file);
  if (compression !== "gzip") return decompress(file, compression);
  // An error in the pipeline reaches its reader through the last stream.
  return pipeline(
    Readable.from(rawChunks(file), { highWaterMark: 1 }),
    createGunzip({ chunkSize: 2 ** 18 }),
    () => {},
  );
}

function* rawChunks(file: InputFile, end = file.size): Generator<Buffer> {
  const size = 2 ** 18;
  for (let at = 0; at < end; at += size) yield readUpTo(file, at, Math.min(size, end - at));
}

/** The line breaks in `bytes`, where CRLF is one. */
export function countLines(bytes: Buffer): number {
  let lines = 0;
  for (let at = bytes.indexOf(LF); at >= 0; at = bytes.indexOf(LF, at + 1)) lines++;
  for (let at = bytes.indexOf(CR); at >= 0; at = bytes.indexOf(CR, at + 1)) {
    if (bytes[at + 1] !== LF) lines++;
  }
  return lines;
}

/** Such as `"a.csv", line 12`. Lines are counted only now, by reading the file up to there. */
export function placeIn({ file, start, firstLine }: TextRun, offset: number): string {
  let line = firstLine;
  let previous: number | undefined;
  for (const chunk of rawChunks(file, Math.min(start + offset, file.size))) {
    line += countLines(chunk) - (previous === CR && chunk[0] === LF ? 1 : 0);
    previous = chunk.at(-1);
  }
  return `${file.label}, line ${line}`;
}

/** Copies a run into `target`, and checks that it is UTF-8. */
export function loadRun(run: TextRun, target: Uint8Array): void {
  readInto(run.file, run.start, target);
  if (isUtf8(target)) return;
  const bytes = readBytes(run.file, run.start, run.length);
  const repaired = Buffer.from(bytes.toString());
  const offset = Math.max(
    0,
    bytes.findIndex((byte, i) => byte !== repaired[i]),
  );
  const around = bytes.toString("utf8", Math.max(0, offset - 20), offset + 20);
  const line = around.split(/[\r\n]/).find((each) => each.includes("\ufffd")) ?? around;
  throw new ExecutionError(
    `${placeIn(run, offset)}: ${excerpt(line)} is not valid UTF-8. If the file has another encoding, name it, as in { encoding: "windows-1252" }.`,
  );
}
