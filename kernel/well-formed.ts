// Half of a surrogate pair has no UTF-8 form. Python accepts one from JSON and then fails to write
// it, which loses the whole notebook, so each becomes U+FFFD, as it does on a terminal.

export function wellFormed(text: string): string {
  return text.replace(/\p{Surrogate}/gu, "\ufffd");
}

/** `JSON.stringify`, which writes an escape for a surrogate only if it stands alone. */
export function wellFormedJson(value: unknown): string {
  return JSON.stringify(value).replace(/\\\\|\\ud[89a-f]../g, (escape) =>
    escape.length === 2 ? escape : "\ufffd",
  );
}
