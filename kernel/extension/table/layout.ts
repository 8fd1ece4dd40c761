import type { LiveCell, LiveColumn, Span } from "../../../renderers/live/protocol.js";

/** Pixels, as style.css has them. */
export const rowHeight = 24;
const padding = 22;
const [narrowest, widest] = [72, 280];
const roomForProfile = 92;

const canvas = document.createElement("canvas").getContext("2d") as CanvasRenderingContext2D;

export function shortText(cell: NonNullable<LiveCell>): string {
  return typeof cell === "string" ? cell : cell[0];
}

export function wholeText(cell: LiveCell): string {
  return cell === null ? "null" : typeof cell === "string" ? cell : cell[1];
}

/** The point and what follows it. */
function fractionOf(text: string): string {
  return /[.e].*/.exec(/\d/.test(text) ? text : "")?.[0] ?? "";
}

/** The columns' widths. They grow to fit what has been seen and never shrink, so a scroll is calm. */
export class ColumnLayout {
  private readonly widths: number[];
  /** For numbers, the widest parts before and from the point. */
  private readonly wholes: number[];
  private readonly fractions: number[];
  private readonly font: string;

  constructor(
    private readonly columns: readonly LiveColumn[],
    hasProfiles: boolean,
  ) {
    this.font = getComputedStyle(document.body).getPropertyValue("--jp-ui-font-family");
    this.widths = columns.map(({ name, type }) => {
      const title = this.measure(`${name} ↑2`, "600 12.5px");
      const subtitle = this.measure(type + (hasProfiles ? "  00% null" : ""), "11px");
      const least = hasProfiles ? roomForProfile : narrowest;
      return Math.max(least, Math.min(widest, title + padding), Math.min(160, subtitle + padding));
    });
    this.wholes = columns.map(() => 0);
    this.fractions = columns.map(() => 0);
  }

  width(column: number): number {
    return this.widths[column];
  }

  /** The distance from the first column's edge to this one's. */
  left(column: number): number {
    return this.widths.slice(0, column).reduce((sum, width) => sum + width, 0);
  }

  /** The columns that lie between two distances. */
  between(from: number, to: number): Span {
    let [start, end, edge] = [0, 0, 0];
    for (; end < this.widths.length && edge < to; end++) {
      edge += this.widths[end];
      if (edge <= from) start = end + 1;
    }
    return { start: Math.min(start, Math.max(end - 1, 0)), end };
  }

  fit(column: number, text: string): void {
    let width: number;
    if (this.columns[column].isNumeric) {
      // A number is never cut, since a part of it would be another number.
      const fraction = this.numberWidth(fractionOf(text));
      this.fractions[column] = Math.max(this.fractions[column], fraction);
      this.wholes[column] = Math.max(this.wholes[column], this.numberWidth(text) - fraction);
      width = this.wholes[column] + this.fractions[column] + padding;
    } else {
      width = Math.min(widest, this.numberWidth(text.slice(0, 100)) + padding);
    }
    this.widths[column] = Math.max(this.widths[column], Math.ceil(width));
  }

  /** The space after a number that puts its point under the others'. */
  overhang(column: number, text: string): number {
    return this.fractions[column] - this.numberWidth(fractionOf(text));
  }

  /** The grid's digits are all as wide as a zero. */
  private numberWidth(text: string): number {
    return this.measure(text.replace(/\d/g, "0"), "12.5px");
  }

  private measure(text: string, style: string): number {
    canvas.font = `${style} ${this.font || "sans-serif"}`;
    return canvas.measureText(text).width;
  }
}
