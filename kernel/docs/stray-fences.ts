import type { Token } from "../notebook/markdown-parser.js";
import { fenceOptions } from "./fence-options.js";
import type { SourceLines } from "./source-lines.js";

const opening = /(?:^|[\s>])(?:`{3,}|~{3,})([^`]*)$/;
const verbatimHtml = /^\s*<(!--|pre\b|script\b|style\b|textarea\b|div class="fusebook-output")/i;

/** Lines that ask to be run but that Markdown does not take for fences, each with its remedy. */
export function strayFences(tokens: readonly Token[], lines: SourceLines): [number, string][] {
  return tokens.flatMap((token, index) => {
    const remedy = remedyIn(token, tokens[index - 1]);
    if (!remedy || !token.map) return [];
    const [start, end] = token.map;
    return Array.from({ length: end - start }, (_, offset) => start + offset)
      .filter((line) => fenceOptions(opening.exec(lines.at(line))?.[1] ?? "") !== undefined)
      .map((line): [number, string] => [line, `This example would not be run. ${remedy}`]);
  });
}

function remedyIn(token: Token, previous: Token | undefined): string | undefined {
  const unindent = "Start the fence on a line of its own, indented as the text around it is.";
  switch (token.type) {
    case "inline":
      return unindent;
    case "html_block":
      return verbatimHtml.test(token.content)
        ? undefined
        : "It is inside HTML: put a blank line before the fence.";
    case "code_block": {
      // At the top level, indented text is a way to quote a fence, unless a tag has opened a part.
      const followsTag = previous?.type === "html_block" && !verbatimHtml.test(previous.content);
      return token.level > 0 || followsTag ? unindent : undefined;
    }
    default:
      return undefined;
  }
}
