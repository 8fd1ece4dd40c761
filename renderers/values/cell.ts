import { type Data, DataType, Field, type Table, type Union, UnionMode } from "apache-arrow";

/** Where one value lies in Arrow's buffers. */
export interface Cell {
  readonly data: Data;
  readonly index: number;
}

/** The table's rows. Columns are found by position, because two may share a name. */
export function* rowsOf(table: Table): Generator<Cell[]> {
  for (const { data: batch } of table.batches) {
    for (let index = 0; index < batch.length; index++) yield fieldsOf({ data: batch, index });
  }
}

/** The table's columns. Arrow's schema gives two of one name the same type; their data does not. */
export function columnsOf({ schema, batches }: Table): Field[] {
  return schema.fields.map(({ name, type, nullable, metadata }, at) => {
    return new Field(name, batches[0]?.data.children[at]?.type ?? type, nullable, metadata);
  });
}

/** The value itself, looked up if it is a dictionary code; undefined when it is null. */
export function resolve(cell: Cell): Cell | undefined {
  const { data, index } = cell;
  if (DataType.isUnion(data.type)) return cell;
  if (DataType.isNull(data.type) || !data.getValid(index)) return undefined;
  if (!DataType.isDictionary(data.type)) return cell;
  let code = Number(data.values[index]);
  for (const chunk of data.dictionary?.data ?? []) {
    if (code < chunk.length) return resolve({ data: chunk, index: code });
    code -= chunk.length;
  }
  throw new RangeError(`The dictionary code ${data.values[index]} has no entry in its dictionary.`);
}

/** A struct's fields, or a map entry's key and value. */
export function fieldsOf({ data, index }: Cell): Cell[] {
  return data.children.map((child) => ({ data: child, index }));
}

/** A list's items, or a map's entries. */
export function* itemsOf({ data, index }: Cell): Generator<Cell> {
  const fixed = DataType.isFixedSizeList(data.type);
  const start = fixed ? index * data.stride : Number(data.valueOffsets[index]);
  const end = fixed ? start + data.stride : Number(data.valueOffsets[index + 1]);
  for (let item = start; item < end; item++) yield { data: data.children[0], index: item };
}

/** The member of a union that is set, and its position among the members. */
export function memberOf({ data, index }: Cell): { position: number; cell: Cell } {
  const { mode, typeIdToChildIndex } = data.type as Union;
  const position = typeIdToChildIndex[data.typeIds[index]];
  const at = mode === UnionMode.Dense ? Number(data.valueOffsets[index]) : index;
  return { position, cell: { data: data.children[position], index: at } };
}

/** The bytes of a string or a binary value, in any of their layouts. Zero-copy. */
export function bytesOf({ data, index }: Cell): Buffer {
  const values: Uint8Array = data.values;
  if (DataType.isFixedSizeBinary(data.type))
    return window(values, index * data.stride, data.stride);
  if (DataType.isUtf8View(data.type) || DataType.isBinaryView(data.type)) {
    const view = window(values, index * 16, 16);
    const length = view.readInt32LE(0);
    if (length <= 12) return window(view, 4, length);
    return window(data.variadicBuffers[view.readInt32LE(8)], view.readInt32LE(12), length);
  }
  const start = Number(data.valueOffsets[index]);
  return window(values, start, Number(data.valueOffsets[index + 1]) - start);
}

/** The two's-complement integer that spans `count` 32-bit words, least significant first. */
export function wideInteger(words: ArrayLike<number>, start: number, count: number): bigint {
  let value = 0n;
  for (let word = start + count - 1; word >= start; word--) {
    value = (value << 32n) | BigInt(words[word] >>> 0);
  }
  return BigInt.asIntN(count * 32, value);
}

function window(bytes: Uint8Array, start: number, length: number): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset + start, length);
}
