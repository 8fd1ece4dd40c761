export type { CsvReadOptions } from "./csv/options.js";
export type { ExcelReadOptions } from "./excel/options.js";
export type { FileInput } from "./files/listing.js";
export type { ReadOptions, SchemaLike, TextReadOptions } from "./files/options.js";
export type { FileReport } from "./files/report.js";
export type { DeltaReadOptions, IcebergReadOptions } from "./lakehouse/options.js";
export type { TableChunk, TableFilter, TableProvider, TableScan } from "./provider.js";
export type { JsonReadOptions } from "./json/options.js";
