import { Grid, Kind } from "./cells.js";
import { type Area, columnLetters, columnNumber, parseArea } from "./options.js";
import { daysOfIsoText } from "./values.js";
import { RichText, type Sheet, unescapeText, type Workbook } from "./workbook.js";

/** Streams a sheet's XML, and keeps the values that are in `area`. A formula gives its stored one. */
export function readSheet(workbook: Workbook, { part }: Sheet, area: Area): Grid {
  const { archive, styles, strings, dateSystem } = workbook;
  const [grid, rich, sharedCount] = [new Grid(strings), new RichText(), strings.length];
  let [row, column, type, style, isFormula, isInData] = [-1, -1, "n", 0, false, false];

  const reference = (): string => `${columnLetters(column)}${row + 1}`;
  const put = (kind: Kind, value: number): void => {
    if (Number.isFinite(value)) return grid.add(row, column, kind, value);
    throw new Error(`the cell ${reference()} has no valid value`);
  };
  const putCell = (text: string): void => {
    if (row < area.top || row > area.bottom || column < area.left || column > area.right) return;
    if (text === "" && type !== "inlineStr") {
      if (isFormula && type !== "str") grid.uncalculated ??= reference();
    } else if (type === "n") put(styles[style] ?? Kind.number, Number(text));
    else if (type === "s") put(Kind.text, Number(text) < sharedCount ? Number(text) >>> 0 : NaN);
    else if (type === "b") put(Kind.boolean, text === "1" || text === "true" ? 1 : 0);
    else if (type === "d") put(...daysOfIsoText(text, dateSystem));
    else put(type === "e" ? Kind.error : Kind.text, strings.push(unescapeText(text)) - 1);
  };

  archive.parse(part, {
    open(name, attributes) {
      // A row or a cell without a reference follows the one before it.
      if (name === "c") {
        column = attributes.r ? columnNumber(attributes.r) : column + 1;
        type = attributes.t ?? "n";
        style = Number(attributes.s ?? 0);
        isFormula = false;
      } else if (name === "row" && isInData) {
        row = attributes.r ? Number(attributes.r) - 1 : row + 1;
        column = -1;
      } else if (name === "f") isFormula = true;
      else if (name === "sheetData") isInData = true;
      else if (name === "mergeCell" && attributes.ref?.includes(":")) {
        const merge = parseArea(attributes.ref);
        if (merge) grid.merges.push(merge);
      }
      if (isInData) rich.open(name);
    },
    text: (text) => rich.add(text),
    close(name) {
      rich.close(name);
      if (name === "c" && isInData) putCell(rich.take());
      else if (name === "sheetData") isInData = false;
    },
  });
  return grid;
}
