import { grow } from "../../columns/grow.js";
import { type InputFile, readUpTo } from "../files/input-file.js";
import { load } from "../load.js";

/** The library's own `decode` cannot pause between blocks. These are its steps, so its version is pinned. */
interface Bunzip {
  readonly reader: { read(bits: number): number };
  readonly streamCRC: number;
  _init_block(): boolean;
  _read_bunzip(): void;
}

const READ_BYTES = 2 ** 20;

/** A block at a time. A file may be several streams, as pbzip2 writes. */
export function* decompress(file: InputFile): Generator<Uint8Array> {
  const Decoder = load<new (input: object, output: object) => Bunzip>("seek-bzip");
  let [chunk, chunkStart, at] = [Buffer.alloc(0) as Buffer, 0, 0];
  const input = {
    readByte(): number {
      if (at === file.size) throw new Error("it ends before its data does");
      if (at === chunkStart + chunk.length) chunk = readUpTo(file, (chunkStart = at), READ_BYTES);
      return chunk[at++ - chunkStart];
    },
    read(target: Uint8Array, start: number, length: number): number {
      for (let k = 0; k < length; k++) target[start + k] = input.readByte();
      return length;
    },
  };
  let [block, size] = [new Uint8Array(2 ** 16), 0];
  const output = {
    writeByte(byte: number): void {
      if (size === block.length) block = grow(block, size + 1);
      block[size++] = byte;
    },
  };
  while (at < file.size) {
    const decoder = new Decoder(input, output);
    for (; decoder._init_block(); size = 0) {
      decoder._read_bunzip();
      yield block.slice(0, size);
    }
    if (decoder.reader.read(32) >>> 0 !== decoder.streamCRC)
      throw new Error("it fails its checksum");
  }
}
