// Rewrites IPython's `%magic` and `!command` lines as TypeScript, each on the line where it stood.
import { CompileError } from "../compiler/problems.js";
import { parse } from "../compiler/syntax.js";
import { parseErrors } from "../compiler/tslab.js";

export interface Expanded {
  readonly code: string;
  /** The parts of `code` whose statements are to be timed. */
  readonly timed: readonly { readonly start: number; readonly end: number }[];
}

export const lineMagics = ["%time", "%timeit", "%who", "%whos", "%npm", "%strict"] as const;
export const cellMagics = ["%%sql", "%%time", "%%timeit"] as const;
const known: readonly string[] = [...lineMagics, ...cellMagics];

const standIns = new Map([
  ...["%pip", "%conda"].map(
    (name) => [name, "Packages come from npm: %npm install name."] as const,
  ),
  ...["%ls", "%pwd", "%cat"].map((name) => [name, `Write !${name.slice(1)}.`] as const),
  ["%sql", "Start the cell with %%sql, or write ctx.sql(…)."],
  ["%matplotlib", "Charts need no set-up: end a cell with df.plot.line({ x, y })."],
  ["%env", "The environment is process.env."],
  ["%run", 'Import the file: import { name } from "./file.ts".'],
]);

const magicLine = /^(%%?[a-z]\w*)(.*)$/is;
const timeitOptions = /^(?:\s*-[nr]\s*[1-9]\d*(?=\s|$))*/;

/** `isName` says whether a word is a variable, which makes `!word` a negation. */
export function expandMagics(source: string, isName: (word: string) => boolean): Expanded {
  const timed: { start: number; end: number }[] = [];
  if (!/^[%!]/m.test(source)) return { code: source, timed };
  const lines = source.split(/(?<=\n)/);
  let code = "";
  for (const [index, whole] of lines.entries()) {
    const line = whole.trimEnd();
    const lineBreak = whole.slice(line.length);
    const [, magic, rest] = magicLine.exec(line) ?? [];
    const isFirst = code.trim() === "";
    const isCommand = isShellLine(line, (word) => isName(word) || declares(code, word));
    const isMagic = magic !== undefined && (isFirst || known.includes(magic));
    // Inside a template or an unfinished expression, the line is TypeScript's.
    if (!(isCommand || isMagic) || !parses(code)) {
      code += whole;
      continue;
    }
    const refuse = (message: string): CompileError =>
      new CompileError("SyntaxError", [
        { message, offset: lines.slice(0, index).join("").length, length: magic.length },
      ]);
    if (isCommand) code += call("!", line.slice(1));
    else if (!known.includes(magic))
      throw refuse(
        `There is no ${magic}. ${standIns.get(magic) ?? `The magics are ${known.join(", ")}.`}`,
      );
    else if (magic.startsWith("%%") && !isFirst)
      throw refuse(`${magic} must be the first line of its cell.`);
    else if (magic === "%%timeit") {
      return {
        code: code + timeit(rest + lineBreak + lines.slice(index + 1).join(""), "\n"),
        timed,
      };
    } else if (magic === "%time" || magic === "%timeit") {
      if (rest.trim() === "")
        throw refuse(`Put the code after ${magic}, or write %${magic} for the whole cell.`);
      if (magic === "%time") timed.push({ start: code.length, end: code.length + line.length });
      code += magic === "%time" ? ";".padEnd(magic.length) + rest : timeit(rest, "");
    } else if (magic === "%%time") {
      timed.push({ start: code.length, end: Infinity });
      code += " ".repeat(magic.length) + rest;
    } else code += call(magic, rest.trim());
    code += lineBreak;
  }
  return { code, timed };
}

function isShellLine(line: string, isName: (word: string) => boolean): boolean {
  const [, word, rest] = /^! *([a-z_]\w*|[.~]*\/)(.*)$/is.exec(line) ?? [];
  if (word === undefined) return false;
  if (word.endsWith("/")) return !/^!\/.*\/\w*\.\w+\(/.test(line);
  const isKeyword = /^(true|false|null|await|typeof|new|void|function|async|this)$/.test(word);
  if (isKeyword) return false;
  // `!df -h` and `!head data.csv` are commands even beside variables of those names.
  return !isName(word) || /^ +(--?[a-z]|(?!in\b|instanceof\b)[\w"'])/i.test(rest);
}

function declares(code: string, word: string): boolean {
  return new RegExp(`(?<![\\w"])${word}\\b`).test(code.replace(/^;await __magic.*/gm, ""));
}

function parses(code: string): boolean {
  return parseErrors(parse(code)).length === 0;
}

function call(name: string, rest: string): string {
  return `;await __magic.line(${JSON.stringify(name)}, ${JSON.stringify(rest)});`;
}

/** `closer` ends a trailing comment. */
function timeit(text: string, closer: string): string {
  const [flags] = timeitOptions.exec(text) ?? [""];
  const option = (letter: string): string | undefined =>
    new RegExp(`-${letter}\\s*(\\d+)`).exec(flags)?.[1];
  const { statements } = parse(text.slice(flags.length));
  const body = text.slice(
    flags.length,
    closer ? undefined : flags.length + (statements.at(-1)?.end ?? 0),
  );
  // The last expression is returned, so that a promise is awaited and a frame is run.
  const last = statements.at(-1);
  const at =
    last && "expression" in last && parses(`(${last.getText().replace(/;$/, "")})`)
      ? last.getStart()
      : undefined;
  const returning = at === undefined ? body : `${body.slice(0, at)}return ${body.slice(at)}`;
  const work = `${/\bawait\b/.test(body) ? "async " : ""}() => {${returning}${closer}}`;
  return `;await __magic.timeit(${work}, { loops: ${option("n")}, runs: ${option("r")} });`;
}
