import { unescape } from "node:querystring";
import { quote, UnsupportedError } from "../../../errors.js";
import { decodeDeletionVector, readDeletionVector } from "../deletion-vector.js";
import type { TableFolder } from "../folder.js";
import { reading } from "../records.js";
import type { VectorDescriptor } from "./actions.js";

const Z85 = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#";
const UUID_LENGTH = 20;

/** The positions of the rows that a vector deletes. It is in the log itself, or in a file. */
export async function deletedRows(
  folder: TableFolder,
  vector: VectorDescriptor,
  signal: AbortSignal,
): Promise<Float64Array> {
  const { storageType, pathOrInlineDv: text, offset, sizeInBytes, cardinality } = vector;
  const inLog = <Result>(work: () => Result): Result =>
    reading({ label: quote(folder.path) }, "Delta Lake", work);
  if (storageType === "i")
    return inLog(() => decodeDeletionVector(fromZ85(text).subarray(0, sizeInBytes), cardinality));
  if (storageType !== "u" && storageType !== "p")
    throw new UnsupportedError(`Deletion vectors of the kind ${quote(storageType)} are not read.`);
  const path = storageType === "p" ? unescape(text) : inLog(() => pathOf(text));
  // The file's first byte is its version.
  const range = { start: offset ?? 1, length: sizeInBytes + 8 };
  return readDeletionVector(await folder.file(path, signal), range, cardinality, signal);
}

/** The text is a folder's name, if there is one, and then a UUID. */
function pathOf(text: string): string {
  const prefix = text.slice(0, -UUID_LENGTH);
  const hex = fromZ85(text.slice(-UUID_LENGTH)).toString("hex");
  const uuid = hex.replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
  return `${prefix && `${prefix}/`}deletion_vector_${uuid}.bin`;
}

function fromZ85(text: string): Buffer {
  const bytes = Buffer.alloc(Math.ceil(text.length / 5) * 4);
  for (let at = 0; at < text.length; at += 5) {
    const digits = [0, 1, 2, 3, 4].map((k) => Z85.indexOf(text[at + k]));
    if (digits.includes(-1)) throw new Error("a deletion vector is not in Z85");
    bytes.writeUInt32BE(
      digits.reduce((value, digit) => value * 85 + digit),
      (at / 5) * 4,
    );
  }
  return bytes;
}
