// Just enough of a lexer to find where statements, clauses and parameters stand. The parser reads
// everything else.

export interface Token {
  readonly kind: "word" | "string" | "quoted" | "parameter" | "symbol";
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

const TOKEN = new RegExp(
  [
    /(?<blank>\s+|--[^\n]*)/,
    /(?<comment>\/\*)/,
    /(?<string>[eE]'(?:[^'\\]+|\\[^]|'')*'?|(?:'[^']*'?)+|\$(?<tag>[A-Za-z_]\w*|)\$[^]*?(?:\$\k<tag>\$|$))/,
    /(?<quoted>(?:"[^"]*"?)+|(?:`[^`]*`?)+)/,
    /(?<parameter>\$[\p{L}\p{N}_]+)/u,
    /(?<word>[\p{L}\p{N}_][\p{L}\p{N}_$]*)/u,
    /(?<symbol>[^])/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "uy",
);

const KINDS = ["word", "symbol", "string", "quoted", "parameter"] as const;

export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  for (let start = 0; start < text.length;) {
    TOKEN.lastIndex = start;
    const groups = TOKEN.exec(text)?.groups ?? {};
    const end = groups.comment ? commentEnd(text, start) : TOKEN.lastIndex;
    // A comment that never ends is left for the parser to report.
    const kind = end < 0 ? "symbol" : KINDS.find((each) => groups[each] !== undefined);
    const stop = end < 0 ? text.length : end;
    if (kind) tokens.push({ kind, text: text.slice(start, stop), start, end: stop });
    start = stop;
  }
  return tokens;
}

/** Block comments nest. */
function commentEnd(text: string, start: number): number {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = start;
  for (let depth = 0, mark; (mark = marks.exec(text));) {
    depth += mark[0] === "/*" ? 1 : -1;
    if (depth === 0) return marks.lastIndex;
  }
  return -1;
}

/** The tokens of each statement that has any. */
export function splitStatements(tokens: readonly Token[]): Token[][] {
  const statements: Token[][] = [[]];
  for (const token of tokens) {
    if (token.text === ";") statements.push([]);
    else statements[statements.length - 1].push(token);
  }
  return statements.filter((statement) => statement.length > 0);
}

/** A string or a quoted name without its quotes; any other token as it is. */
export function unquoted({ kind, text }: Token): string {
  if (kind !== "string" && kind !== "quoted") return text;
  if (text.startsWith("$")) return text.replace(/^\$\w*\$|\$\w*\$$/g, "");
  if (/^e/i.test(text)) return text.slice(2, -1).replace(/\\([^])|''/g, unescape);
  return text.slice(1, -1).replaceAll(text[0].repeat(2), text[0]);
}

const ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t", b: "\b", f: "\f" };

function unescape(_: string, char = "'"): string {
  return ESCAPES[char] ?? char;
}
