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

const magicLine = /^(\s*)(%%sql)[ \t]*(.*?)[ \t]*$/m;

export function isSqlCell(code: string): boolean {
  return /^\s*%%sql\b/.test(code);
}

/** Throws for a first line that is wrong. */
export function parseSqlCell(code: string): SqlCell {
  const [line, margin, magic, name] = magicLine.exec(code) ?? ["", "", "", ""];
  const refuse = (message: string, text: string): CompileError =>
    new CompileError("SyntaxError", [
      { message, offset: line.lastIndexOf(text), length: text.length },
    ]);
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
