import { createHash } from "node:crypto";
import { fill, stylesheet } from "./templates.js";

/**
 * Makes a whole output of `body`. It carries its own styles, so that it depends on no other output,
 * and tells MathJax to leave its dollar signs alone.
 */
export function wrapOutput(body: string, sheets: readonly string[], customCss?: string): string {
  const css = sheets.map(stylesheet).join("");
  if (!customCss) return fill("output", { body, css });
  // Styles are global in a notebook, so the user's are nested in a class named for their content.
  // Repeating the class lets a bare `td` outrank the built-in rules.
  const scope = `fb-${createHash("sha256").update(customCss).digest("hex").slice(0, 8)}`;
  return fill("output", { body, scope, css: `${css}\n${`.${scope}`.repeat(4)}{${customCss}}` });
}
