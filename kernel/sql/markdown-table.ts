import type { Field, RecordBatch } from "apache-arrow";
import { fieldsOf } from "../../renderers/values/cell.js";
import { escapeControlCodes } from "../../values/control-codes.js";
import { plainText, printCell } from "../../renderers/values/tokens.js";
import { familyOf } from "../../renderers/values/type-name.js";

const numberFamilies = ["Int", "Float", "Decimal"];
/** An underscore inside a word starts no emphasis, so snake_case stays as it is. */
const markup = /[\\|*`[\]<>&~$]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu;

/** A table in GitHub's Markdown, a batch at a time. Values read as in the text table. */
export async function* markdownTable(
  fields: readonly Field[],
  batches: AsyncIterable<RecordBatch>,
): AsyncGenerator<string> {
  const rules = fields.map(({ type }) => (numberFamilies.includes(familyOf(type)) ? "--:" : "---"));
  yield line(fields.map(({ name }) => literal(name))) + line(rules);
  for await (const { data } of batches) {
    const row = (index: number): string =>
      line(fieldsOf({ data, index }).map((cell) => literal(plainText(printCell(cell)))));
    yield Array.from({ length: data.length }, (_, index) => row(index)).join("");
  }
}

function line(cells: readonly string[]): string {
  return `| ${cells.join(" | ")} |\n`;
}

function literal(text: string): string {
  const escape = (part: string): string => escapeControlCodes(part).replace(markup, "\\$&");
  return text.split(/\r?\n/).map(escape).join("<br>");
}
