import { firstPosition, offsetOf } from "./location.js";
import type { Statement } from "./statement-ast.js";
import type { Token } from "./tokens.js";

const JOIN_WORDS = /^(join|inner|left|right|full|semi|anti)$/i;

/**
 * The parser knows only Snowflake's `ASOF JOIN … MATCH_CONDITION`. Where it fails, this reads
 * DuckDB's form: it parses the text with each ASOF blanked, and marks the joins that follow them.
 */
export function parseWithAsof(
  text: string,
  tokens: readonly Token[],
  parse: (text: string) => Statement,
): Statement {
  const offsets = tokens
    .filter((token, k) => /^asof$/i.test(token.text) && JOIN_WORDS.test(tokens[k + 1]?.text ?? ""))
    .map(({ start }) => start - tokens[0].start);
  try {
    return parse(text);
  } catch (error) {
    const isSnowflakes = tokens.some((token) => /^match_condition$/i.test(token.text));
    if (offsets.length === 0 || isSnowflakes) throw error;
  }
  const statement = parse(
    offsets.reduce((rest, at) => `${rest.slice(0, at)}    ${rest.slice(at + 4)}`, text),
  );
  const joins = joinsIn(statement)
    .flatMap((join) => {
      const position = firstPosition(join);
      return position ? [{ join, start: offsetOf(text, position) }] : [];
    })
    .sort((a, b) => a.start - b.start);
  for (const offset of offsets) {
    const next = joins.find(({ start }) => start > offset);
    // Without a join to mark, the word was something else, and the first error stands.
    if (!next) return parse(text);
    Object.assign(next.join, { asof: true });
  }
  return statement;
}

function joinsIn(root: unknown): object[] {
  const joins: object[] = [];
  for (const pending = [root]; pending.length > 0;) {
    const node = pending.pop();
    if (typeof node !== "object" || node === null) continue;
    if ("join_operator" in node) joins.push(node);
    for (const child of Object.values(node)) pending.push(child);
  }
  return joins;
}
