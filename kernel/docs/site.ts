import { dirname, join, relative, resolve, sep } from "node:path";
import type { PageWriter } from "../notebook/document.js";
import { escapeHtml } from "../notebook/output-html.js";
import { renderPage } from "../notebook/page.js";
import { writeText } from "../text-file.js";
import type { Regenerated } from "./regenerate.js";

/** A static export: a page for each document, laid out as the documents are, and an index. */
export class Site {
  /** By the document's full path. */
  private readonly pages = new Map<string, string>();
  private readonly written = new Set<string>();

  constructor(private readonly folder: string) {}

  /** Says which documents there are, so that links between them lead to their pages. */
  plan(paths: readonly string[]): void {
    const sources = paths.map((path) => resolve(path));
    const root = commonFolder(sources);
    const stems = sources.map((source) => source.replace(/\.\w+$/, ""));
    this.pages.clear();
    sources.forEach((source, index) => {
      // guide.md and guide.ipynb cannot both be guide.html.
      const isShared = stems.indexOf(stems[index]) !== stems.lastIndexOf(stems[index]);
      const name = relative(root, isShared ? source : stems[index]);
      this.pages.set(source, resolve(this.folder, `${name}.html`));
    });
  }

  writePage(path: string, { document, results }: Regenerated): void {
    const page = this.pages.get(resolve(path));
    if (page === undefined) throw new Error(`${path} is not in the plan of the site.`);
    const mapLink = (target: string): string | undefined => {
      const other = this.pages.get(target);
      return other && address(dirname(page), other);
    };
    writeText(page, renderPage(path, document, results, { mapLink }));
    this.written.add(page);
  }

  /** Lists the pages, unless a document is the index itself. */
  writeIndex(): void {
    const index = resolve(this.folder, "index.html");
    const pages = [...this.pages.values()].filter((page) => this.written.has(page));
    if (pages.length === 0 || [...this.pages.values()].includes(index)) return;
    const items = pages.map((page) => {
      const name = relative(this.folder, page).replace(/\.html$/, "");
      return `<li><a href="${escapeHtml(address(this.folder, page))}">${escapeHtml(name)}</a></li>\n`;
    });
    const toHtml = (_results: unknown, page: PageWriter): string =>
      `${page.markdown("# Contents")}<ul>\n${items.join("")}</ul>\n`;
    writeText(index, renderPage(index, { toHtml }, new Map()));
  }
}

function address(from: string, to: string): string {
  return relative(from, to).split(sep).map(encodeURIComponent).join("/");
}

function commonFolder(paths: readonly string[]): string {
  let folder = dirname(paths[0] ?? ".");
  const holdsAll = (): boolean => paths.every((path) => path.startsWith(join(folder, sep)));
  while (!holdsAll() && folder !== dirname(folder)) folder = dirname(folder);
  return folder;
}
