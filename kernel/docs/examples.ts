// Finds the fences to run in a Markdown file, and the outputs that stand below them.
import { markdownParser, type Token, tokenize } from "../notebook/markdown-parser.js";
import { fenceOptions, type FenceOptions } from "./fence-options.js";
import type { SourceLines } from "./source-lines.js";
import { strayFences } from "./stray-fences.js";

/** The first and last lines of an output that is HTML. */
export const htmlMarks = { open: '<div class="fusebook-output">', close: "</div><!-- output -->" };

/** Lines count from 0, and `end` is the line after the block. */
export interface Block {
  readonly start: number;
  readonly end: number;
  /** The backticks or tildes of a fence; empty for HTML. */
  readonly marker: string;
}

export interface Example extends Block {
  readonly options: FenceOptions;
  readonly content: string;
  /** What starts each line inside the lists and quotations that hold the fence. */
  readonly margin: string;
  readonly output?: Block;
}

export type Complain = (line: number, message: string) => void;

export function findExamples(text: string, lines: SourceLines, complain: Complain): Example[] {
  const parser = markdownParser();
  const read = (token: Token, next: Token | undefined, shift: number): Example[] => {
    const options = token.type === "fence" ? fenceOptions(token.info) : undefined;
    if (options === undefined) return [];
    const block = blockOf(token, shift);
    if (typeof options === "string" || !isClosed(token)) {
      complain(block.start, typeof options === "string" ? options : "This fence is never closed.");
      return [];
    }
    const opening = lines.at(block.start).replace(/^\ufeff/, "");
    const margin = opening.slice(0, opening.indexOf(token.markup)).replace(/[^>\s]/g, " ");
    const output = options.mode === "run" && next ? outputBlock(next, lines, complain) : undefined;
    return [{ ...block, options, content: token.content.replace(/\n$/, ""), margin, output }];
  };

  const tokens = tokenize(parser, withAdmonitionsAsItems(text, tokenize(parser, text)));
  for (const [line, message] of strayFences(tokens, lines)) complain(line, message);
  return tokens.flatMap((token, index) => {
    if (!isComment(token)) {
      let next = index + 1;
      while (isComment(tokens[next]) && !/```|~~~/.test(tokens[next].content)) next++;
      return read(token, tokens[next], 0);
    }
    // Set-up may sit in a comment, out of the reader's sight. Other fences there are switched off.
    return parser
      .parse(token.content.replace("<!--", ""), {})
      .filter(({ info }) => /\bhidden\b/.test(info))
      .flatMap((inner) => read(inner, undefined, blockOf(token, 0).start));
  });
}

function isComment(token: Token | undefined): boolean {
  return token?.type === "html_block" && /^\s*<!--/.test(token.content);
}

/** MkDocs' `!!! note` and `=== "Tab"` hold what is indented by four below them, as a list item does. */
function withAdmonitionsAsItems(text: string, tokens: readonly Token[]): string {
  const fences = tokens.filter(({ type }) => type === "fence").map((fence) => blockOf(fence, 0));
  const heading = /^([ \t>]*)(?:(?:!!!|\?\?\?\+?) *[a-z][\w -]*(?:".*")?|===[!+]? +".*")[ \t]*$/im;
  return text
    .split(/(?<=\n|\r(?!\n))/)
    .map((line, at) =>
      fences.some(({ start, end }) => start <= at && at < end)
        ? line
        : line.replace(heading, "$1-   x"),
    )
    .join("");
}

function blockOf({ map, markup }: Token, shift: number): Block {
  const [start, end] = map ?? [0, 0];
  return { start: start + shift, end: end + shift, marker: markup };
}

/** A closed fence spans its content and two more lines. */
function isClosed(fence: Token): boolean {
  const { start, end } = blockOf(fence, 0);
  const contentLines =
    fence.content === "" ? 0 : fence.content.replace(/\n$/, "").split("\n").length;
  return end - start === contentLines + 2;
}

function outputBlock(token: Token, lines: SourceLines, complain: Complain): Block | undefined {
  const block = blockOf(token, 0);
  if (token.type === "fence" && token.info.trim() === "output") {
    if (isClosed(token)) return block;
  } else if (token.type === "html_block" && token.content.trimStart().startsWith(htmlMarks.open)) {
    for (let line = block.start; line < block.end; line++) {
      if (lines.at(line).endsWith(htmlMarks.close)) return { ...block, end: line + 1 };
    }
  } else {
    return undefined;
  }
  // Replacing it would take the text that follows too.
  complain(block.start, "This output is never closed. Remove it, and it will be made anew.");
  return undefined;
}
