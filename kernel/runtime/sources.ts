import { SourceMap, type SourceMapPayload } from "node:module";

/** Code as the user wrote it: a cell, or one of the user's modules. */
export interface Source {
  readonly label: string;
  readonly source: string;
  /** The text before its magics were expanded, line for line. */
  readonly written?: string;
}

/** Lines and columns count from 0. */
export interface Place {
  readonly origin: Source;
  readonly line: number;
  readonly column: number;
  readonly functionName?: string;
}

export function linesOf(text: string): string[] {
  return text.split(/\r\n|[\n\r\u2028\u2029]/);
}

export function placeAt(origin: Source, offset: number): Place {
  // The compiler puts a missing token after any trailing blank lines.
  const end = Math.min(offset, origin.source.trimEnd().length);
  const before = linesOf(origin.source.slice(0, Math.max(end, 0)));
  return { origin, line: before.length - 1, column: before[before.length - 1].length };
}

/** Leads from a place in compiled code back to what the user wrote. */
export class Sources {
  private readonly scripts = new Map<
    string,
    { origin: Source; map: string | SourceMap; shift: number }
  >();

  /** `shift` is the number of lines that the compiler saw before the source. */
  add(script: string, origin: Source, map: string, shift = 0): void {
    this.scripts.set(script, { origin, map, shift });
  }

  find(script: string, line: number, column: number): Place | undefined {
    const known = this.scripts.get(script);
    if (!known) return undefined;
    if (typeof known.map === "string") {
      known.map = new SourceMap(JSON.parse(known.map) as SourceMapPayload);
    }
    const entry = known.map.findEntry(line, column);
    // A line that the compiler added has no entry of its own.
    if (!("originalLine" in entry) || entry.generatedLine !== line) return undefined;
    const { originalLine, originalColumn } = entry;
    return { origin: known.origin, line: originalLine - known.shift, column: originalColumn };
  }
}
