// The kernels for text: a module of its own, since it calls back for Unicode's tables.
// ../../../text/kernels.ts lists them for TypeScript, and rows.ts says how they are called.

export { greatestKey, leastKey } from "../gather-strings";
export { blake3 } from "./blake3";
export * from "./date-formats";
export { md5, sha512 } from "./digests";
export * from "./edits";
export { decodeBase64, decodeHex, encodeBase64, encodeHex, toHex, uuid } from "./encodings";
export { fold, initcap, lower, upper } from "./letter-case";
export * from "./parse";
export * from "./print";
export * from "./regex";
export { layOut, locate } from "./rows";
export * from "./search";
export { sha256 } from "./sha256";
export * from "./slices";
