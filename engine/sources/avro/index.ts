import type { Batch } from "../../columns/column.js";
import { fromValues } from "../../columns/values.js";
import type { Field } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { wrongFormat } from "../files/failures.js";
import { selfDescribing, withUniqueNames } from "../files/format.js";
import { asBuffer, type InputFile, readBytes, readUpTo } from "../files/input-file.js";
import { checkBlockSize, MAX_RECORD_BYTES } from "../limits.js";
import { blockCodec } from "./codecs.js";
import { AvroInput } from "./input.js";
import { compileSchema, type Decoder } from "./schema.js";

const SYNC_BYTES = 16;

interface Header {
  readonly metadata: ReadonlyMap<string, string>;
  /** The marker that follows every block. */
  readonly sync: Buffer;
  readonly end: number;
}

interface AvroPiece {
  readonly file: InputFile;
  readonly header: Header;
  readonly columns: readonly Decoder[];
  readonly projection: readonly number[];
  readonly batchSize: number;
}

export const format = selfDescribing(false, (file) => {
  const { header, columns } = openAvro(file);
  const [first] = blocks(file, header);
  return {
    fields: withUniqueNames(columns),
    estimatedRows: first
      ? (first.rows * (file.size - header.end)) / (first.length + SYNC_BYTES)
      : 0,
    pieces: ({ projection, batchSize }) => [
      { reader: import.meta.url, input: { file, header, columns, projection, batchSize } },
    ],
  };
});

export function openAvro(file: InputFile): { header: Header; columns: (Decoder & Field)[] } {
  if (readUpTo(file, 0, 4).toString("latin1") !== "Obj\x01") throw wrongFormat(file, "Avro");
  const header = readHeader(file, 2 ** 16);
  const root = compileSchema(JSON.parse(header.metadata.get("avro.schema") ?? ""));
  return { header, columns: [...(root.fields ?? [{ ...root, name: "value" }])] };
}

function readHeader(file: InputFile, length: number): Header {
  const input = new AvroInput(readUpTo(file, 0, length));
  try {
    input.skip(4);
    const metadata = new Map(input.items(() => [input.text(), input.text()] as const));
    return { metadata, sync: input.take(SYNC_BYTES), end: input.at };
  } catch (error) {
    if (length >= Math.min(file.size, MAX_RECORD_BYTES)) throw error;
    return readHeader(file, length * 32);
  }
}

function* blocks(
  file: InputFile,
  header: Header,
): Generator<{ rows: number; start: number; length: number }> {
  for (let at = header.end; at < file.size;) {
    const input = new AvroInput(readUpTo(file, at, 20));
    const [rows, length] = [input.count(), input.count()];
    if (rows < 0 || length < 0 || at + length > file.size)
      throw new RangeError("it ends before its data does");
    checkBlockSize(Math.max(rows, length));
    yield { rows, start: at + input.at, length };
    at += input.at + length + SYNC_BYTES;
  }
}

export async function* readPiece({
  file,
  header,
  columns,
  projection,
  batchSize,
}: AvroPiece): AsyncGenerator<Batch> {
  const decompress = blockCodec(header.metadata.get("avro.codec") ?? "null");
  const values = columns.map((_, k): Value[] | undefined =>
    projection.includes(k) ? [] : undefined,
  );
  let length = 0;
  const flush = (): Batch => {
    const batch = {
      length,
      columns: projection.map((k) => fromValues(columns[k].type, values[k]?.splice(0) ?? [])),
    };
    length = 0;
    return batch;
  };
  for (const block of blocks(file, header)) {
    const stored = readBytes(file, block.start, block.length + SYNC_BYTES);
    if (!header.sync.equals(stored.subarray(block.length)))
      throw new Error("a block does not end with its marker");
    const input = new AvroInput(asBuffer(await decompress(stored.subarray(0, block.length))));
    for (let row = 0; row < block.rows; row++) {
      for (let k = 0; k < columns.length; k++) {
        const value = columns[k].read(input);
        values[k]?.push(value);
      }
      if (++length === batchSize) yield flush();
    }
    if (input.at !== input.bytes.length) throw new Error("a block is longer than its rows");
  }
  if (length > 0) yield flush();
}
