import { inspect } from "node:util";
import { jupyterDisplay, type MimeBundle } from "../host.js";
import type { ColumnProfile } from "./profile.js";
import { summaryHtml, summaryText } from "./render.js";

/** A profile of each column of a DataFrame. */
export class Summary {
  /** The number of rows. */
  readonly rowCount: number;
  /** In the frame's order. */
  readonly columns: readonly ColumnProfile[];

  /** @internal */
  constructor(rowCount: number, columns: readonly ColumnProfile[]) {
    this.rowCount = rowCount;
    this.columns = columns;
  }

  /** A text table with a row for each column. */
  toText(): string {
    return summaryText(this.rowCount, this.columns);
  }

  /** The HTML table that a notebook shows. */
  toHtml(): string {
    return summaryHtml(this.rowCount, this.columns);
  }

  /** The text and the HTML. */
  [jupyterDisplay](): MimeBundle {
    return { "text/plain": this.toText(), "text/html": this.toHtml() };
  }

  /** @internal */
  [inspect.custom](): string {
    return this.toText();
  }
}
