// Cells as the text table prints them, except where two values would look the same there.
import { escapeControlCodes } from "../../values/control-codes.js";
import type { Token } from "../../renderers/values/tokens.js";

const unclearAlone = /^$|^["\s]|\s$|\|/;
const unclearNested = /^null$|[,[\]{}=]|: /;

/** The tokens of a cell, rewritten so that different values always have different text. */
export function spellOut(tokens: readonly Token[]): Token[] {
  return tokens.map((token, at) => {
    if (token.kind === "string") return { ...token, text: spell(token.text, tokens.length > 1) };
    const isOnlyItem =
      token.kind === "null" && isMark(tokens[at - 1], "[") && isMark(tokens[at + 1], "]");
    return isOnlyItem ? { ...token, text: "null" } : token;
  });
}

/** The string as it is, or in JSON's quotes if it could be taken for something else. */
export function spell(text: string, nested = false): string {
  const unclear = unclearAlone.test(text) || (nested && unclearNested.test(text));
  if (!unclear && escapeControlCodes(text) === text) return text;
  return escapeControlCodes(JSON.stringify(text)).replaceAll("|", "\\u007c");
}

export function cellText(tokens: readonly Token[]): string {
  return tokens.map((token) => token.text).join("");
}

function isMark(token: Token | undefined, text: string): boolean {
  return token?.kind === "mark" && token.text === text;
}
