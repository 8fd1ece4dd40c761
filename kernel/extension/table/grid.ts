import type { LiveCell, LiveColumn } from "../../../renderers/live/protocol.js";
import { element, grouped } from "../dom.js";
import { Header, type HeaderActions } from "./header.js";
import { ColumnLayout, rowHeight, shortText, wholeText } from "./layout.js";
import type { Result, Viewport } from "./result.js";

/** The header is the row -1. */
export interface Place {
  readonly row: number;
  readonly column: number;
}

/** Browsers refuse elements not much taller than this. Past it, a pixel of scroll is several rows. */
const mostPixels = 8_000_000;
let grids = 0;

/** A scrolling grid that holds elements only for the rows and columns in view. */
export class Grid {
  readonly node = element("div", "fb-grid");
  cursor: Place = { row: 0, column: 0 };
  /** The first row in view. */
  private top = 0;
  private rowCount = 0;
  /** Where we last put the scroll bar. Finding it elsewhere means that the user has moved it. */
  private scrollTop = 0;
  private wheelPixels = 0;
  private drawn = "";
  private readonly id = `fb-grid-${++grids}`;
  private readonly layout: ColumnLayout;
  private readonly headers = new Map<number, Header>();
  private readonly head = element("div", "fb-row fb-head", element("div", "fb-position"));
  private readonly body = element("div", "fb-body");
  private readonly sheet = element("div", "fb-sheet", this.head, this.body);
  private readonly spacer = element("div");

  constructor(
    readonly columns: readonly LiveColumn[],
    readonly shownRows: number,
    hasProfiles: boolean,
    private readonly actions: HeaderActions & { moved(): void },
  ) {
    this.layout = new ColumnLayout(columns, hasProfiles);
    const label = { ariaLabel: "Table", ariaColCount: columns.length };
    Object.assign(this.node, { role: "grid", tabIndex: 0, ...label });
    Object.assign(this.head, { role: "row", ariaRowIndex: 1 });
    this.node.append(this.sheet, this.spacer);
    this.node.onscroll = () => this.scrolled();
    this.node.addEventListener("wheel", (event) => this.wheeled(event), { passive: false });
    this.body.onmousedown = ({ target }) => {
      const { row, column } =
        (target as HTMLElement).closest<HTMLElement>(".fb-cell")?.dataset ?? {};
      if (row) this.moveTo({ row: Number(row), column: Number(column) });
    };
    new ResizeObserver(() => actions.moved()).observe(this.node);
  }

  get lastRow(): number {
    return this.rowCount - 1;
  }

  viewport(): Viewport {
    // Before it is laid out the grid has no width, and may take up to the window's.
    const { scrollLeft } = this.node;
    return {
      rows: { start: this.top, end: this.top + this.shownRows },
      columns: this.layout.between(scrollLeft, scrollLeft + window.innerWidth),
    };
  }

  header(column: number): Header {
    let header = this.headers.get(column);
    if (!header) {
      this.headers.set(column, (header = new Header(this.columns[column], column, this.actions)));
      header.node.id = this.idOf({ row: -1, column });
      this.head.append(header.node);
    }
    return header;
  }

  clearFilters(): void {
    for (const { filter } of this.headers.values()) filter.value = "";
  }

  rewind(): void {
    this.top = 0;
    this.cursor = { ...this.cursor, row: Math.min(this.cursor.row, 0) };
    this.drawn = "";
  }

  moveTo(place: Place): void {
    const row = clamp(place.row, -1, this.lastRow);
    const column = clamp(place.column, 0, this.columns.length - 1);
    this.cursor = { row, column };
    if (row >= 0) this.top = clamp(this.top, row - this.shownRows + 1, row);
    const left = this.layout.left(column);
    const right = this.gutter() + left + this.layout.width(column) - this.node.clientWidth;
    this.node.scrollLeft = Math.min(left, Math.max(this.node.scrollLeft, right));
    this.actions.moved();
  }

  /** `result` gives the rows, and `coming` the order that the headers show. */
  draw(result: Result, coming: Result): void {
    // One row more than is known leads a scroll on to the next page.
    this.rowCount = result.rowCount ?? result.rowsSeen + (result.error ? 0 : 1);
    this.top = clamp(this.top, 0, this.lastTop());
    const { columns } = this.viewport();
    const rows = range(this.top, Math.min(this.top + this.shownRows, this.rowCount));
    const shown = range(columns.start, columns.end);
    const cells = rows.map((row) => shown.map((column) => result.cell(row, column)));
    for (const line of cells) {
      line.forEach((cell, at) => cell && this.layout.fit(shown[at], shortText(cell)));
    }
    const width = this.gutter() + this.layout.left(this.columns.length);
    for (const column of shown) this.header(column);
    for (const [column, header] of this.headers) {
      header.update(coming.query, result.profiles.get(column));
      this.place(header.node, column);
    }
    // Left alone when nothing has changed, so that selected text stays selected.
    const content = JSON.stringify([this.top, columns, width, cells]);
    if (content !== this.drawn) {
      this.body.replaceChildren(...rows.map((row, at) => this.rowOf(row, shown, cells[at])));
    }
    this.drawn = content;
    this.size(width);
    this.node.ariaRowCount = String(result.rowCount === undefined ? -1 : result.rowCount + 1);
    this.node.querySelector(".fb-cursor")?.classList.remove("fb-cursor");
    this.node.querySelector(`#${this.idOf(this.cursor)}`)?.classList.add("fb-cursor");
    this.node.setAttribute("aria-activedescendant", this.idOf(this.cursor));
  }

  private size(width: number): void {
    this.node.style.setProperty("--fb-gutter", `${this.gutter()}px`);
    this.node.style.setProperty("--fb-rows", String(clamp(this.rowCount, 1, this.shownRows)));
    this.sheet.style.width = `${width}px`;
    this.spacer.style.height = `${this.scrollRange()}px`;
    const bar = this.node.offsetHeight - this.node.clientHeight;
    this.node.style.height = `${this.sheet.offsetHeight + bar}px`;
    if (this.topAt(this.node.scrollTop) !== this.top) {
      this.node.scrollTop = (this.top / Math.max(this.lastTop(), 1)) * this.scrollRange();
    }
    this.scrollTop = this.node.scrollTop;
  }

  private rowOf(row: number, columns: number[], cells: (LiveCell | undefined)[]): HTMLElement {
    const node = element(
      "div",
      row % 2 ? "fb-row fb-odd" : "fb-row",
      Object.assign(element("div", "fb-position", grouped(row + 1)), { role: "rowheader" }),
      ...columns.map((column, at) => this.cellOf({ row, column }, cells[at])),
    );
    return Object.assign(node, { role: "row", ariaRowIndex: row + 2 });
  }

  private cellOf(place: Place, cell: LiveCell | undefined): HTMLElement {
    const { column } = place;
    const text = cell === undefined ? "…" : cell === null ? "null" : shortText(cell) || '""';
    const node = element("div", cell ? "fb-cell" : "fb-cell fb-sign", text);
    Object.assign(node, { id: this.idOf(place), role: "gridcell", ariaColIndex: column + 1 });
    Object.assign(node.dataset, place);
    if (cell) node.title = wholeText(cell);
    if (this.columns[column].isNumeric) {
      node.classList.add("fb-number");
      if (cell) node.style.setProperty("--fb-overhang", `${this.layout.overhang(column, text)}px`);
    }
    this.place(node, column);
    return node;
  }

  private place({ style }: HTMLElement, column: number): void {
    style.left = `${this.gutter() + this.layout.left(column)}px`;
    style.width = `${this.layout.width(column)}px`;
  }

  private scrolled(): void {
    if (this.node.scrollTop !== this.scrollTop) this.top = this.topAt(this.node.scrollTop);
    this.actions.moved();
  }

  /** Where the scroll bar is scaled, the wheel still moves by rows. */
  private wheeled(event: WheelEvent): void {
    const { deltaX, deltaY, deltaMode, ctrlKey, shiftKey } = event;
    const isAtEnd = this.top === (deltaY < 0 ? 0 : this.lastTop());
    if (this.scrollRange() < mostPixels || ctrlKey || shiftKey || isAtEnd) return;
    if (Math.abs(deltaX) > Math.abs(deltaY)) return;
    event.preventDefault();
    this.wheelPixels += deltaMode === WheelEvent.DOM_DELTA_PIXEL ? deltaY : deltaY * rowHeight;
    const rows = Math.trunc(this.wheelPixels / rowHeight);
    this.wheelPixels -= rows * rowHeight;
    this.top = clamp(this.top + rows, 0, this.lastTop());
    this.actions.moved();
  }

  private topAt(scrollTop: number): number {
    const range = this.scrollRange();
    // A zoomed page stops a fraction of a pixel short of the end.
    if (scrollTop > range - 1) return this.lastTop();
    return Math.round((scrollTop / range) * this.lastTop());
  }

  private lastTop(): number {
    return Math.max(this.rowCount - this.shownRows, 0);
  }

  private scrollRange(): number {
    return Math.min(this.lastTop() * rowHeight, mostPixels);
  }

  /** The width of the rows' numbers. */
  private gutter(): number {
    return 16 + 7 * grouped(Math.max(this.top + this.shownRows, 100)).length;
  }

  private idOf({ row, column }: Place): string {
    return `${this.id}-${row}-${column}`;
  }
}

function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(value, most));
}

function range(start: number, end: number): number[] {
  return Array.from({ length: Math.max(end - start, 0) }, (_, at) => start + at);
}
