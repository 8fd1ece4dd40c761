/** The options of every writer. */
export interface WriteOptions {
  /** Stops the write, and leaves what was at the path as it was. */
  readonly signal?: AbortSignal;
  /** Writes a folder, with one such as `year=2024` inside for each value of these columns. */
  readonly partitionBy?: string | readonly string[];
}

/** The options of `writeCsv`. */
export interface CsvWriteOptions extends WriteOptions {
  /** Whether the first row names the columns, as it does by default. */
  readonly hasHeader?: boolean;
  /** A comma by default, or a tab if the path ends in `.tsv`. */
  readonly delimiter?: string;
  /** `"` by default. */
  readonly quote?: string;
  /** What to write for null. By default nothing, while the empty string is `""`. */
  readonly nullValue?: string;
  /** Writes for Excel: a byte-order mark, CRLF, and `'` before text that looks like a formula. */
  readonly spreadsheet?: boolean;
  /** Gzip by default if the path ends in `.gz`. */
  readonly compression?: "gzip" | "uncompressed";
}

/** The options of `writeJson`. */
export interface JsonWriteOptions extends WriteOptions {
  /** Writes one array, in place of an object a line. */
  readonly array?: boolean;
  /** Gzip by default if the path ends in `.gz`. */
  readonly compression?: "gzip" | "uncompressed";
}

/** The options of `writeParquet`. */
export interface ParquetWriteOptions extends WriteOptions {
  /** Zstandard by default. */
  readonly compression?: "zstd" | "snappy" | "gzip" | "brotli" | "uncompressed";
  /** For Zstandard (1 to 22), gzip (0 to 9) and Brotli (0 to 11). */
  readonly compressionLevel?: number;
  /** The most rows in a row group; 262,144 by default. */
  readonly rowGroupSize?: number;
}

/** The options of `writeArrow`. */
export interface ArrowWriteOptions extends WriteOptions {
  /** Writes the stream format in place of the file format; the default if the path ends in `.arrows`. */
  readonly stream?: boolean;
}

/** The options of `writeExcel`. */
export interface ExcelWriteOptions extends WriteOptions {
  /** The name of the workbook's one sheet; `Sheet1` by default. */
  readonly sheet?: string;
  /** Whether the first row names the columns, as it does by default. */
  readonly hasHeader?: boolean;
}
