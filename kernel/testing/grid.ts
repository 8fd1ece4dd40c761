import type { Table } from "apache-arrow";
import { drawFrame } from "../../renderers/text-frame.js";
import { columnsOf, rowsOf } from "../../renderers/values/cell.js";
import { printCell, type Token } from "../../renderers/values/tokens.js";
import { typeName } from "../../renderers/values/type-name.js";
import { cellText, spell, spellOut } from "./notation.js";

/** A table as it is compared. The expected one has cells of text; the actual one, of tokens. */
export interface Grid<Cell> {
  readonly names: readonly string[];
  /** A literal may leave the types out. */
  readonly types?: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
}

export type ActualGrid = Grid<readonly Token[]>;

export function gridOf(table: Table): ActualGrid {
  const fields = columnsOf(table);
  return {
    names: fields.map((field) => spell(field.name)),
    types: fields.map((field) => spell(typeName(field.type))),
    rows: Array.from(rowsOf(table), (row) => row.map((cell) => spellOut(printCell(cell).tokens))),
  };
}

export function drawGrid({ names, types, rows }: ActualGrid): string {
  const body = rows.map((row) => row.map(cellText));
  return drawFrame(types ? [names, types] : [names], body).join("\n");
}

/** Reads a text table or a Markdown one. Indentation and padding do not matter. */
export function parseGrid(text: string): Grid<string> {
  const lines = text.split("\n").map((line) => line.trim());
  const [head, ...body] = sections(lines.filter((line) => line && line !== "DataFrame()"));
  if (!head) throw new SyntaxError("The expected table is empty. Give at least its header row.");
  const [names, ...rest] = head.map(cellsOf);
  // A second row above the header's rule holds types. With no such rule, it is the first of the data.
  const ruled = rest.length <= 1 && (body.length > 1 || body[0]?.length > 0);
  const rows = [...(ruled ? [] : rest), ...body.flat().map(cellsOf)];
  const ragged = [...rest, ...rows].find((row) => row.length !== names.length);
  if (ragged) {
    throw new SyntaxError(
      `The expected table has ${names.length} columns, but the row | ${ragged.join(" | ")} | ` +
        `has ${ragged.length}. Write a bar inside a string as "a\\u007cb".`,
    );
  }
  return { names, types: ruled ? rest[0] : undefined, rows };
}

/** The runs of rows between rules. */
function sections(lines: readonly string[]): string[][] {
  const found: string[][] = [];
  const boxed = lines.some((line) => line.startsWith("+"));
  lines.forEach((line, at) => {
    const isRule = boxed
      ? /^\+[-+]*$/.test(line)
      : at === 1 && /^(\|\s*:?-{3,}:?\s*)+\|$/.test(line);
    if (found.length === 0 ? !isRule : isRule) found.push([]);
    if (!isRule) found[found.length - 1].push(line);
  });
  return found;
}

function cellsOf(line: string): string[] {
  if (line === "||") return [];
  if (/^\|.*\|$/.test(line))
    return line
      .slice(1, -1)
      .split("|")
      .map((cell) => cell.trim());
  const remedy =
    line === "Data truncated."
      ? "The whole result is compared: give every row, or limit the DataFrame."
      : "A row starts and ends with a bar.";
  throw new SyntaxError(`The expected table has the line ${JSON.stringify(line)}. ${remedy}`);
}
