import { shownColumns } from "./columns.js";
import { getFormatter } from "./formatter/current.js";
import type { FormatterSettings } from "./formatter/settings.js";
import type { Preview } from "./preview.js";
import { drawFrame } from "./text-frame.js";
import { rowsOf } from "./values/cell.js";
import { escapeControlCodes } from "../values/control-codes.js";
import { plainText, printCell } from "./values/tokens.js";

/** Every row of the preview as a text table, without a final line break. */
export function renderText(preview: Preview): string {
  const settings = getFormatter();
  const standard = (): string => textTable(preview, settings);
  return settings.customFormatter?.formatText?.(preview, standard) ?? standard();
}

function textTable({ table, hasMore }: Preview, settings: FormatterSettings): string {
  const { fields } = table.schema;
  const { positions, note } = shownColumns(fields.length, settings.maxColumns);
  const row = (textAt: (position: number) => string): string[] =>
    positions.map((at) => (at === undefined ? "…" : escapeControlCodes(textAt(at))));
  const body = Array.from(rowsOf(table), (cells) =>
    row((at) => plainText(printCell(cells[at], settings.maxValueLength))),
  );
  const frame = drawFrame([row((at) => fields[at].name)], body);
  return ["DataFrame()", ...frame, note, hasMore && "Data truncated."].filter(Boolean).join("\n");
}
