import { readFileSync } from "node:fs";
import { basename, dirname, extname, resolve } from "node:path";
import Handlebars from "handlebars";
import highlighter from "highlight.js/lib/common";
import type { Document, MarkdownOptions, PageWriter, Results } from "./document.js";
import { markdownParser, type Token, tokenize } from "./markdown-parser.js";
import { escapeHtml, outputHtml } from "./output-html.js";
import type { CellResult } from "./results.js";

const asset = (name: string): string => readFileSync(new URL(name, import.meta.url), "utf8");
const [pageTemplate, cellTemplate] = ["page.hbs", "cell.hbs"].map((name) =>
  Handlebars.compile(asset(name), { preventIndent: true }),
);

const imageTypes: Record<string, string | undefined> = {
  ".gif": "image/gif",
  ".jpeg": "image/jpeg",
  ".jpg": "image/jpeg",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".webp": "image/webp",
};

/** Gives the address to use on the page for a link to a local file; undefined keeps the link. */
export type LinkMapper = (target: string) => string | undefined;

/** A document as one page of HTML that needs no other file and no script. */
export function renderPage(
  path: string,
  document: Pick<Document, "toHtml">,
  results: Results,
  mapLink?: LinkMapper,
): string {
  const page = new Page(dirname(path), mapLink);
  const body = document.toHtml(results, page);
  const title = page.title ?? basename(path, extname(path));
  return pageTemplate({ title, style: asset("page.css"), body });
}

class Page implements PageWriter {
  title: string | undefined;
  private readonly parser = markdownParser().set({ highlight });
  private readonly anchors = new Map<string, number>();

  constructor(
    private readonly folder: string,
    private readonly mapLink?: LinkMapper,
  ) {}

  markdown(text: string, { blocks, images }: MarkdownOptions = {}): string {
    const tokens = tokenize(this.parser, text);
    tokens.forEach((token, index) => {
      const isBlock = token.type === "fence" || token.type === "html_block";
      const content = isBlock && token.map ? blocks?.get(token.map[0]) : undefined;
      if (content !== undefined) Object.assign(token, { type: "html_block", content });
      if (token.type === "heading_open") token.attrSet("id", this.anchorFor(tokens[index + 1]));
      for (const child of token.children ?? []) this.resolveAddresses(child, images);
    });
    return this.parser.renderer.render(tokens, this.parser.options, {});
  }

  cell(code: string, result: CellResult | undefined): string {
    const count = result?.count ?? " ";
    const outputs = result?.outputs.map((output) => ({
      prompt: output.kind === "value" ? `Out[${count}]:` : "",
      html: outputHtml(output),
    }));
    const language = code.startsWith("%%sql") ? "sql" : "typescript";
    return cellTemplate({ count, code: highlight(code.trimEnd(), language), outputs });
  }

  /** The anchor that GitHub gives a heading, so that links between pages keep working. */
  private anchorFor(heading: Token): string {
    const words = heading.children?.filter(({ type }) => type !== "html_inline") ?? [];
    const text = words.map(({ content }) => content).join("");
    this.title ??= text;
    const anchor = text
      .toLowerCase()
      .replace(/[^\p{L}\p{M}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-");
    const earlier = this.anchors.get(anchor) ?? 0;
    this.anchors.set(anchor, earlier + 1);
    return earlier === 0 ? anchor : `${anchor}-${earlier}`;
  }

  private resolveAddresses(token: Token, images: MarkdownOptions["images"]): void {
    const attribute = token.type === "image" ? "src" : "href";
    const address = String(token.attrGet(attribute) ?? "");
    const [, file, rest] = /^([^#?]*)(.*)$/s.exec(address) ?? [];
    if (file === "") return;
    const name = this.parser.utils.lib.mdurl.decode(file);
    const target = /^([a-z][\w+.-]*:|\/)/i.test(file) ? undefined : resolve(this.folder, name);
    if (token.type === "image") {
      token.attrSet("src", images?.get(name) ?? (target && dataUrl(target)) ?? address);
    } else if (target) {
      token.attrSet("href", (this.mapLink?.(target) ?? file) + rest);
    }
  }
}

function highlight(code: string, language: string): string {
  if (!highlighter.getLanguage(language)) return escapeHtml(code);
  return highlighter.highlight(code, { language }).value;
}

/** Undefined if the file is missing or is no image; the page then keeps the address. */
function dataUrl(path: string): string | undefined {
  const type = imageTypes[extname(path).toLowerCase()];
  try {
    return type && `data:${type};base64,${readFileSync(path, "base64")}`;
  } catch {
    return undefined;
  }
}
