import { crc32 } from "node:zlib";
import { quote, UnsupportedError } from "../../errors.js";
import { grow } from "../../columns/grow.js";
import { inflate } from "../codecs/index.js";
import { snappyDecompress } from "../codecs/snappy.js";
import { zstdDecompress } from "../codecs/zstd.js";
import { checkBlockSize } from "../limits.js";
import { load } from "../load.js";

type BlockCodec = (block: Buffer) => Uint8Array | Promise<Uint8Array>;

const CODECS = new Map<string, BlockCodec>([
  ["null", (block) => block],
  ["deflate", inflate],
  ["snappy", unsnappy],
  ["zstandard", (block) => zstdDecompress(block).slice()],
  ["bzip2", bunzip2],
  ["xz", unxz],
]);

export function blockCodec(name: string): BlockCodec {
  const codec = CODECS.get(name);
  if (!codec) throw new UnsupportedError(`The Avro codec ${quote(name)} is not supported.`);
  return codec;
}

function unsnappy(block: Buffer): Uint8Array {
  // A copy, because values point into the result.
  const bytes = snappyDecompress(block.subarray(0, -4)).slice();
  if (crc32(bytes) !== block.readUInt32BE(block.length - 4))
    throw new Error("a block fails its checksum");
  return bytes;
}

function bunzip2(block: Buffer): Uint8Array {
  let output = new Uint8Array(block.length * 4);
  let size = 0;
  load<{ decode(input: Buffer, sink: { writeByte(byte: number): void }): void }>(
    "seek-bzip",
  ).decode(block, {
    writeByte(byte) {
      checkBlockSize(size + 1);
      output = grow(output, size + 1);
      output[size++] = byte;
    },
  });
  return output.subarray(0, size);
}

async function unxz(block: Buffer): Promise<Uint8Array> {
  const { XzReadableStream } = load<{
    XzReadableStream: new (input: unknown) => AsyncIterable<Uint8Array>;
  }>("xz-decompress");
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of new XzReadableStream(new Blob([new Uint8Array(block)]).stream())) {
    checkBlockSize((size += chunk.length));
    chunks.push(chunk.slice());
  }
  return Buffer.concat(chunks);
}
