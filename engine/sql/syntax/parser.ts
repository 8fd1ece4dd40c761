import { escapeControlCodes } from "../../../values/control-codes.js";
import { PlanError } from "../../errors.js";
import { bindParser, type ParseToJson } from "./binding.js";
import { syntaxHint } from "./hints.js";
import { offsetOf, pointAtOffset } from "./location.js";
import type { Statement } from "./statement-ast.js";
import type { Token } from "./tokens.js";

let parseToJson: ParseToJson | undefined;

export const DIALECTS = (
  "generic ansi bigquery clickhouse databricks duckdb hive mssql mysql postgresql redshift " +
  "snowflake sqlite"
).split(" ");

/** Parses one statement. `start` is the offset of `text` in the script, for errors. */
export function parseText(text: string, start: number, dialect: string): Statement {
  parseToJson ??= bindParser();
  let statements: Statement[];
  try {
    statements = JSON.parse(parseToJson(dialect, text));
  } catch (error) {
    throw typeof error === "string" ? syntaxError(error, text, start) : error;
  }
  if (statements.length === 1) return statements[0];
  throw new PlanError(`Expected one SQL statement here, but found ${statements.length}.`);
}

function syntaxError(report: string, text: string, start: number): PlanError {
  if (report.endsWith("recursion limit exceeded")) {
    return new PlanError(
      "The SQL is nested too deeply for the parser, which takes about 50 levels. Name inner queries with WITH.",
    );
  }
  const [, problem, line, column] =
    /^(?:sql parser error: )?([^]*?)(?: at Line: (\d+), Column: (\d+))?$/.exec(report) ?? [];
  const offset = line ? offsetOf(text, { line: +line, column: +column }) : text.trimEnd().length;
  const message = problem
    .replace(/^Expected:? ([^]*), found:? /, "expected $1, but found ")
    .replace(/found EOF$/, "found the end")
    .replace(/^No infix parser for token.*/s, "this operator is not known");
  const hint = syntaxHint(text, offset);
  return syntaxErrorAt(start + offset, escapeControlCodes(message.slice(0, 300)), hint);
}

export function syntaxErrorAt(offset: number, problem: string, hint = ""): PlanError {
  return pointAtOffset(offset, new PlanError(`Syntax error: ${problem}.${hint}`));
}

/** The parser recurses once for each link of a chain, and does not survive a full stack. */
const MAX_CHAIN = 1000;
const SET_OPERATOR = /^(union|intersect|except|minus)$/i;
const OPERATOR = /^(and|or|xor|is|in|i?like|rlike|regexp|similar|between|at|collate|notnull)$/i;

export function checkChains(tokens: readonly Token[]): void {
  const outer: { links: number; sets: number }[] = [];
  let level = { links: 0, sets: 0 };
  let previous: Token | undefined;
  for (const token of tokens) {
    const { kind, text } = token;
    if (text === "(" || text === "[" || text === "{") {
      outer.push(level);
      level = { links: 0, sets: level.sets + level.links };
    } else if (text === ")" || text === "]" || text === "}") level = outer.pop() ?? level;
    else if (text === "," || /^when$/i.test(text)) level.links = 0;
    else if (kind === "word" && SET_OPERATOR.test(text)) level = { links: 0, sets: level.sets + 1 };
    else if (kind === "word" ? OPERATOR.test(text) : kind === "symbol" && text !== ".") {
      const continuesOperator = previous?.end === token.start && /^[^\w)\]]$/.test(previous.text);
      if (!continuesOperator) level.links++;
    }
    previous = token;
    if (level.links + level.sets <= MAX_CHAIN) continue;
    const problem = `More than ${MAX_CHAIN} operators are chained here. Use IN for many alternatives, and VALUES for many rows.`;
    throw pointAtOffset(token.start, new PlanError(problem));
  }
}
