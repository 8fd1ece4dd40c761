// Cells and their outputs as text, in the layout of IPython's console.
import { stripVTControlCharacters } from "node:util";
import type { MimeBundle } from "../../renderers/host.js";
import { escapeControlCodes } from "../../values/control-codes.js";
import type { CellResult, FinalOutput } from "./results.js";

export function inputPrompt(count: number): string {
  return `In [${count}]: `;
}

export function continuationPrompt(count: number): string {
  return "...: ".padStart(inputPrompt(count).length);
}

export function printInput(code: string, count: number): string {
  const prompt = (line: number): string => (line === 0 ? inputPrompt : continuationPrompt)(count);
  return code
    .split(/\r?\n/)
    .map((text, line) => (text === "" ? prompt(line).trimEnd() : prompt(line) + text) + "\n")
    .join("");
}

export function plainTextOf(data: MimeBundle): string {
  return String(data["text/plain"] ?? `<${Object.keys(data).join(", ")}>`);
}

/** What follows `Out[n]:`. Several lines start on a line of their own, to stay aligned. */
export function afterOutputPrompt(data: MimeBundle): string {
  const text = plainTextOf(data);
  return (text.includes("\n") ? "\n" : " ") + text;
}

/** A cell's outputs for a document: whole lines, and an error without its traceback. */
export function printOutputs({ count, outputs }: CellResult): string {
  const print = (output: FinalOutput): string => {
    switch (output.kind) {
      case "stream":
        return output.text;
      case "display":
        return plainTextOf(output.data);
      case "value":
        return `Out[${count}]:${afterOutputPrompt(output.data)}`;
      case "error":
        return `${output.error.ename}: ${output.error.evalue}`;
    }
  };
  return outputs.map((output) => asSeen(print(output)).replace(/(?<!\n)$/, "\n")).join("");
}

/** What a terminal would be left showing: no colours, and only the last state of a redrawn line. */
export function asSeen(text: string): string {
  return stripVTControlCharacters(text)
    .split(/\r*\n/)
    .map((line) => line.split("\r").findLast(Boolean) ?? "")
    .map((line) => line.split("\t").map(escapeControlCodes).join("\t"))
    .join("\n");
}
