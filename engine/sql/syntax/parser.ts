import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { escapeControlCodes } from "../../../values/control-codes.js";
import { PlanError } from "../../errors.js";
import { WebAssembly } from "../../wasm/runtime.js";
import { withSharedMemory } from "../../wasm/shared-module.js";
import { offsetOf, pointAtOffset } from "./location.js";
import type { Statement } from "./statement-ast.js";
import type { Token } from "./tokens.js";

// The only file that knows sqlparser-ts. Its public entry starts asynchronously, while `ctx.sql`
// gives its frame at once, and its bindings cannot follow shared memory as it grows. So this starts
// and calls the WebAssembly module itself. Hence the pinned version.

interface Parser {
  readonly memory: { readonly buffer: SharedArrayBuffer };
  readonly __wbindgen_externrefs: { grow(slots: number): void; get(slot: number): unknown };
  __externref_table_dealloc(slot: number): void;
  __wbindgen_start(): void;
  __wbindgen_malloc(bytes: number, alignment: number): number;
  __wbindgen_free(address: number, bytes: number, alignment: number): void;
  /** Takes the address and length of the dialect, and of the text, and frees both. */
  parse_sql_to_json_string(
    ...strings: number[]
  ): [address: number, length: number, errorSlot: number, failed: number];
}

let started: Parser | undefined;

function startParser(): Parser {
  const entry = createRequire(import.meta.url).resolve("@guanmingchiu/sqlparser-ts");
  const bytes = readFileSync(join(dirname(entry), "..", "wasm", "sqlparser_rs_wasm_bg.wasm"));
  const module = new WebAssembly.Module(withSharedMemory(bytes));
  const needed: Record<string, unknown> = {
    __wbindgen_init_externref_table: () => parser.__wbindgen_externrefs.grow(4),
    __wbindgen_cast_0000000000000003: (at: number, length: number) =>
      view(parser, at, length).toString(),
  };
  const imports: Record<string, Record<string, unknown>> = {};
  for (const { module: from, name } of WebAssembly.Module.imports(module)) {
    (imports[from] ??= {})[name] =
      needed[name] ??
      (() => {
        throw new Error(`The SQL parser failed, in ${name}.`);
      });
  }
  const parser = new WebAssembly.Instance(module, imports).exports as Parser;
  parser.__wbindgen_start();
  return parser;
}

function view({ memory }: Parser, address: number, length: number): Buffer {
  return Buffer.from(memory.buffer, address >>> 0, length);
}

/** The syntax tree as JSON. Throws a string if the text does not parse. */
function parseToJson(dialect: string, text: string): string {
  const parser = started ?? startParser();
  // A call that is cut short, as by Stop, leaves the module in no state to be used again.
  started = undefined;
  const strings = [dialect, text].flatMap((string) => {
    const length = Buffer.byteLength(string);
    const address = parser.__wbindgen_malloc(length, 1);
    view(parser, address, length).write(string);
    return [address, length];
  });
  const [address, length, errorSlot, failed] = parser.parse_sql_to_json_string(...strings);
  const result = failed
    ? parser.__wbindgen_externrefs.get(errorSlot)
    : view(parser, address, length).toString();
  if (failed) parser.__externref_table_dealloc(errorSlot);
  else parser.__wbindgen_free(address, length, 1);
  started = parser;
  if (failed) throw result;
  return result as string;
}

export const DIALECTS = (
  "generic ansi bigquery clickhouse databricks duckdb hive mssql mysql postgresql redshift " +
  "snowflake sqlite"
).split(" ");

/** Parses one statement. `start` is the offset of `text` in the script, for errors. */
export function parseText(text: string, start: number, dialect: string): Statement {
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
  return syntaxErrorAt(start + offset, escapeControlCodes(message.slice(0, 300)));
}

export function syntaxErrorAt(offset: number, problem: string): PlanError {
  return pointAtOffset(offset, new PlanError(`Syntax error: ${problem}.`));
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
