import { CompressionType, type Data, DataType, type Vector } from "apache-arrow";
import type { BufferRegion, RecordBatch } from "apache-arrow/ipc/metadata/message";
import { VectorLoader } from "apache-arrow/visitor/vectorloader";
import { decompress } from "../codecs/index.js";
import { type InputFile, readBytes } from "../files/input-file.js";

const NO_BYTES = new Uint8Array(0);

/** Asks for each buffer as it is needed, where the library's loader cuts them from a whole body. */
class Loader extends VectorLoader {
  read: (region: BufferRegion) => Uint8Array = () => NO_BYTES;

  protected override readData(_type: DataType, region = this.nextBufferRange()): Uint8Array {
    return this.read(region);
  }
}

/** The columns at `projection` of the message whose body is at `bodyStart`. */
export function loadColumns(
  file: InputFile,
  bodyStart: number,
  { compression, nodes, buffers, variadicBufferCounts }: RecordBatch,
  types: readonly DataType[],
  projection: readonly number[],
  dictionaries: Map<number, Vector>,
): Data[] {
  const codec = compression && (compression.type === CompressionType.ZSTD ? "zstd" : "lz4Frame");
  const read = ({ offset, length }: BufferRegion): Uint8Array => {
    if (length === 0) return NO_BYTES;
    const stored = readBytes(file, bodyStart + offset, length);
    const bytes = new Uint8Array(stored.buffer);
    if (!codec) return bytes;
    // A size of -1 marks a buffer that compression would not have shrunk.
    const size = Number(stored.readBigInt64LE(0));
    return size === -1 ? bytes.subarray(8) : decompress(codec, bytes.subarray(8), size).slice();
  };
  const loader = new Loader(
    NO_BYTES,
    nodes,
    buffers,
    dictionaries,
    undefined,
    variadicBufferCounts,
  );
  const wanted = new Set(projection);
  return types.slice(0, (projection.at(-1) ?? -1) + 1).flatMap((type, position) => {
    loader.read = wanted.has(position) ? read : () => NO_BYTES;
    const data = loader.visit(type);
    return wanted.has(position) ? [checked(data)] : [];
  });
}

/** Damaged lengths or offsets would otherwise show as wrong values, or as errors far from here. */
function checked(data: Data): Data {
  const { type, length, values, valueOffsets, children, nullBitmap } = data;
  let fits = length >= 0 && (!nullBitmap?.length || nullBitmap.length * 8 >= length);
  if (valueOffsets && length > 0) {
    fits &&= valueOffsets[0] >= 0 && valueOffsets[length] <= (children[0] ?? values).length;
    for (let i = 0; i < length && fits; i++) fits = valueOffsets[i] <= valueOffsets[i + 1];
  } else if (values)
    fits &&= values.length >= (DataType.isBool(type) ? length / 8 : length * data.stride);
  else fits &&= children.every((child) => child.length >= length * data.stride);
  if (!fits) throw new RangeError("a column does not fit its buffers");
  children.forEach(checked);
  return data;
}
