import { currentHost } from "./host.js";
import { fill } from "./html/templates.js";

/** Tells the user of something that is no failure. Jupyter would paint stderr as one. */
export function showNote(text: string): void {
  const host = currentHost();
  if (host?.isJupyter) host.display({ "text/plain": text, "text/html": fill("note", { text }) });
  else console.warn("%s", text);
}
