import type { TableExchanges, TableQuery } from "../../../renderers/live/protocol.js";
import type { Channel } from "../channel.js";
import { button, counted, element, grouped, runsOrSaves, takeKeys, textInput } from "../dom.js";
import { Grid } from "./grid.js";
import { destination } from "./keys.js";
import { wholeText } from "./layout.js";
import { type Ask, Result } from "./result.js";

const mostNotes = 20;
const everything: TableQuery = { search: "", filters: [], sort: [] };

/** The live table's element, once it has rows to show; undefined if the kernel no longer has it. */
export async function openTable(
  channel: Channel,
  view: string,
  isShown: () => boolean,
): Promise<HTMLElement | undefined> {
  // A reader gives each warning once, so one about a row far down must not be lost here.
  const notes = element("div", "fb-message");
  const ask: Ask = async (kind, request, manner) => {
    const reply = await channel.ask({
      view,
      request: { kind, ...request },
      givesWay: true,
      ...manner,
      isWanted: () => isShown() && (manner?.isWanted?.() ?? true),
    });
    for (const output of reply.outputs) {
      const text = String(output["text/plain"]).trimEnd();
      if (notes.childElementCount < mostNotes) notes.append(element("div", "", text));
    }
    if (!reply.error) return reply.answer as never;
    throw Object.assign(new Error(reply.error.evalue), { name: reply.error.ename });
  };
  const shape = await ask("open", {}).catch(() => undefined);
  if (!shape) return undefined;
  const node = await new Promise<HTMLElement | undefined>(
    (resolve) => new Table(shape, ask, isShown, resolve),
  );
  node?.append(notes);
  return node;
}

/** The grid, the user's query of it, and the line of tools below. */
class Table {
  private readonly grid: Grid;
  private readonly hasProfiles: boolean;
  /** The result of the latest query, and the one that stays on the screen until that has rows. */
  private result: Result;
  private shown: Result;
  private total: number | undefined;
  private isInView = false;
  private isDrawPending = false;
  private isDetailed = false;
  private readonly node = element("div", "fb-live fb-table");
  private readonly status = element("span", "fb-status");
  private readonly message = element("div", "fb-message");
  private readonly detail = element("div", "fb-detail");
  private readonly search = textInput("Search", (text) => this.change({ search: text.trim() }));
  private readonly filters = button("Filter", "Filter by column (F)", () => this.toggleFilters());
  private readonly reset = button("Reset", "Drop the search, filters and sort", () => this.clear());
  private readonly finish = button("Count all", "Count and profile, however long it takes", () => {
    this.result.liftBudget();
    this.refresh();
  });

  constructor(
    { columns, rowCount, shownRows }: TableExchanges["open"][1],
    private readonly ask: Ask,
    private readonly isShown: () => boolean,
    private readonly started: (node: HTMLElement | undefined) => void,
  ) {
    // Rows that are all in view need no summary.
    this.hasProfiles = rowCount === undefined || rowCount > shownRows;
    this.grid = new Grid(columns, shownRows, this.hasProfiles, {
      sort: (column, adds) => this.sort(column, adds),
      filter: (column, text) => this.filter(column, text),
      moved: () => this.refresh(),
    });
    this.shown = this.result = new Result(everything, ask, () => this.refresh());
    this.result.rowCount = rowCount;
    this.assemble();
    this.result.load(this.grid.viewport(), false);
  }

  private assemble(): void {
    const tools = element(
      "span",
      "fb-tools",
      Object.assign(this.search, { placeholder: "Search", title: "Search every column (/)" }),
      this.filters,
      button("Copy code", "Copy a cell that gives these rows", () => this.report(this.copyCode())),
      button("Save CSV", "Write these rows beside the notebook", () => this.report(this.save())),
      this.reset,
    );
    const bar = element("div", "fb-bar", this.status, this.finish, tools);
    this.status.role = this.message.role = "status";
    this.filters.ariaPressed = "false";
    this.node.append(this.grid.node, bar, this.detail, this.message);
    this.node.classList.toggle("fb-profiled", this.hasProfiles);
    this.node.addEventListener("keydown", (event) => this.pressed(event) && event.preventDefault());
    takeKeys(this.node);
    this.grid.node.ondblclick = ({ target }) => {
      if ((target as HTMLElement).closest(".fb-cell")) this.toggleDetail();
    };
    new IntersectionObserver((entries) => {
      this.isInView = entries[entries.length - 1].isIntersecting;
      this.refresh();
    }).observe(this.node);
  }

  private change(part: Partial<TableQuery>): void {
    const earlier = this.result;
    const query = { ...earlier.query, ...part };
    if (JSON.stringify(query) === JSON.stringify(earlier.query) && !earlier.error) return;
    earlier.isCurrent = false;
    this.result = new Result(query, this.ask, () => this.refresh());
    this.result.inherit(earlier);
    if (!isFiltered(query)) this.result.rowCount ??= this.total;
    this.message.replaceChildren();
    this.grid.rewind();
    this.refresh();
  }

  /** Ascending, then descending, then not at all. */
  private sort(column: number, adds: boolean): void {
    const keys = this.result.query.sort.filter((key) => adds || key.column === column);
    const at = keys.findIndex((key) => key.column === column);
    if (at < 0) keys.push({ column, ascending: true });
    else keys.splice(at, 1, ...(keys[at].ascending ? [{ column, ascending: false }] : []));
    this.change({ sort: keys });
  }

  private filter(column: number, text: string): void {
    const filters = this.result.query.filters.filter((each) => each.column !== column);
    if (text.trim() !== "") filters.push({ column, text });
    this.change({ filters: filters.sort((a, b) => a.column - b.column) });
  }

  private toggleFilters(isOpen = this.filters.ariaPressed !== "true"): void {
    this.filters.ariaPressed = String(isOpen);
    this.node.classList.toggle("fb-filtering", isOpen);
    if (isOpen) this.grid.header(this.grid.cursor.column).filter.focus({ preventScroll: true });
    else this.grid.clearFilters();
    if (!isOpen) this.change({ filters: [] });
    this.refresh();
  }

  private toggleDetail(): void {
    this.isDetailed = !this.isDetailed;
    this.refresh();
  }

  private clear(): void {
    this.search.value = "";
    this.toggleFilters(false);
    this.change(everything);
    this.grid.node.focus();
  }

  /** Whether the key was taken. */
  private pressed(event: KeyboardEvent): boolean {
    const { key, shiftKey, ctrlKey, metaKey, altKey, target } = event;
    if (runsOrSaves(event)) return false;
    if (target !== this.grid.node) {
      if (key !== "Escape" && !(key === "ArrowDown" && target instanceof HTMLInputElement))
        return false;
      this.grid.node.focus();
      return true;
    }
    const { row, column } = this.grid.cursor;
    const place = destination(this.grid, event);
    const letter = key.toLowerCase();
    if (place) this.grid.moveTo(place);
    else if (ctrlKey || metaKey || altKey) return letter === "c" && this.copyCell();
    else if (letter === "s" || (key === "Enter" && row < 0)) this.sort(column, shiftKey);
    else if (key === "Enter") this.toggleDetail();
    else if (letter === "f") this.toggleFilters(true);
    else if (key === "/") this.search.focus();
    else return false;
    return true;
  }

  private cursorText(): string | undefined {
    const { row, column } = this.grid.cursor;
    const cell = row < 0 ? this.grid.columns[column].name : this.shown.cell(row, column);
    return cell === undefined ? undefined : wholeText(cell);
  }

  private copyCell(): boolean {
    const text = this.cursorText();
    if (text === undefined || getSelection()?.isCollapsed === false) return false;
    void copy(text);
    return true;
  }

  private async copyCode(): Promise<(Node | string)[]> {
    const code = (await this.ask("code", { query: this.result.query })) ?? "";
    return [(await copy(code)) ? "Copied:" : "Copy this:", element("pre", "", code)];
  }

  private async save(): Promise<string[]> {
    this.message.replaceChildren("Saving…");
    const saved = await this.ask("save", { query: this.result.query }, { givesWay: false });
    return saved ? [`Saved ${counted(saved.rows, "row")} to ${saved.path}.`] : [];
  }

  private report(work: Promise<(Node | string)[]>): void {
    work.then(
      (content) => this.message.replaceChildren(...content),
      ({ message }: Error) => this.message.replaceChildren(element("span", "fb-error", message)),
    );
  }

  private refresh(): void {
    if (this.isDrawPending || !this.isShown()) return;
    this.isDrawPending = true;
    requestAnimationFrame(() => {
      this.isDrawPending = false;
      this.draw();
    });
  }

  private draw(): void {
    const { result, grid } = this;
    if (result.hasStarted) this.started(result.error === undefined ? this.node : undefined);
    if (result.hasStarted && result.error === undefined) this.shown = result;
    if (!isFiltered(result.query)) this.total ??= result.rowCount;
    grid.draw(this.shown, result);
    // A table that nobody looks at asks for nothing.
    if (this.isInView) result.load(grid.viewport(), this.hasProfiles);
    this.node.ariaBusy = String(result.isBusy);
    this.node.classList.toggle("fb-stale", this.shown !== result);
    const isAsked = isFiltered(result.query) || result.query.sort.length > 0;
    this.node.classList.toggle("fb-asked", isAsked);
    this.reset.hidden = !isAsked && result.error === undefined;
    this.finish.hidden = !result.isOverBudget;
    this.finish.textContent = result.rowCount === undefined ? "Count all" : "Profile all";
    const error = result.error ?? result.laterError;
    this.status.classList.toggle("fb-error", error !== undefined);
    setText(this.status, error ?? this.describe());
    setText(this.detail, this.isDetailed ? (this.cursorText() ?? "…") : "");
  }

  private describe(): string {
    const { query, rowCount, rowsSeen } = this.shown;
    const { columns } = this.grid;
    const of = isFiltered(query) && this.total !== undefined;
    const rows =
      rowCount === undefined
        ? `At least ${counted(rowsSeen, "row")}`
        : of
          ? `${grouped(rowCount)} of ${counted(this.total ?? 0, "row")}`
          : counted(rowCount, "row");
    const skipped = columns.filter(({ isSearched }) => query.search && !isSearched);
    const note = skipped.length
      ? `. Not searched: ${skipped.map(({ name }) => name).join(", ")}`
      : "";
    return `${rows}, ${counted(columns.length, "column")}${note}`;
  }
}

function isFiltered({ search, filters }: TableQuery): boolean {
  return search !== "" || filters.length > 0;
}

/** Writing the same text again would lose its selection, and a screen reader would repeat it. */
function setText(node: HTMLElement, text: string): void {
  if (node.textContent !== text) node.textContent = text;
}

/** False where the browser refuses, as it does on a page without HTTPS or a local address. */
async function copy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}
