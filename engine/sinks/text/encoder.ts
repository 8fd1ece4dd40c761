import { gzipSync } from "node:zlib";
import type { Batch } from "../../columns/column.js";
import { splitBatch } from "../../columns/take.js";
import type { Chunk, Encoder, WriteContext } from "../encoder.js";
import { encodeText } from "./encode.js";
import type { Style } from "./spelling.js";
import { mostBytes } from "./strings.js";

/** What the writers of CSV and JSON differ in. */
export interface TextFile {
  readonly style: Style;
  /** What comes before the rows, and after them. */
  readonly opening: string;
  closing(hasRows: boolean): string;
  /** Looks at rows for what the user should be told, and tells it by the time of `conclude`. */
  inspect(batch: Batch): void;
  conclude(): void;
}

/** Fewer rows than this are compressed together with their neighbours. */
const MEMBER_ROWS = 1024;
const MEMBER_BYTES = 2 ** 19;
const MOST_STRING_BYTES = 2 ** 24;
const module = new URL("./encode.js", import.meta.url).href;

/** Writes one file. All the work on a batch that grows with its bytes is in `encodeText`. */
export function textEncoder(file: TextFile, context: WriteContext): Encoder {
  const { fields, isGzipped = false } = context;
  let waiting: Uint8Array[] = [Buffer.from(file.opening)];
  let [isFirst, waitingBytes] = [true, 0];
  const flush = (): Chunk => {
    const bytes = waiting.length === 1 ? waiting[0] : Buffer.concat(waiting);
    [waiting, waitingBytes] = [[], 0];
    return isGzipped ? gzipSync(bytes) : bytes;
  };
  return {
    *write(batch) {
      file.inspect(batch);
      for (const part of boundedParts(batch)) {
        const waits = isGzipped && part.length < MEMBER_ROWS;
        const options = { fields, style: file.style, isFirst, isGzipped: isGzipped && !waits };
        const args: Parameters<typeof encodeText> = [part, options];
        isFirst = false;
        if (waits) waitingBytes += waiting[waiting.push(encodeText(...args)) - 1].length;
        if (waits ? waitingBytes >= MEMBER_BYTES : waiting.length > 0) yield flush();
        if (!waits) yield { call: { module, name: "encodeText", args }, place: (bytes) => [bytes] };
      }
    },
    finish() {
      file.conclude();
      waiting.push(Buffer.from(file.closing(!isFirst)));
      return [flush()];
    },
  };
}

/** A small pool can stand for more text than memory holds. */
function boundedParts(batch: Batch): Iterable<Batch> {
  if (batch.length === 0) return [];
  let bytes = 1;
  for (const column of batch.columns)
    if (column.layout === "pooled") bytes += mostBytes(column, MOST_STRING_BYTES / 8);
  return splitBatch(batch, Math.ceil(batch.length * Math.min(1, MOST_STRING_BYTES / bytes)));
}
