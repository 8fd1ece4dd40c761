import { distance } from "fastest-levenshtein";

/** The base of every error that a query raises on purpose. */
export class FusebookError extends Error {
  /** @internal */
  override name = "FusebookError";
}

/** A query that cannot be built: an unknown name, a wrong type, a bad option. */
export class PlanError extends FusebookError {
  /** @internal */
  override name = "PlanError";
}

/** A query that failed while it ran: an overflow, a value that does not fit, a broken file. */
export class ExecutionError extends FusebookError {
  /** @internal */
  override name = "ExecutionError";
}

/** Something valid in DataFusion that Fusebook does not do. */
export class UnsupportedError extends FusebookError {
  /** @internal */
  override name = "UnsupportedError";
}

/** A name in quotes, with control characters escaped so that it is safe to print. */
export function quote(name: string): string {
  return JSON.stringify(name).replace(
    /[\u007f-\u009f]/g,
    (char) => `\\u00${char.charCodeAt(0).toString(16)}`,
  );
}

/** ` Did you mean "x"?` for the nearest candidate, or nothing when none is near. */
export function suggest(name: string, candidates: Iterable<string>): string {
  let best: string | undefined;
  let bestDistance = Math.max(2, name.length / 2) + 1;
  for (const candidate of candidates) {
    const gap = distance(name.toLowerCase(), candidate.toLowerCase());
    // Any short name is within two edits of any other.
    if (gap >= Math.max(name.length, candidate.length)) continue;
    if (gap < bestDistance) [best, bestDistance] = [candidate, gap];
  }
  return best === undefined ? "" : ` Did you mean ${quote(best)}?`;
}

/** The first few names, quoted, for a message that says what exists. */
export function listNames(names: readonly string[], most = 12): string {
  const shown = names.slice(0, most).map(quote).join(", ");
  return names.length > most ? `${shown} and ${names.length - most} more` : shown || "none";
}

/** A short description of a JavaScript value that was passed where it does not belong. */
export function describeValue(value: unknown): string {
  if (typeof value === "string") return `the string ${quote(value.slice(0, 60))}`;
  if (typeof value === "function") return "a function";
  if (Array.isArray(value)) return "an array";
  if (typeof value !== "object" || value === null) return String(value);
  const kind = Object.getPrototypeOf(value)?.constructor?.name ?? "Object";
  return kind === "Object" ? "an object" : `${/^[AEIO]/.test(kind) ? "an" : "a"} ${kind}`;
}
