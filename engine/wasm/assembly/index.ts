// The innermost loops that move bytes, in AssemblyScript, which the build compiles to WebAssembly.
// They run about three times as fast as the same loops over typed arrays. They allocate nothing:
// the caller lays out the memory, and leaves slack after each region for loads and stores that run
// over. ../kernels.ts declares them for TypeScript.

export { layOut, setDialect } from "./csv-layout";
export { emptyRows, raggedRows, selectColumn, selectRows } from "./csv-fields";
export { findBytewise, findRegular } from "./csv-separators";
export { copyStrings, internStrings } from "./csv-strings";
export {
  approximate,
  readBooleans,
  readDecimals,
  readFloats,
  readIntegers,
  readWideIntegers,
} from "./csv-values";
export { readDates, readTimestamps, readWideTimestamps } from "./csv-times";
export { operateWide } from "./int128";
export { scannedEnd, scanRecords } from "./json-records";
export { wholeObjects } from "./json-strings";
export { gatherStrings, greatestKey, leastKey } from "./gather-strings";
export * from "./parquet-encodings";
export * from "./parquet-filters";
export * from "./parquet-runs";
export * from "./parquet-values";
export * from "./parquet-writing";
export { unzstd } from "./zstd";
export { snappy, unsnappy } from "./snappy";
export { writeRows, writtenEnd } from "./write-rows";
