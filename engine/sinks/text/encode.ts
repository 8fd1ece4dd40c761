import { gzipSync } from "node:zlib";
import type { Batch } from "../../columns/column.js";
import type { Field } from "../../types/data-type.js";
import { scratchSpace } from "../../wasm/kernels.js";
import { type Cells, cellsOf, KINDS } from "./cells.js";
import type { Style } from "./spelling.js";

/** Plain data, so that any thread can be given it. */
export interface TextOptions {
  readonly fields: readonly Field[];
  readonly style: Style;
  /** Whether these are a file's first rows, which in a JSON array no comma comes before. */
  readonly isFirst: boolean;
  /** Gzip members that follow one another are one valid gzip file. */
  readonly isGzipped: boolean;
}

/** What goes around the values of a row. */
interface Punctuation {
  readonly prefixes: readonly string[];
  readonly nullValue: string;
  readonly rowEnd: string;
  readonly rowOfNulls: string;
}

const OUTPUT_BYTES = 2 ** 23;
const COLUMN_FIELDS = 11;
const NOTHING = new Uint8Array(0);
const scratch = scratchSpace(OUTPUT_BYTES * 6);

/** A batch as rows of CSV or JSON. The result depends on the arguments alone. */
export function encodeText(batch: Batch, options: TextOptions): Uint8Array {
  if (batch.length === 0) return NOTHING;
  const { style, isFirst, isGzipped } = options;
  const rows = writeRows(batch, options);
  const bytes = isFirst && style.format === "json" && style.isArray ? rows.subarray(1) : rows;
  return isGzipped ? gzipSync(bytes, { chunkSize: 2 ** 18 }) : bytes;
}

/** The column that tells a row of nulls from an empty row: in one that is not text, `""` is null too. */
export function nullsMarker(fields: readonly Field[]): number {
  return fields.findIndex(({ type }) => type.kind !== "utf8" && type.kind !== "binary");
}

function punctuation({ fields, style }: TextOptions): Punctuation {
  if (style.format === "json") {
    const opening = style.isArray ? ",\n{" : "{";
    return {
      prefixes: fields.map(({ name }, k) => `${k === 0 ? opening : ","}${JSON.stringify(name)}:`),
      nullValue: "null",
      rowEnd: style.isArray ? "}" : "}\n",
      rowOfNulls: "",
    };
  }
  const { delimiter, quote, nullValue, isForSpreadsheet } = style;
  const marked = nullsMarker(fields);
  return {
    prefixes: fields.map((_, k) => (k === 0 ? "" : delimiter)),
    nullValue,
    rowEnd: isForSpreadsheet ? "\r\n" : "\n",
    rowOfNulls: fields.map((_, k) => (k === marked ? quote + quote : "")).join(delimiter),
  };
}

function writeRows({ columns, length }: Batch, options: TextOptions): Uint8Array {
  const { style } = options;
  const { prefixes, nullValue, rowEnd, rowOfNulls } = punctuation(options);
  const texts = [nullValue, rowEnd, rowOfNulls, ...prefixes].map((text) => Buffer.from(text));
  const cells = columns.map((column) => cellsOf(column, style, columns.length === 1));
  const inputs = [
    ...texts,
    ...cells.flatMap(({ values, valid, offsets, bytes }) => [values, valid, offsets, bytes]),
  ];
  const longestRow =
    texts.reduce((total, text) => total + text.length, 0) +
    cells.reduce((total, { longest }) => total + longest + texts[0].length, 0);
  const { kernels, buffer, addresses } = scratch(
    OUTPUT_BYTES + longestRow,
    (6 + cells.length * COLUMN_FIELDS) * 4,
    inputs.reduce((total, input) => total + padded(input ?? NOTHING), 0),
  );
  const memory = new Uint8Array(buffer);
  let free = addresses[2];
  const place = (input: ArrayBufferView | null | undefined): number => {
    if (!input) return 0;
    memory.set(new Uint8Array(input.buffer, input.byteOffset, input.byteLength), free);
    return (free += padded(input)) - padded(input);
  };
  const placeText = (text: Buffer): number[] => [place(text), text.length];
  const [wrap, mark] =
    style.format === "json" ? ['"', "T"] : ["\0", style.isForSpreadsheet ? " " : "T"];
  const describe = (each: Cells, k: number): number[] => [
    KINDS.indexOf(each.kind),
    place(each.values),
    place(each.valid),
    Number(each.isWide ?? false),
    each.detail ?? 0,
    wrap.charCodeAt(0),
    mark.charCodeAt(0),
    place(each.offsets) - (each.firstCode ?? 0) * 4,
    place(each.bytes) - (each.offsets?.[0] ?? 0),
    ...placeText(texts[3 + k]),
  ];
  new Int32Array(buffer, addresses[1]).set([
    ...texts.slice(0, 3).flatMap(placeText),
    ...cells.flatMap(describe),
  ]);
  const marks = style.format === "csv" ? style.delimiter + style.quote : "\0\0";
  const parts: Uint8Array[] = [];
  for (let row = 0; row < length;) {
    row = kernels.writeRows(
      addresses[1] + 24,
      cells.length,
      addresses[1],
      marks.charCodeAt(0),
      marks.charCodeAt(1),
      row,
      length,
      OUTPUT_BYTES,
    );
    const part = Buffer.allocUnsafeSlow(kernels.writtenEnd.value);
    part.set(memory.subarray(0, part.length));
    parts.push(part);
  }
  return parts.length === 1 ? parts[0] : Buffer.concat(parts);
}

function padded({ byteLength }: ArrayBufferView): number {
  return Math.ceil(byteLength / 8) * 8;
}
