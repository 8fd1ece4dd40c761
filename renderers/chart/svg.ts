// Vega is slow to load, so this module is only ever imported dynamically.
import * as vega from "vega";
import { compile, type TopLevelSpec } from "vega-lite";
import { displayWidth } from "../text-frame.js";
import type { VegaLiteSpec } from "./chart.js";

/** What Vega exports for this purpose, but leaves out of its types. */
interface TextHooks {
  textMetrics: { width(item: { fontSize?: number; limit?: number }, text: unknown): number };
  resetSVGDefIds(): void;
}

const hooks = vega as unknown as TextHooks;

// Vega measures text with the machine's fonts if it finds a canvas, and otherwise guesses far too
// wide. One fair guess gives the same picture on every machine.
hooks.textMetrics.width = ({ fontSize = 11, limit }, text) =>
  Math.min(Math.ceil(guessEms(`${text ?? ""}`) * fontSize), limit || Infinity);

function guessEms(text: string): number {
  const count = (letters: RegExp): number => text.match(letters)?.length ?? 0;
  return 0.6 * displayWidth(text) + 0.2 * count(/[A-Zmw%]/g) - 0.25 * count(/[ijl.,:' ]/g);
}

/** Vega logs its failures and draws what it can, so they are gathered here and thrown. */
export async function renderSvg(spec: VegaLiteSpec): Promise<string> {
  const failures: unknown[] = [];
  const logger = vega.logger(vega.Error, undefined, (_method, _level, [error]) => {
    failures.push(error);
  });
  const loader = vega.loader();
  loader.load = async (url) => {
    failures.push(new Error(`charts load no data, so read ${url} into the DataFrame instead`));
    return "[]";
  };
  let view: vega.View | undefined;
  try {
    const program = vega.parse(compile(spec as unknown as TopLevelSpec).spec);
    view = await new vega.View(program, { renderer: "none", loader, logger }).runAsync();
    hooks.resetSVGDefIds();
    const svg = await view.toSVG();
    if (failures.length > 0) throw failures[0];
    return svg;
  } catch (cause) {
    // Vega-Lite quotes the whole specification, data and all.
    const reason = `${cause instanceof Error ? cause.message : cause}`.replace(
      /\{.{200,}\}/s,
      "{…}",
    );
    throw new Error(`The Vega-Lite specification cannot be drawn: ${reason}`, { cause });
  } finally {
    view?.finalize();
  }
}
