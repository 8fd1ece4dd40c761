import type { FormatterSettings } from "../formatter/settings.js";
import { controlCode, escapeControlCodes } from "../../values/control-codes.js";
import { clip, type Printed, type Token } from "../values/tokens.js";

/** A run of text. One with a `sign` stands for something unseen, and is set apart from the data. */
export interface Part {
  readonly text: string;
  readonly sign?: "null" | "empty" | "code" | "cut";
}

/** What content.hbs shows: `parts`, and when the cell folds, the `full` text behind them. */
export interface Content {
  readonly parts: readonly Part[];
  readonly full?: readonly Part[];
}

type Folding = Pick<FormatterSettings, "maxCellLength" | "enableCellExpansion">;

export function contentOf(printed: Printed, settings: Folding): Content {
  const short = clip(printed.tokens, settings.maxCellLength);
  if (!short.cut || !settings.enableCellExpansion) return { parts: partsOf(printed) };
  const full = partsOf(printed, "\n\t");
  return { parts: partsOf(short), full };
}

/** The user's own text as a printed value, cut to `limit` characters. */
export function printText(text: string, limit = Infinity): Printed {
  return clip([{ kind: "string", text }], limit);
}

/** `verbatim` lists the control codes that there is room to show as they are. */
export function partsOf({ tokens, cut }: Printed, verbatim = ""): Part[] {
  const parts = tokens.flatMap((token) => tokenParts(token, verbatim));
  return cut ? [...parts, { text: "…", sign: "cut" }] : parts;
}

function tokenParts({ kind, text }: Token, verbatim: string): Part[] {
  if (kind === "null") return [{ text: "null", sign: "null" }];
  if (text === "") return [{ text: '""', sign: "empty" }];
  // The pattern captures, so every second piece is a control code.
  return text
    .split(controlCode)
    .map((piece, at) =>
      at % 2 === 0 || verbatim.includes(piece)
        ? { text: piece }
        : { text: escapeControlCodes(piece), sign: "code" },
    );
}
