import Handlebars from "handlebars";
import type { MimeBundle } from "../../renderers/host.js";
import type { FinalOutput } from "./results.js";
import { asSeen, plainTextOf } from "./transcript.js";

export const escapeHtml: (text: string) => string = Handlebars.escapeExpression;

const bitmapTypes = ["image/png", "image/jpeg", "image/gif"];

/** An output in the richest form that needs no script. */
export function outputHtml(output: FinalOutput): string {
  switch (output.kind) {
    case "stream":
      return preformatted(output.text, output.name);
    case "error":
      return preformatted(output.error.traceback.join("\n"), "error");
    default:
      return bundleHtml(output.data);
  }
}

function bundleHtml(data: MimeBundle): string {
  const markup = data["text/html"] ?? data["image/svg+xml"];
  if (markup !== undefined) return String(markup);
  const type = bitmapTypes.find((each) => each in data);
  if (!type) return preformatted(plainTextOf(data), "text");
  const url = `data:${type};base64,${String(data[type])}`;
  return `<img src="${escapeHtml(url)}" alt="${escapeHtml(plainTextOf(data))}">`;
}

function preformatted(text: string, kind: string): string {
  return `<pre class="${kind}">${escapeHtml(asSeen(text).replace(/\n$/, ""))}</pre>`;
}
