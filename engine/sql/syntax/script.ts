import { FusebookError, PlanError, quote } from "../../errors.js";
import { parseWithAsof } from "./asof-spelling.js";
import type { Ident, SelectItem } from "./ast.js";
import { FileStatementReader } from "./file-statements.js";
import { withExcerpt } from "./location.js";
import { readMacroSpelling } from "./macro-spelling.js";
import { checkChains, parseText } from "./parser.js";
import type { Statement } from "./statement-ast.js";
import { splitStatements, type Token, tokenize } from "./tokens.js";
import { refuseOthers, variant } from "./tree.js";

/**
 * The parser takes no `$name` where a table stands, so a parameter that is a table reaches it as a
 * bare name that starts with this.
 */
const TABLE_PARAMETER = "@";

export function tableParameterName({ value, quote_style }: Ident): string | undefined {
  return quote_style === null && value.startsWith(TABLE_PARAMETER) ? value.slice(1) : undefined;
}

/** One statement of a script, not yet parsed. */
export class StatementText {
  readonly text: string;
  private readonly start: number;
  /** The names of the parameters that reached the parser with the mark of a table. */
  private readonly tables = new Set<string>();

  constructor(
    private readonly script: string,
    private readonly tokens: readonly Token[],
  ) {
    this.start = tokens[0].start;
    this.text = script.slice(this.start, tokens[tokens.length - 1].end);
  }

  parse(dialect: string, isTable: (parameter: string) => boolean): Statement {
    checkChains(this.tokens);
    let { text } = this;
    for (const { kind, start, text: name } of this.tokens) {
      if (kind !== "parameter" || !isTable(name.slice(1))) continue;
      this.tables.add(name.slice(1));
      const offset = start - this.start;
      text = text.slice(0, offset) + TABLE_PARAMETER + text.slice(offset + 1);
    }
    const own = new FileStatementReader(text, this.tokens, dialect).read();
    const parse = (spelled: string): Statement =>
      parseWithAsof(spelled, this.tokens, (plain) => parseText(plain, this.start, dialect));
    return (
      (own as Statement | undefined) ?? readMacroSpelling(text, this.tokens, parse) ?? parse(text)
    );
  }

  /** The error in the user's own spelling, with the line that it points at. */
  explain(error: unknown): unknown {
    if (error instanceof FusebookError && this.tables.size > 0) {
      error.message = error.message.replace(/@([\p{L}\p{N}_]+)/gu, (marked, name: string) =>
        this.tables.has(name) ? `$${name}` : marked,
      );
    }
    return withExcerpt(error, this.script, this.start);
  }

  explaining<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw this.explain(error);
    }
  }
}

export function statementsOf(script: string): StatementText[] {
  return splitStatements(tokenize(script)).map((tokens) => new StatementText(script, tokens));
}

/** Parses text that stands alone as one item of a select list. An error from `use` points into it. */
export function parseFragment<T>(text: string, dialect: string, use: (item: SelectItem) => T): T {
  const prefix = "SELECT\n";
  const start = -prefix.length;
  try {
    checkChains(tokenize(text));
    const query = variant(parseText(prefix + text, start, dialect), "Query");
    const select = query && variant(query.body, "Select");
    if (select?.projection.length !== 1) {
      throw new PlanError(`Expected one SQL expression, but got ${quote(text)}.`);
    }
    const place = "a SQL expression";
    refuseOthers({ ...query, body: null }, [], place);
    refuseOthers(
      { ...select, group_by: variant(select.group_by, "Expressions")?.flat() },
      ["projection"],
      place,
    );
    return use(select.projection[0]);
  } catch (error) {
    throw withExcerpt(error, text, 0, prefix);
  }
}
