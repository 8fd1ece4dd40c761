import type { Bar, LiveColumn, LiveProfile, TableQuery } from "../../../renderers/live/protocol.js";
import { element, grouped, textInput } from "../dom.js";

export interface HeaderActions {
  /** With `adds`, as a further key. */
  sort(column: number, adds: boolean): void;
  filter(column: number, text: string): void;
}

const filterHelp = "text to hold, =exact, !=, >, >=, <, <=, low..high, null; ! negates";

/** A column's name, type, share of nulls, distribution and filter. */
export class Header {
  readonly node = element("div", "fb-header");
  readonly filter: HTMLInputElement;
  private readonly order = element("span", "fb-order");
  private readonly chart = element("div", "fb-chart");
  private readonly nulls = element("span", "fb-nulls");
  private profile: LiveProfile | undefined;

  constructor(
    { name, type, isNumeric }: LiveColumn,
    private readonly position: number,
    actions: HeaderActions,
  ) {
    const title = element(
      "div",
      "fb-title",
      element("div", "fb-name", element("span", "", name), this.order),
      element("div", "fb-type", element("span", "", type), this.nulls),
    );
    title.title = `${name}: ${type}\nClick to sort; Shift-click to sort by this too.`;
    title.onclick = ({ shiftKey }) => actions.sort(position, shiftKey);
    this.filter = textInput(`Filter ${name}`, (text) => actions.filter(position, text));
    const placeholder = isNumeric ? ">5, 1..9" : "Filter";
    Object.assign(this.filter, { placeholder, title: filterHelp, tabIndex: -1 });
    Object.assign(this.node, { role: "columnheader", ariaColIndex: position + 1 });
    this.node.classList.toggle("fb-number", isNumeric);
    this.node.append(title, this.chart, this.filter);
  }

  update({ sort }: TableQuery, profile: LiveProfile | undefined): void {
    const rank = sort.findIndex(({ column }) => column === this.position);
    const ascending = sort[rank]?.ascending;
    this.node.ariaSort = rank < 0 ? "none" : ascending ? "ascending" : "descending";
    const mark = rank < 0 ? "" : `${ascending ? "↑" : "↓"}${sort.length > 1 ? rank + 1 : ""}`;
    if (this.order.textContent !== mark) this.order.textContent = mark;
    if (profile === this.profile) return;
    this.profile = profile;
    this.nulls.textContent = profile?.nulls ? `${percent(profile.nulls, profile.rows)} null` : "";
    this.chart.replaceChildren(...(profile ? chartOf(profile) : []));
  }
}

function chartOf({ histogram, commonest = [], rows }: LiveProfile): HTMLElement[] {
  if (histogram) {
    const most = Math.max(1, ...histogram.map(({ count }) => count));
    const bins = histogram.map((bin) => {
      const bar = element("div");
      // Rounded up, so that only an empty bin has no bar.
      bar.style.height = bin.count ? `max(1px, ${(100 * bin.count) / most}%)` : "0";
      return titled(element("div", "", bar), bin);
    });
    return [element("div", "fb-histogram", ...bins)];
  }
  if (commonest[0]?.count === 1) return [element("div", "fb-unique", "all different")];
  return commonest.slice(0, 2).map((value) => {
    const share = percent(value.count, rows);
    const line = element(
      "div",
      "fb-share",
      element("span", "", value.label || '""'),
      element("span", "", share),
    );
    line.style.setProperty("--fb-share", `${(100 * value.count) / rows}%`);
    return titled(line, value);
  });
}

function titled(node: HTMLElement, { label, count }: Bar): HTMLElement {
  return Object.assign(node, { title: `${label}: ${grouped(count)}` });
}

/** Never 0% or 100% unless that is exact. */
function percent(part: number, whole: number): string {
  if (part < whole && part > 0.99 * whole) return ">99%";
  return part < 0.01 * whole ? "<1%" : `${Math.round((100 * part) / whole)}%`;
}
