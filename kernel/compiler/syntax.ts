import type { Completeness } from "../messages.js";
import { indentAfter, parseErrors, ts, type TS } from "./tslab.js";

const unterminatedString = 1002;

export function parse(code: string): TS.SourceFile {
  // As a module, where `await` is a keyword.
  const setExternalModuleIndicator = (file: TS.SourceFile): void => {
    Object.assign(file, { externalModuleIndicator: true });
  };
  const options = { languageVersion: ts.ScriptTarget.Latest, setExternalModuleIndicator };
  return ts.createSourceFile("cell.ts", code, options, true);
}

/** The name in a cell such as `df.sort?`, which asks for help. */
export function helpTopic(code: string): string | undefined {
  return /^\s*([\p{ID_Continue}$.]+)\?\s*$/u.exec(code)?.[1];
}

/** As in Node's console, a cell that can be read as an object is one, and not a block. */
export function preferringObject(code: string): string {
  if (!/^\s*\{[^]*\}\s*$/.test(code)) return code;
  const wrapped = `(${code.trimEnd()})`;
  return parseErrors(parse(wrapped)).length === 0 ? wrapped : code;
}

/** Whether `let` could declare `text`. */
export function isVariableName(text: string): boolean {
  const isWord = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(text);
  return isWord && parseErrors(parse(`let ${text};`)).length === 0;
}

/** Whether a console should run `code` now or ask for another line. */
export function completeness(code: string): Completeness {
  const [first] = parseErrors(parse(preferringObject(code)));
  if (!first || helpTopic(code)) return { status: "complete" };
  const ranOut = first.start >= code.trimEnd().length && first.code !== unterminatedString;
  const givenUp = /\n\s*\n\s*$/.test(code);
  return ranOut && !givenUp
    ? { status: "incomplete", indent: indentAfter(code) }
    : { status: "invalid" };
}

/** The variables that a declaration's name or pattern binds. */
export function boundNames(name: TS.BindingName): string[] {
  if (ts.isIdentifier(name)) return [name.text];
  const elements: readonly TS.ArrayBindingElement[] = name.elements;
  return elements.flatMap((element) =>
    ts.isBindingElement(element) ? boundNames(element.name) : [],
  );
}

/** The cell with spaces for each `export` before a declaration: every name is shared anyway. */
export function withoutExports(cell: TS.SourceFile): string {
  let code = cell.text;
  for (const statement of cell.statements) {
    for (const modifier of (ts.canHaveModifiers(statement) && ts.getModifiers(statement)) || []) {
      if (modifier.kind !== ts.SyntaxKind.ExportKeyword) continue;
      const blank = " ".repeat(modifier.getWidth());
      code = code.slice(0, modifier.getStart()) + blank + code.slice(modifier.end);
    }
  }
  return code;
}

/** Every node under `root`, parents first. */
export function descendants(root: TS.Node): TS.Node[] {
  const all: TS.Node[] = [];
  const visit = (node: TS.Node): void => {
    all.push(node);
    node.forEachChild(visit);
  };
  root.forEachChild(visit);
  return all;
}

/** What is left without the parentheses around it. */
export function unwrapped(node: TS.Expression): TS.Expression {
  return ts.isParenthesizedExpression(node) ? unwrapped(node.expression) : node;
}
