import { crc32 } from "node:zlib";
import { Inflate } from "fflate";
import { SaxesParser } from "saxes";
import { type InputFile, readBytes, readUpTo } from "../files/input-file.js";
import { LimitError } from "../limits.js";

// A workbook is a zip archive of XML parts, each of which is streamed through a parser.

interface Entry {
  readonly isDeflated: boolean;
  readonly checksum: number;
  readonly size: number;
  readonly packedSize: number;
  readonly headerStart: number;
}

/** Elements go by their local names, since writers differ in their prefixes. */
export interface XmlVisitor {
  open(name: string, attributes: Readonly<Record<string, string | undefined>>): void;
  text?(text: string): void;
  close?(name: string): void;
}

const MOST_PART_BYTES = 2 ** 31;
/** A part past the first size may be at most so many times its packed size. Real sheets stay under 50. */
const [FREE_BYTES, MOST_RATIO] = [2 ** 25, 200];
const [READ_BYTES, INFLATE_BYTES] = [2 ** 20, 2 ** 14];
/** In a field of 32 bits, this says that the number is in a zip64 field. */
const WIDE = 0xffffffff;

export class Archive {
  private readonly entries = new Map<string, Entry>();

  constructor(private readonly file: InputFile) {
    const directory = readDirectory(file);
    for (let at = 0; at < directory.length && directory.readUInt32LE(at) === 0x02014b50;) {
      const [nameLength, extraLength, noteLength] = [28, 30, 32].map((k) =>
        directory.readUInt16LE(at + k),
      );
      const nameEnd = at + 46 + nameLength;
      const wide = wideNumbers(directory.subarray(nameEnd, nameEnd + extraLength));
      const [size, packedSize, headerStart] = [24, 20, 42]
        .map((k) => directory.readUInt32LE(at + k))
        .map((number) => (number === WIDE ? (wide.shift() ?? WIDE) : number));
      this.entries.set(partName(directory.toString("utf8", at + 46, nameEnd)), {
        isDeflated: directory.readUInt16LE(at + 10) !== 0,
        checksum: directory.readUInt32LE(at + 16),
        size,
        packedSize,
        headerStart,
      });
      at = nameEnd + extraLength + noteLength;
    }
  }

  has(name: string): boolean {
    return this.entries.has(partName(name));
  }

  parse(name: string, visitor: XmlVisitor): void {
    const local = (tag: string): string => (tag.includes(":") ? tag.split(":")[1] : tag);
    const parser = new SaxesParser({ position: false, xmlns: false });
    parser.on("opentag", (tag) => visitor.open(local(tag.name), tag.attributes));
    parser.on("closetag", (tag) => visitor.close?.(local(tag.name)));
    for (const event of ["text", "cdata"] as const)
      parser.on(event, (text) => visitor.text?.(text));
    let decoder: InstanceType<typeof TextDecoder> | undefined;
    this.unpack(name, (bytes) => {
      decoder ??= new TextDecoder({ 255: "utf-16le", 254: "utf-16be" }[bytes[0]] ?? "utf-8");
      parser.write(decoder.decode(bytes, { stream: true }));
    });
    parser.close();
  }

  private unpack(name: string, take: (bytes: Uint8Array) => void): void {
    const entry = this.entries.get(partName(name));
    if (!entry) throw new Error("one of its parts is missing");
    const { size, packedSize, headerStart } = entry;
    if (size > MOST_PART_BYTES) throw new LimitError("has a part that unpacks to more than 2 GiB");
    if (size > Math.max(FREE_BYTES, packedSize * MOST_RATIO))
      throw new LimitError(`has a part that unpacks to more than ${MOST_RATIO} times its size`);
    let [unpacked, checksum] = [0, 0];
    const check = (bytes: Uint8Array): void => {
      if ((unpacked += bytes.length) > size) throw new Error("a part is longer than it says");
      if (bytes.length === 0) return;
      checksum = crc32(bytes, checksum);
      take(bytes);
    };
    const inflate = entry.isDeflated ? new Inflate(check) : { push: check };
    const header = readBytes(this.file, headerStart, 30);
    const start = headerStart + 30 + header.readUInt16LE(26) + header.readUInt16LE(28);
    for (let at = 0; at < packedSize; at += READ_BYTES) {
      const packed = readBytes(this.file, start + at, Math.min(READ_BYTES, packedSize - at));
      // A little at a time, since one step can grow a thousandfold before it is checked.
      for (let k = 0; k < packed.length; k += INFLATE_BYTES)
        inflate.push(packed.subarray(k, k + INFLATE_BYTES), at + k + INFLATE_BYTES >= packedSize);
    }
    if (checksum !== entry.checksum) throw new Error("a part does not match its checksum");
  }
}

function partName(path: string): string {
  return path.replaceAll("\\", "/").replace(/^\//, "").toLowerCase();
}

function readDirectory(file: InputFile): Buffer {
  // The record at the end may be followed by a comment of up to 64 KiB.
  const tail = readUpTo(file, Math.max(0, file.size - 66_000), 66_000);
  const end = tail.lastIndexOf("PK\x05\x06", undefined, "latin1");
  if (end < 0) throw new Error("its directory is missing");
  if (end < 20 || tail.readUInt32LE(end - 20) !== 0x07064b50)
    return readBytes(file, tail.readUInt32LE(end + 16), tail.readUInt32LE(end + 12));
  const wide = readBytes(file, Number(tail.readBigUInt64LE(end - 12)), 56);
  return readBytes(file, Number(wide.readBigUInt64LE(48)), Number(wide.readBigUInt64LE(40)));
}

function wideNumbers(extra: Buffer): number[] {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) !== 1) continue;
    const length = extra.readUInt16LE(at + 2) >> 3;
    return Array.from({ length }, (_, k) => Number(extra.readBigUInt64LE(at + 4 + k * 8)));
  }
  return [];
}
