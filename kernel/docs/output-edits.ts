// The edits that put an example's fresh output into a Markdown file.
import { outputHtml } from "../notebook/output-html.js";
import type { CellResult } from "../notebook/results.js";
import { printOutputs } from "../notebook/transcript.js";
import { type Example, htmlMarks } from "./examples.js";
import type { LineEdit, SourceLines } from "./source-lines.js";

/** Makes, replaces or removes the output below a `ts run` fence. */
export function outputEdit(example: Example, result: CellResult, source: SourceLines): LineEdit {
  const { options, output, margin, end } = example;
  if (options.hidden || result.outputs.length === 0) {
    // The blank lines above the output go with it, and a comment there stays.
    let start = output?.start ?? end;
    while (start > end && !/[^>\s]/.test(source.at(start - 1))) start--;
    return { start, end: output?.end ?? end, lines: [] };
  }
  const place = output ?? { start: end, end };
  const lines = options.html ? htmlBlock(result) : outputFence(result, output?.marker || "```");
  // A blank line would turn a tight list into a loose one.
  if (!output && margin === "") lines.unshift("");
  // HTML runs on until a blank line.
  if (options.html && /[^>\s]/.test(source.at(place.end))) lines.push("");
  return { start: place.start, end: place.end, lines: indent(lines, margin) };
}

/** Replaces the inside of a `ts ipython` fence, and lengthens the fence if the text needs that. */
export function transcriptEdit(example: Example, text: string, source: SourceLines): LineEdit {
  const { start, end, marker, margin } = example;
  const inside = indent(linesIn(text), margin);
  const longer = markerAround(text, marker);
  if (longer === marker) return { start: start + 1, end: end - 1, lines: inside };
  const opening = source.at(start).replace(marker, longer);
  return { start, end, lines: [opening, ...inside, margin + longer] };
}

function outputFence(result: CellResult, preferred: string): string[] {
  const text = printOutputs(result);
  const marker = markerAround(text, preferred);
  return [`${marker}output`, ...linesIn(text), marker];
}

/** `marker`, or a longer one if a line of `text` could close it. */
function markerAround(text: string, marker: string): string {
  const runs = text.match(new RegExp(`(?<=^[ \t]*)${marker[0]}+`, "gm")) ?? [];
  return marker[0].repeat(
    runs.reduce((most, run) => Math.max(most, run.length + 1), marker.length),
  );
}

function htmlBlock({ outputs }: CellResult): string[] {
  const html = outputs
    .map((output) => outputHtml(output).trim())
    .join("\n")
    .replace(/\r\n?/g, "\n")
    .replace(/\n(?=[ \t]*\n)/g, "&#10;") // A blank line would end the block.
    .replaceAll(htmlMarks.close, "</div>");
  return [htmlMarks.open, ...html.split("\n"), htmlMarks.close];
}

function linesIn(text: string): string[] {
  return text.replace(/\n$/, "").split("\n");
}

function indent(lines: readonly string[], margin: string): string[] {
  // A space straight after a quotation mark belongs to the mark, not to the text.
  const prefix = margin.endsWith(">") ? `${margin} ` : margin;
  return lines.map((line) => (line === "" ? margin.trimEnd() : prefix + line));
}
