import type { Statement } from "./statement-ast.js";
import type { Token } from "./tokens.js";
import { make, variant } from "./tree.js";

/**
 * To DuckDB, FUNCTION and MACRO are one word, but the parser knows `CREATE MACRO … AS` and `DROP
 * FUNCTION` alone. This reads the other two spellings, by a word of the same length that the parser
 * does know, so that positions hold.
 */
export function readMacroSpelling(
  text: string,
  tokens: readonly Token[],
  parse: (text: string) => Statement,
): Statement | undefined {
  const words = tokens.map((token) => token.text.toLowerCase());
  const respelled = (position: number, word: string): Statement => {
    const [start, end] = [tokens[position].start, tokens[position].end].map(
      (offset) => offset - tokens[0].start,
    );
    return parse(text.slice(0, start) + word.padEnd(end - start) + text.slice(end));
  };
  if (words[0] === "drop" && words[1] === "macro") {
    const drop = variant(respelled(1, "VIEW"), "Drop");
    const func_desc = drop?.names.map((name) => ({ name })) ?? [];
    return make("DropFunction", { if_exists: !!drop?.if_exists, func_desc });
  }
  const position = words.findIndex((word) => !/^(create|or|replace|temp|temporary)$/.test(word));
  const isTyped = words.includes("returns") || words.includes("return");
  const isMacro = words[0] === "create" && words[position] === "function" && !isTyped;
  return isMacro ? respelled(position, "MACRO") : undefined;
}
