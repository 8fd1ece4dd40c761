import * as definitions from "../../functions/hashing/index.js";
import type { Operand } from "../expr.js";
import { scalar } from "./builder.js";

/** The MD5 hash of a string or binary value, as 32 hexadecimal digits. */
export const md5 = scalar<[value: Operand]>(definitions.md5);

/** The SHA-224 hash of a string or binary value, as binary. */
export const sha224 = scalar<[value: Operand]>(definitions.sha224);

/** The SHA-256 hash of a string or binary value, as binary. */
export const sha256 = scalar<[value: Operand]>(definitions.sha256);

/** The SHA-384 hash of a string or binary value, as binary. */
export const sha384 = scalar<[value: Operand]>(definitions.sha384);

/** The SHA-512 hash of a string or binary value, as binary. */
export const sha512 = scalar<[value: Operand]>(definitions.sha512);

/** A hash as binary, by "md5", "sha224", "sha256", "sha384", "sha512", "blake2s", "blake2b" or "blake3". */
export const digest = scalar<[value: Operand, method: Operand]>(definitions.digest);

/** A string or binary value as text in "hex", "base64" (with no padding) or "base64pad". */
export const encode = scalar<[value: Operand, encoding: Operand]>(definitions.encode);

/** The bytes that text in "hex" or "base64" stands for. Text that is neither is an error. */
export const decode = scalar<[text: Operand, encoding: Operand]>(definitions.decode);
