import { crc32 } from "node:zlib";
import { Inflate } from "fflate";
import { ExecutionError, listNames } from "../../errors.js";
import { type InputFile, readBytes, readUpTo } from "../files/input-file.js";
import { decodeInSteps } from "./steps.js";

/** A file in a zip archive. */
export interface ZipEntry {
  readonly name: string;
  readonly isEncrypted: boolean;
  readonly method: number;
  readonly checksum: number;
  readonly size: number;
  readonly packedSize: number;
  readonly headerStart: number;
}

const [STORED, DEFLATED] = [0, 8];
/** In a field of 32 bits, this says that the number is in a zip64 field. */
const WIDE = 0xffffffff;

/** The one file of an archive. Folders, and what macOS adds, do not count. */
export function decompress(file: InputFile): Iterable<Uint8Array> {
  const entries = zipEntries(file).filter(
    ({ name }) => !/\/$|^__MACOSX\/|(^|\/)\.DS_Store$/.test(name),
  );
  if (entries.length === 1) return unzipEntry(file, entries[0]);
  const names = entries.map(({ name }) => name);
  const problem = names.includes("[Content_Types].xml")
    ? "an Excel workbook or another Office document. For a workbook, use readExcel"
    : `a zip archive of ${names.length} files (${listNames(names)}), and only one of a single file can be read. Unpack it`;
  throw new ExecutionError(`Cannot read ${file.label}: it is ${problem}.`);
}

export function zipEntries(file: InputFile): ZipEntry[] {
  const directory = readDirectory(file);
  const entries: ZipEntry[] = [];
  for (let at = 0; at < directory.length && directory.readUInt32LE(at) === 0x02014b50;) {
    const [nameLength, extraLength, noteLength] = [28, 30, 32].map((k) =>
      directory.readUInt16LE(at + k),
    );
    const nameEnd = at + 46 + nameLength;
    const wide = wideNumbers(directory.subarray(nameEnd, nameEnd + extraLength));
    const [size, packedSize, headerStart] = [24, 20, 42]
      .map((k) => directory.readUInt32LE(at + k))
      .map((number) => (number === WIDE ? (wide.shift() ?? WIDE) : number));
    entries.push({
      name: directory.toString("utf8", at + 46, nameEnd),
      isEncrypted: (directory[at + 8] & 1) === 1,
      method: directory.readUInt16LE(at + 10),
      checksum: directory.readUInt32LE(at + 16),
      size,
      packedSize,
      headerStart,
    });
    at = nameEnd + extraLength + noteLength;
  }
  return entries;
}

export function* unzipEntry(file: InputFile, entry: ZipEntry): Generator<Uint8Array> {
  const { isEncrypted, method, size, packedSize, headerStart } = entry;
  if (isEncrypted || (method !== STORED && method !== DEFLATED)) {
    const problem = isEncrypted
      ? "is encrypted"
      : `uses compression method ${method}, which is not Deflate`;
    throw new ExecutionError(
      `Cannot read ${file.label}: the zip archive ${problem}. Unpack it first.`,
    );
  }
  const header = readBytes(file, headerStart, 30);
  const start = headerStart + 30 + header.readUInt16LE(26) + header.readUInt16LE(28);
  let [unpacked, checksum] = [0, 0];
  for (const bytes of decodeInSteps(file, start, start + packedSize, (take) =>
    method === DEFLATED ? new Inflate(take) : { push: take },
  )) {
    if ((unpacked += bytes.length) > size) throw new Error("a part is longer than it says");
    if (bytes.length === 0) continue;
    checksum = crc32(bytes, checksum);
    yield bytes;
  }
  if (checksum !== entry.checksum) throw new Error("a part does not match its checksum");
}

function readDirectory(file: InputFile): Buffer {
  // The record at the end may be followed by a comment of up to 64 KiB.
  const tail = readUpTo(file, Math.max(0, file.size - 66_000), 66_000);
  const end = tail.lastIndexOf("PK\x05\x06", undefined, "latin1");
  if (end < 0)
    throw new Error("it starts as a zip archive or an Excel workbook, but has no directory");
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
