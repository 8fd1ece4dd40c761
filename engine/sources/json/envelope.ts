import { listNames, quote, suggest } from "../../errors.js";
import { CLOSE_OBJECT, OPEN_OBJECT, RecordError, Tokens } from "./tokens.js";

// Web APIs wrap their rows in an object: { "count": 2, "data": [{ … }, { … }] }.

/** How many objects deep to look for rows that the user did not point to. */
const SEARCH_DEPTH = 3;

/** Moves to the opening bracket of the array that the keys lead to. */
export function enterEnvelope(tokens: Tokens, keys: readonly string[]): void {
  keys.forEach((key, depth) => {
    const place = depth === 0 ? "the file" : quote(keys[depth - 1]);
    if (tokens.peek() !== OPEN_OBJECT)
      throw new RecordError(
        `records names the key ${quote(key)}, but ${place} is not an object`,
        tokens.at,
      );
    const [start, seen] = [tokens.at, [] as string[]];
    for (; tokens.more(CLOSE_OBJECT, seen.length === 0); tokens.skipValue()) {
      tokens.key();
      if (tokens.text() === key) return;
      seen.push(tokens.text());
    }
    const others = seen.length > 0 ? `.${suggest(key, seen)} Its keys are ${listNames(seen)}` : "";
    throw new RecordError(
      `records names the key ${quote(key)}, which ${place} lacks${others}`,
      start,
    );
  });
  const kind = tokens.kind();
  if (kind !== "array")
    throw new RecordError(
      `records must lead to an array, but ${quote(keys.join("."))} is of the kind ${kind}`,
      tokens.at,
    );
}

/** Passes what follows that array, to the end of the `depth` objects around it. */
export function leaveEnvelope(tokens: Tokens, depth: number): void {
  for (; depth > 0; depth--) {
    for (; tokens.more(CLOSE_OBJECT, false); tokens.skipValue()) tokens.key();
  }
}

/** The option that would read the first array of objects in the first object, if there is one. */
export function recordsOption(head: Buffer): string | undefined {
  const tokens = new Tokens(head);
  const search = (keys: readonly string[]): readonly string[] | undefined => {
    for (let isFirst = true; tokens.more(CLOSE_OBJECT, isFirst); isFirst = false) {
      tokens.key();
      const path = [...keys, tokens.text()];
      const kind = tokens.kind();
      if (/^\[\s*\{/.test(head.toString("latin1", tokens.at, tokens.at + 256))) return path;
      const found =
        kind === "object" && path.length < SEARCH_DEPTH ? search(path) : void tokens.skipValue();
      if (found) return found;
    }
    return undefined;
  };
  try {
    const keys = tokens.peek() === OPEN_OBJECT ? search([]) : undefined;
    return (
      keys &&
      `records: ${keys.some((key) => key.includes(".")) ? `[${keys.map(quote).join(", ")}]` : quote(keys.join("."))}`
    );
  } catch (error) {
    if (error instanceof RecordError) return undefined;
    throw error;
  }
}
