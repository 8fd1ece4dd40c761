import { quote } from "../../errors.js";
import type { Ident, OrderKey, Query } from "./ast.js";
import { syntaxHint } from "./hints.js";
import { parseText, syntaxErrorAt } from "./parser.js";
import type {
  CopyTo,
  CreateExternalTable,
  Explain,
  FileClauses,
  Statement,
} from "./statement-ast.js";
import { type Token, unquoted } from "./tokens.js";
import { make, unsupported, variant } from "./tree.js";

// CREATE EXTERNAL TABLE and COPY are DataFusion's own. Their clauses are read here, and the parts
// that are plain SQL go to the parser.

export class FileStatementReader {
  private next = 0;

  constructor(
    private readonly text: string,
    private readonly tokens: readonly Token[],
    private readonly dialect: string,
  ) {}

  /** The statement, if it is one of the two. */
  read():
    | { CreateExternalTable: CreateExternalTable }
    | { CopyTo: CopyTo }
    | { Explain: Explain }
    | undefined {
    if (this.accept("copy")) return { CopyTo: this.copy() };
    if (this.accept("explain", "copy")) return { Explain: explained(make("CopyTo", this.copy())) };
    if (!this.accept("create")) return undefined;
    const replaces = this.accept("or", "replace");
    const isUnbounded = this.accept("unbounded");
    if (!this.accept("external")) return undefined;
    if (!this.accept("temporary")) this.accept("temp");
    this.expect("table");
    return { CreateExternalTable: { ...this.createTable(replaces), isUnbounded } };
  }

  private createTable(replaces: boolean): Omit<CreateExternalTable, "isUnbounded"> {
    const head = this.passed(() => {
      this.accept("if", "not", "exists");
      this.name();
      if (this.isAt("(")) this.group();
    });
    const declared = variant(this.parse("CREATE TABLE", head), "CreateTable");
    if (!declared) throw this.unexpected("a table's name");
    const table = { ...declared, or_replace: replaces, columns: [...declared.columns] };

    const orderings: OrderKey[] = [];
    const file = this.clauses("location", {
      "with order": () => orderings.push(...this.orderKeys(this.group())),
      "partitioned by": () => {
        const group = this.group();
        if (/^[,)]$/.test(group[2]?.text ?? ")")) return names(group);
        const typed = variant(this.parse("CREATE TABLE t", group), "CreateTable")?.columns ?? [];
        table.columns.push(...typed);
        return typed.map((column) => column.name);
      },
    });
    if (file.format === null) throw this.unexpected("STORED AS and a format");
    return { table, file, orderings };
  }

  private copy(): CopyTo {
    const isQuery = this.peek().text === "(";
    const source = isQuery ? this.group() : this.passed(() => this.name());
    const query = this.query(isQuery ? "" : "FROM", source);
    if (this.isAt("from"))
      throw unsupported("COPY FROM", "Use INSERT INTO … SELECT … FROM 'file'.");
    return { query, file: this.clauses("to", { "partitioned by": () => names(this.group()) }) };
  }

  /** Clauses come in any order, and all but WITH ORDER at most once. */
  private clauses(pathKeyword: string, own: Record<string, () => unknown>): FileClauses {
    const readers: Record<string, () => unknown> = {
      [pathKeyword]: () => this.paths(pathKeyword === "location"),
      "stored as": () => this.value("a format").toLowerCase(),
      options: () => this.options(),
      ...own,
    };
    const found = new Map<string, unknown>();
    while (this.next < this.tokens.length) {
      const { start } = this.peek();
      const clause = Object.keys(readers).find((words) => this.accept(...words.split(" ")));
      if (!clause) throw this.unexpected(Object.keys(readers).join(", ").toUpperCase());
      if (found.has(clause) && clause !== "with order") {
        throw syntaxErrorAt(start, `${clause.toUpperCase()} is given twice`);
      }
      found.set(clause, readers[clause]());
    }
    if (!found.has(pathKeyword)) throw this.unexpected(`${pathKeyword.toUpperCase()} and a path`);
    const [path, ...morePaths] = found.get(pathKeyword) as string[];
    return {
      path,
      morePaths,
      format: (found.get("stored as") as string | undefined) ?? null,
      partitionedBy: (found.get("partitioned by") as Ident[] | undefined) ?? [],
      options: (found.get("options") as Map<string, string> | undefined) ?? new Map(),
    };
  }

  private paths(mayBeSeveral: boolean): string[] {
    if (!mayBeSeveral || !this.accept("(")) return [this.value("a path in quotes")];
    const paths: string[] = [];
    do {
      const { start } = this.peek();
      const path = this.value("a path in quotes");
      if (paths.includes(path)) throw syntaxErrorAt(start, "this location is given twice");
      paths.push(path);
    } while (this.accept(","));
    this.expect(")");
    return paths;
  }

  private options(): Map<string, string> {
    const options = new Map<string, string>();
    this.expect("(");
    do {
      if (this.peek().text === ")" && options.size > 0) break;
      const { start } = this.peek();
      const key = this.name().join(".").toLowerCase();
      if (options.has(key)) throw syntaxErrorAt(start, `the option ${quote(key)} is given twice`);
      options.set(key, this.name().join("."));
    } while (this.accept(","));
    this.expect(")");
    return options;
  }

  private orderKeys(group: readonly Token[]): readonly OrderKey[] {
    if (group.length === 2) throw syntaxErrorAt(group[1].start, "expected a sort key");
    const { order_by } = this.query("SELECT 1 ORDER BY", group.slice(1, -1));
    return (order_by && variant(order_by.kind, "Expressions")) ?? [];
  }

  private query(prefix: string, tokens: readonly Token[]): Query {
    const query = variant(this.parse(prefix, tokens), "Query");
    if (query) return query;
    throw syntaxErrorAt(tokens[0].start, "expected a query");
  }

  /** Parses the tokens after `prefix`. They keep their positions, so errors point at the script. */
  private parse(prefix: string, tokens: readonly Token[]): Statement {
    const origin = this.tokens[0].start;
    const [from, to] = [tokens[0].start - origin, tokens[tokens.length - 1].end - origin];
    const last = tokens.at(-2);
    // DataFusion allows a comma before the bracket that ends a list of columns.
    const comma = last?.text === "," && prefix.startsWith("CREATE") ? last.start - origin : to;
    const body = `${this.text.slice(from, comma)} ${this.text.slice(comma + 1, to)}`;
    const blanks = this.text.slice(prefix.length, from).replace(/[^\n]/gu, " ");
    return parseText(prefix + blanks + body, origin, this.dialect);
  }

  private name(): string[] {
    const parts = [this.value("a name")];
    while (this.accept(".")) parts.push(this.value("a name"));
    return parts;
  }

  private value(what: string): string {
    const token = this.peek();
    if (token.kind === "symbol" || token.kind === "parameter") throw this.unexpected(what);
    this.next++;
    return unquoted(token);
  }

  /** A bracket and all up to its partner. */
  private group(): Token[] {
    return this.passed(() => {
      this.expect("(");
      for (let depth = 1; depth > 0; this.next++) {
        if (this.next === this.tokens.length) throw this.unexpected(")");
        depth += Number(this.isAt("(")) - Number(this.isAt(")"));
      }
    });
  }

  /** The tokens that `read` passes. */
  private passed(read: () => unknown): Token[] {
    const first = this.next;
    read();
    return this.tokens.slice(first, this.next);
  }

  private peek(): Token {
    const { end } = this.tokens[this.tokens.length - 1];
    return this.tokens[this.next] ?? { kind: "symbol", text: "the end", start: end, end };
  }

  private isAt(...words: string[]): boolean {
    return words.every((word, k) => this.tokens[this.next + k]?.text.toLowerCase() === word);
  }

  private accept(...words: string[]): boolean {
    const found = this.isAt(...words);
    if (found) this.next += words.length;
    return found;
  }

  private expect(word: string): void {
    if (!this.accept(word)) throw this.unexpected(word.toUpperCase());
  }

  private unexpected(wanted: string): Error {
    const { start, text } = this.peek();
    const problem = `expected ${wanted}, but found ${quote(text).slice(1, -1)}`;
    return syntaxErrorAt(start, problem, syntaxHint(this.text, start - this.tokens[0].start));
  }
}

/** The names in `(a, b)`. */
function names(group: readonly Token[]): Ident[] {
  return group.slice(1, -1).flatMap((token, k): Ident[] => {
    const isComma = token.text === ",";
    if (isComma !== (k % 2 === 1)) {
      throw syntaxErrorAt(token.start, "expected names alone, or a type for each");
    }
    const quoted = token.kind !== "word";
    return isComma ? [] : [{ value: unquoted(token), quote_style: quoted ? '"' : null }];
  });
}

function explained(statement: Statement): Explain {
  return { describe_alias: "Explain", analyze: false, verbose: false, statement, format: null };
}
