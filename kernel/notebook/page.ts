import { readFileSync } from "node:fs";
import { basename, dirname, extname, resolve } from "node:path";
import Handlebars from "handlebars";
import highlighter from "highlight.js/lib/common";
import type { Document, MarkdownOptions, PageWriter, Results } from "./document.js";
import { markdownParser, type Token, tokenize } from "./markdown-parser.js";
import { escapeHtml, outputHtml } from "./output-html.js";
import type { CellResult, FinalOutput } from "./results.js";

const asset = (name: string): string => readFileSync(new URL(name, import.meta.url), "utf8");
const [pageTemplate, cellTemplate, reportCellTemplate] = [
  "page.hbs",
  "cell.hbs",
  "report-cell.hbs",
].map((name) => Handlebars.compile(asset(name), { preventIndent: true }));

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

export interface PageOptions {
  readonly mapLink?: LinkMapper;
  /** Leaves out the code and the prompts. */
  readonly isReport?: boolean;
}

/** A document as one page of HTML that needs no other file and no script. */
export function renderPage(
  path: string,
  document: Pick<Document, "toHtml">,
  results: Results,
  options: PageOptions = {},
): string {
  const page = new Page(dirname(path), options);
  const body = document.toHtml(results, page);
  const title = page.title ?? basename(path, extname(path));
  const style = asset("page.css") + (options.isReport ? asset("report.css") : "");
  return pageTemplate({ title, style, body });
}

class Page implements PageWriter {
  title: string | undefined;
  private readonly parser = markdownParser().set({ highlight });
  private readonly anchors = new Map<string, number>();
  private drawingsWithIds = 0;

  constructor(
    private readonly folder: string,
    private readonly options: PageOptions,
  ) {}

  markdown(text: string, { blocks, images }: MarkdownOptions = {}): string {
    const tokens = tokenize(this.parser, text);
    tokens.forEach((token, index) => {
      const isBlock = token.type === "fence" || token.type === "html_block";
      const content = isBlock && token.map ? blocks?.get(token.map[0]) : undefined;
      for (const each of [token, ...(token.children ?? [])]) this.embedImages(each);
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
      html: this.withOwnIds(this.outputHtml(output)),
    }));
    if (this.options.isReport) return outputs?.length ? reportCellTemplate({ outputs }) : "";
    const language = code.startsWith("%%sql") ? "sql" : "typescript";
    return cellTemplate({ count, code: highlight(code.trimEnd(), language), outputs });
  }

  private outputHtml(output: FinalOutput): string {
    const data = this.options.isReport && "data" in output ? output.data : {};
    const isProse = "text/markdown" in data && !("text/html" in data);
    return isProse ? this.markdown(String(data["text/markdown"])) : outputHtml(output);
  }

  /** Each chart counts its gradients and clips from the start, and an id holds for the whole page. */
  private withOwnIds(html: string): string {
    if (!html.startsWith("<svg") || !/ id="(gradient_|clip)\d/.test(html)) return html;
    const earlier = this.drawingsWithIds++;
    if (earlier === 0) return html;
    return html.replace(/<[^>]*>/g, (tag) =>
      tag.replace(/( id="|url\(#)(gradient_|clip)\d+/g, `$&-${earlier}`),
    );
  }

  /** Markdown has no way to size a picture, so people write the tag. */
  private embedImages(token: Token): void {
    if (token.type !== "html_block" && token.type !== "html_inline") return;
    token.content = token.content.replace(
      /(<img\s(?:[^>]*?\s)?src=)(["'])([^"':]+)\2/gi,
      (tag, start, _quote, file) => {
        const name = this.parser.utils.lib.mdurl.decode(file);
        const url = name.startsWith("/") ? undefined : dataUrl(resolve(this.folder, name));
        return url ? `${start}"${url}"` : tag;
      },
    );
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
      token.attrSet("href", (this.options.mapLink?.(target) ?? file) + rest);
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
