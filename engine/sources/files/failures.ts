import { ExecutionError, FusebookError } from "../../errors.js";
import { LimitError } from "../limits.js";
import { type InputFile, readUpTo } from "./input-file.js";

/** How files start, and what to do about each kind. */
const SIGNATURES: readonly (readonly [magic: string, advice: string])[] = [
  ["PAR1\x15", "a Parquet file. Use readParquet"],
  ["ARROW1\0\0", "an Arrow file. Use readArrow"],
  ["\xff\xff\xff\xff", "an Arrow stream. Use readArrow"],
  ["Obj\x01", "an Avro file. Use readAvro"],
  ["FEA1", "a Feather version 1 file. Save it again as version 2"],
  ["PK\x03\x04", "a zip archive or an Excel workbook. Unpack it, or use readExcel"],
  ["\xd0\xcf\x11\xe0", "an Excel workbook in the older format. Save it as .xlsx or CSV"],
  ["SQLite format 3\0", "an SQLite database. Export a table as CSV"],
  ["%PDF-", "a PDF document"],
  ["\x1f\x8b", "compressed with gzip. Decompress it first"],
  ["\x28\xb5\x2f\xfd", "compressed with Zstandard. Decompress it first"],
  ["\xfd7zXZ\0", "compressed with xz. Decompress it first"],
  ["BZh91AY&SY", "compressed with bzip2. Decompress it first"],
  ["version https://git-lfs", "a Git LFS pointer. Fetch the file with git lfs pull"],
];

/** What a file is, if its first bytes tell. */
export function recognise(head: Buffer): string | undefined {
  const start = head.toString("latin1", 0, 32);
  return SIGNATURES.find(([magic]) => start.startsWith(magic))?.[1];
}

export function wrongFormat(file: InputFile, format: string, head = readUpTo(file, 0, 32)): Error {
  const actual = file.size === 0 ? "empty" : (recognise(head) ?? "in another format");
  return new ExecutionError(`Cannot read ${file.label} as ${format}: it is ${actual}.`);
}

/** Turns whatever a decoder threw into an error that names the file. */
export function readFailure(label: string, format: string, cause: unknown): unknown {
  if (cause instanceof LimitError) {
    return new ExecutionError(`Cannot read ${label}: it ${cause.message}, which is the limit.`);
  }
  if (cause instanceof FusebookError) {
    if (!cause.message.includes(label)) cause.message = `Cannot read ${label}. ${cause.message}`;
    return cause;
  }
  const detail = cause instanceof Error ? cause.message : String(cause);
  return new ExecutionError(
    `Cannot read ${label} as ${format}: it is truncated or damaged (${detail}).`,
    { cause },
  );
}
