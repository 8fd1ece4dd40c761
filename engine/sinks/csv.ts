import { checkFlag, checkString } from "../arguments.js";
import type { Batch } from "../columns/column.js";
import { PlanError, quote as quoteName } from "../errors.js";
import { excerpt } from "../sources/files/input-file.js";
import { hasExtension } from "../sources/files/listing.js";
import { checkCharacter } from "../sources/files/options.js";
import type { WriteContext, Writer } from "./encoder.js";
import type { CsvWriteOptions } from "./options.js";
import { textEncoder, type TextFile } from "./text/encoder.js";
import {
  checkDigits,
  checkFinite,
  checkNullValue,
  NullRows,
  TextColumns,
} from "./text/read-back.js";
import { type CsvStyle, csvText, FORMULA } from "./text/spelling.js";
import { firstFormula } from "./text/strings.js";

export const writer: Writer<CsvWriteOptions> = {
  options: ["hasHeader", "delimiter", "quote", "nullValue", "spreadsheet", "compression"],
  isText: true,
  prepare(options, context) {
    const style = csvStyle(options, context.path);
    const hasHeader = checkFlag("hasHeader", options.hasHeader, true);
    const textColumns = new TextColumns(style, context);
    const nullRows = new NullRows(context);
    const file: TextFile = {
      style,
      opening: (style.isForSpreadsheet ? "\ufeff" : "") + (hasHeader ? header(style, context) : ""),
      closing: () => "",
      inspect(batch) {
        inspect(batch, style, context);
        textColumns.add(batch);
        if (style.nullValue === "") nullRows.add(batch);
      },
      conclude() {
        textColumns.warn();
        nullRows.warn();
      },
    };
    return () => textEncoder(file, context);
  },
};

function csvStyle(options: CsvWriteOptions, path: string): CsvStyle {
  const usual = hasExtension(path, [".tsv"]) ? "\t" : ",";
  const delimiter = String.fromCharCode(checkCharacter("delimiter", options.delimiter ?? usual));
  const quote = String.fromCharCode(checkCharacter("quote", options.quote ?? '"'));
  const nullValue = checkString("nullValue", options.nullValue ?? "");
  const isForSpreadsheet = checkFlag("spreadsheet", options.spreadsheet, false);
  if (delimiter === quote) throw new PlanError("delimiter and quote must differ.");
  if ([delimiter, quote, "\r", "\n"].some((each) => nullValue.includes(each)))
    throw new PlanError("nullValue cannot hold the delimiter, the quote or a line break.");
  return { format: "csv", delimiter, quote, nullValue, isForSpreadsheet };
}

function header(style: CsvStyle, context: WriteContext): string {
  const names = context.fields.map(({ name }) => name);
  const formula = names.find((name) => FORMULA.test(name));
  if (formula !== undefined && !style.isForSpreadsheet) warnOfFormula(formula, formula, context);
  const changed = names.find((name) => name === "" || name !== name.trim());
  if (changed !== undefined && context.path !== "") {
    context.warn(
      "names",
      `The name ${quoteName(changed)} will not be read back as it is, since readers trim names and fill in empty ones. Rename the column.`,
    );
  }
  const row = names.map((name) => csvText(name, style, true)).join(style.delimiter);
  return row + (style.isForSpreadsheet ? "\r\n" : "\n");
}

function inspect({ columns }: Batch, style: CsvStyle, context: WriteContext): void {
  const { fields } = context;
  columns.forEach((column, k) => {
    if (column.layout === "list" || column.layout === "struct")
      checkFinite(column, fields[k], context);
    else checkDigits(column, fields[k], context);
    checkNullValue(column, fields[k], style.nullValue, context);
    if (column.layout !== "pooled" || column.type.kind !== "utf8" || style.isForSpreadsheet) return;
    const formula = firstFormula(column);
    if (formula !== undefined) warnOfFormula(fields[k].name, formula, context);
  });
}

function warnOfFormula(column: string, text: string, { warn }: WriteContext): void {
  warn(
    "formula",
    `Column ${quoteName(column)} has ${excerpt(text)}, which a spreadsheet would run as a formula. If the file is for one, set spreadsheet: true.`,
  );
}
