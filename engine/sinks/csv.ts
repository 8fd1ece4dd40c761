import { checkFlag, checkString } from "../arguments.js";
import { PlanError, quote as quoteName } from "../errors.js";
import { excerpt } from "../sources/files/input-file.js";
import { hasExtension } from "../sources/files/listing.js";
import { checkCharacter } from "../sources/files/options.js";
import type { Field } from "../types/data-type.js";
import type { Value } from "../types/value.js";
import { cellTexts, fileFormatter, joinRows } from "./cell-texts.js";
import type { WriteContext, Writer } from "./encoder.js";
import { jsonFormatter } from "./json.js";
import type { CsvWriteOptions } from "./options.js";

/** What a spreadsheet would evaluate. A signed number, or a dash alone, it would not. */
const FORMULA = /^[\t\r]|^\s*(?:[=@＝＠]|[+\-＋－](?!(?:\d*[.,]?\d+(?:e[+-]?\d+)?)?$))/i;

export const writer: Writer<CsvWriteOptions> = {
  options: ["hasHeader", "delimiter", "quote", "nullValue", "spreadsheet", "compression"],
  isText: true,
  prepare(options, context) {
    const style = new Style(options, context);
    const { delimiter, lineEnd } = style;
    const formats = context.fields.map((field) => style.formatter(field));
    const header = checkFlag("hasHeader", options.hasHeader, true)
      ? context.fields.map(({ name }) => style.text(name, name, true)).join(delimiter) + lineEnd
      : "";
    return () => {
      const start = [(style.isForSpreadsheet ? "\ufeff" : "") + header];
      return {
        *write({ length, columns }) {
          yield* start.splice(0);
          const cells = columns.map((column, k) => cellTexts(column, formats[k]));
          yield* joinRows(length, (row) => {
            let text = cells[0][row];
            for (let k = 1; k < cells.length; k++) text += delimiter + cells[k][row];
            return (text.length < cells.length ? style.rowOfNulls() : text) + lineEnd;
          });
        },
        finish: () => start,
      };
    };
  },
};

/** How one write spells its fields. */
class Style {
  readonly delimiter: string;
  readonly isForSpreadsheet: boolean;
  readonly lineEnd: string;
  private readonly quote: string;
  private readonly nullValue: string;

  constructor(
    options: CsvWriteOptions,
    private readonly context: WriteContext,
  ) {
    const usual = hasExtension(context.path, [".tsv"]) ? "\t" : ",";
    this.delimiter = String.fromCharCode(checkCharacter("delimiter", options.delimiter ?? usual));
    this.quote = String.fromCharCode(checkCharacter("quote", options.quote ?? '"'));
    this.nullValue = checkString("nullValue", options.nullValue ?? "");
    this.isForSpreadsheet = checkFlag("spreadsheet", options.spreadsheet, false);
    this.lineEnd = this.isForSpreadsheet ? "\r\n" : "\n";
    if (this.delimiter === this.quote) throw new PlanError("delimiter and quote must differ.");
    if ([this.delimiter, this.quote, "\r", "\n"].some((each) => this.nullValue.includes(each))) {
      throw new PlanError("nullValue cannot hold the delimiter, the quote or a line break.");
    }
  }

  formatter({ name, type }: Field): (value: Value) => string {
    const { context, nullValue } = this;
    const isNested = type.kind === "list" || type.kind === "struct" || type.kind === "map";
    const plain = isNested ? jsonFormatter(type, name, context) : fileFormatter(type);
    const isAlone = context.fields.length === 1;
    let format = (value: Value): string => this.quoted(plain(value), isAlone);
    if (type.kind === "utf8") format = (value) => this.text(value as string, name, isAlone);
    // Excel takes the ISO form for text.
    else if (type.kind === "timestamp" && this.isForSpreadsheet)
      format = (value) => this.quoted(plain(value).replace("T", " "), false);
    else if (
      /^(int|float|decimal|boolean)$/.test(type.kind) &&
      /[,;\t|]/.test(this.delimiter) &&
      this.quote === '"'
    )
      format = plain;
    return (value) => (value === null ? nullValue : format(value));
  }

  /** `guidesDetection` is for the fields from which a reader would guess the delimiter. */
  text(text: string, column: string, guidesDetection: boolean): string {
    if (!FORMULA.test(text)) return this.quoted(text, guidesDetection || this.isForSpreadsheet);
    if (this.isForSpreadsheet) return this.quoted(`'${text}`, true);
    this.context.warn(
      "formula",
      `Column ${quoteName(column)} has ${excerpt(text)}, which a spreadsheet would run as a formula. If the file is for one, set spreadsheet: true.`,
    );
    return this.quoted(text, guidesDetection);
  }

  /** Readers skip a row of bare delimiters, but in a column that is not text `""` is null too. */
  rowOfNulls(): string {
    const { fields, warn } = this.context;
    const marked = fields.findIndex(({ type }) => type.kind !== "utf8" && type.kind !== "binary");
    if (marked < 0 && fields.length > 1) {
      warn(
        "nulls",
        "A row is all nulls, which looks like an empty row. To keep it, read with keepEmptyRows: true.",
      );
    }
    return fields.map((_, k) => (k === marked ? this.quote.repeat(2) : "")).join(this.delimiter);
  }

  private quoted(text: string, guardsAllDelimiters: boolean): string {
    const { delimiter, quote } = this;
    const isBare =
      text !== "" &&
      text !== this.nullValue &&
      !/[\r\n]|^[ \t\ufeff]|[ \t]$/.test(text) &&
      !text.includes(delimiter) &&
      !text.includes(quote) &&
      !(guardsAllDelimiters && /[,;\t|]/.test(text));
    return isBare ? text : quote + text.split(quote).join(quote + quote) + quote;
  }
}
