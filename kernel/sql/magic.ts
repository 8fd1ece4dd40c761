// The first line of a `%%sql` cell.
import { CompileError } from "../compiler/problems.js";
import { isVariableName } from "../compiler/syntax.js";
import type { Completeness } from "../messages.js";

export interface SqlCell {
  /** The variable that takes the result. */
  readonly name?: string;
  /** The cell with its first line blank, so that an error's line is the cell's. */
  readonly script: string;
}

const magicLine = /^(\s*)(%%?\w+)[ \t]*(.*?)[ \t]*$/m;

export function isSqlCell(code: string): boolean {
  return /^\s*%%sql\b/.test(code);
}

/** Undefined for a cell of TypeScript. Throws for another magic, or a first line that is wrong. */
export function parseSqlCell(code: string): SqlCell | undefined {
  const match = magicLine.exec(code);
  if (match?.index !== 0) return undefined;
  const [line, margin, magic, name] = match;
  const refuse = (message: string, text: string): CompileError =>
    new CompileError("SyntaxError", [
      { message, offset: line.lastIndexOf(text), length: text.length },
    ]);
  if (magic !== "%%sql") throw refuse(`There is no ${magic}. The only magic is %%sql.`, magic);
  if (name === "ctx") throw refuse("The result would replace ctx. Choose another name.", name);
  if (name !== "" && !isVariableName(name)) {
    throw refuse("Only a variable's name can follow %%sql. Start the SQL on the next line.", name);
  }
  const script = margin + code.slice(line.length);
  if (script.trim() === "") throw refuse("Write the SQL on the lines below %%sql.", magic);
  return { name: name || undefined, script };
}

/** In a console, a semicolon or a blank line ends the SQL. */
export function sqlCompleteness(code: string): Completeness {
  return /(;|\n)[ \t]*$/.test(code) ? { status: "complete" } : { status: "incomplete", indent: "" };
}
