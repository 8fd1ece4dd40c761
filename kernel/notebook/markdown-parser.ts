import markdownIt from "markdown-it";

export type MarkdownParser = ReturnType<typeof markdownIt>;
export type Token = ReturnType<MarkdownParser["parse"]>[number];

const frontMatter = /^(---|\+\+\+)[ \t]*\r?\n(?![ \t]*\r?\n)(?:.*\r?\n)*?\1[ \t]*$/m;

export function markdownParser(): MarkdownParser {
  return markdownIt({ html: true });
}

/** The text's tokens, with its own line numbers. Front matter gives none. */
export function tokenize(parser: MarkdownParser, text: string): Token[] {
  const body = text
    .replace(/^\ufeff/, "")
    .replace(frontMatter, (found, _mark, at) => (at === 0 ? found.replace(/.+/g, "") : found));
  return parser.parse(body, {});
}
