import { type DataType, type Message, type Schema, Vector } from "apache-arrow";
import type { DictionaryBatch } from "apache-arrow/ipc/metadata/message";
import type { Batch } from "../../columns/column.js";
import { fromArrowFields } from "../../convert/arrow-type.js";
import { fromArrowData } from "../../convert/from-arrow.js";
import { wrongFormat } from "../files/failures.js";
import { selfDescribing, withUniqueNames } from "../files/format.js";
import { type InputFile, readBytes, readUpTo } from "../files/input-file.js";
import { checkBlockSize } from "../limits.js";
import { loadColumns } from "./body.js";
import { decodeFooter, decodeMessage } from "./metadata.js";

// apache-arrow decodes the messages. They are walked here, so that a scan reads only the buffers of
// its own columns, and needs no codec in the library's global registry.

interface Located {
  readonly message: Message;
  readonly bodyStart: number;
}

interface Contents {
  readonly schema: Schema;
  /** In an order in which each dictionary comes before its use. */
  messages(): Iterable<Located>;
}

interface ArrowPiece extends Contents {
  readonly file: InputFile;
  readonly projection: readonly number[];
}

const MAGIC = "ARROW1";

export const format = selfDescribing(false, (file) => {
  const contents =
    readUpTo(file, 0, MAGIC.length).toString("latin1") === MAGIC
      ? openFile(file)
      : openStream(file);
  return {
    fields: withUniqueNames(fromArrowFields(contents.schema.fields)),
    estimatedRows: estimateRows(file, contents),
    pieces: ({ projection }) => [
      { reader: import.meta.url, input: { ...contents, file, projection } },
    ],
  };
});

function openFile(file: InputFile): Contents {
  const tail = readBytes(file, file.size - 10, 10);
  if (tail.toString("latin1", 4) !== MAGIC) throw new Error("its footer is missing");
  const length = tail.readInt32LE(0);
  const footer = decodeFooter(readBytes(file, file.size - 10 - length, length));
  return {
    schema: footer.schema,
    *messages() {
      for (const blocks of [footer.dictionaryBatches(), footer.recordBatches()]) {
        for (const { offset } of blocks) yield readMessage(file, offset) as Located;
      }
    },
  };
}

function openStream(file: InputFile): Contents {
  const start = readUpTo(file, 0, 8);
  // Before version 0.15, a stream began with a length and no marker.
  const marker = start.length === 8 ? start.readInt32LE(0) : 0;
  const isStream =
    marker === -1 ||
    (marker > 0 && marker < file.size && marker % 8 === 4 && start.readUInt32LE(4) < marker);
  const first = isStream ? readMessage(file, 0) : undefined;
  if (!first?.message.isSchema()) throw wrongFormat(file, "Arrow");
  return {
    schema: first.message.header(),
    *messages() {
      for (let at = first.bodyStart, next; at < file.size && (next = readMessage(file, at));) {
        yield next;
        at = next.bodyStart + next.message.bodyLength;
      }
    },
  };
}

/** Undefined at the marker that ends a stream. */
function readMessage(file: InputFile, at: number): Located | undefined {
  let length = readBytes(file, at, 4).readInt32LE(0);
  if (length === -1) length = readBytes(file, (at += 4), 4).readInt32LE(0);
  if (length === 0) return undefined;
  checkBlockSize(length);
  const message = decodeMessage(readBytes(file, at + 4, length));
  const bodyStart = at + 4 + length;
  if (bodyStart + message.bodyLength > file.size)
    throw new RangeError("it ends before its data does");
  return { message, bodyStart };
}

function estimateRows(file: InputFile, contents: Contents): number {
  for (const { message, bodyStart } of contents.messages()) {
    if (message.isRecordBatch())
      return (message.header().length * file.size) / (bodyStart + message.bodyLength);
  }
  return 0;
}

export function* readPiece({ file, schema, messages, projection }: ArrowPiece): Generator<Batch> {
  const dictionaries = new Map<number, Vector>();
  const types = schema.fields.map(({ type }) => type);
  for (const { message, bodyStart } of messages()) {
    if (message.isRecordBatch()) {
      const header = message.header();
      const columns = loadColumns(file, bodyStart, header, types, projection, dictionaries);
      if (columns.some(({ length }) => length !== header.length))
        throw new RangeError("a batch's columns differ in length");
      yield { length: header.length, columns: columns.map((data) => fromArrowData(data)) };
    } else if (message.isDictionaryBatch()) {
      const { id, isDelta, data }: DictionaryBatch = message.header();
      const type = schema.dictionaries.get(id) as DataType;
      const added = new Vector(loadColumns(file, bodyStart, data, [type], [0], dictionaries));
      dictionaries.set(id, (isDelta && dictionaries.get(id)?.concat(added)) || added);
    }
  }
}
