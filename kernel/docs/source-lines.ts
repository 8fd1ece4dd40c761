/** Replaces the lines from `start` up to, but without, `end`. Lines count from 0. */
export interface LineEdit {
  readonly start: number;
  readonly end: number;
  /** Without line breaks. */
  readonly lines: readonly string[];
}

/** A file's lines, split as Markdown splits them. Edits leave every other byte as it was. */
export class SourceLines {
  /** Each with its own line break. */
  private readonly lines: readonly string[];

  constructor(text: string) {
    this.lines = text.split(/(?<=\n|\r(?!\n))/);
  }

  /** Without its line break; empty past the end. */
  at(line: number): string {
    return (this.lines[line] ?? "").replace(/[\r\n]+$/, "");
  }

  /** The edits must be in order and must not overlap. */
  edited(edits: readonly LineEdit[]): string {
    let lines = [...this.lines];
    for (const { start, end, lines: added } of edits.toReversed()) {
      const lineBreak = this.lineBreakNear(start);
      const endsBare = end === lines.length && !/[\r\n]$/.test(lines[end - 1]);
      if (endsBare) lines[end - 1] += lineBreak;
      lines = [
        ...lines.slice(0, start),
        ...added.map((text) => text + lineBreak),
        ...lines.slice(end),
      ];
      // A file that ended without a line break still does.
      if (endsBare) lines[lines.length - 1] = lines[lines.length - 1].replace(/[\r\n]+$/, "");
    }
    return lines.join("");
  }

  private lineBreakNear(line: number): string {
    const above = this.lines.slice(0, Math.max(line, 1)).findLast((text) => /[\r\n]$/.test(text));
    return above?.match(/\r?\n$|\r$/)?.[0] ?? "\n";
  }
}
