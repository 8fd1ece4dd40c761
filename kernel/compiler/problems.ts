import { relative } from "node:path";
import { pythonAdvice } from "./mistakes/python.js";
import { cellPrefix, parseErrors, ts, type TS } from "./tslab.js";

const forgottenAwait = 2773;

export interface Problem {
  readonly message: string;
  /** TypeScript's number for this kind of problem. */
  readonly code?: number;
  /** One of the user's modules; undefined for the cell itself. */
  readonly file?: { readonly label: string; readonly source: string };
  readonly offset: number;
  readonly length: number;
  readonly isWarning?: boolean;
}

/** A cell that does not compile, and so did not run. */
export class CompileError extends Error {
  constructor(
    override readonly name: "SyntaxError" | "TypeCheckError",
    readonly problems: readonly Problem[],
  ) {
    super(problems[0].message);
  }
}

/** Throws for the first syntax error; those that follow it are mostly its echoes. */
export function checkSyntax(cell: TS.SourceFile): void {
  const [error] = parseErrors(cell);
  if (error) {
    const problem = toProblem(error);
    const message = [problem.message, pythonAdvice(cell.text, problem.offset)].join("\n").trimEnd();
    throw new CompileError("SyntaxError", [{ ...problem, message }]);
  }
  const exported = cell.statements.find(isModuleExport);
  if (exported) {
    const message = "A cell has no exports: later cells see all of its names. Remove this export.";
    const place = { offset: exported.getStart(), length: "export".length };
    throw new CompileError("SyntaxError", [{ message, ...place }]);
  }
}

function isModuleExport(statement: TS.Statement): boolean {
  if (ts.isExportDeclaration(statement) || ts.isExportAssignment(statement)) return true;
  const modifiers = ts.canHaveModifiers(statement) ? ts.getModifiers(statement) : undefined;
  return modifiers?.some(({ kind }) => kind === ts.SyntaxKind.DefaultKeyword) ?? false;
}

/** The type errors of a cell and, if it imports any, of the user's own TypeScript modules. */
export function diagnose(program: TS.Program, cell: TS.SourceFile): Problem[] {
  const errorsIn = (file: TS.SourceFile): Problem[] =>
    [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map(
      toProblem,
    );
  const problems = errorsIn(cell).map((one) => ({
    ...one,
    offset: one.offset - cellPrefix.length,
  }));
  const { importedFiles } = ts.preProcessFile(cell.text);
  if (!importedFiles.some(({ fileName }) => fileName.startsWith("."))) return problems;

  const isOwnModule = (file: TS.SourceFile): boolean =>
    file !== cell &&
    /\.m?ts$/.test(file.fileName) &&
    !file.isDeclarationFile &&
    !program.isSourceFileFromExternalLibrary(file);
  for (const module of program.getSourceFiles().filter(isOwnModule)) {
    const label = relative(program.getCurrentDirectory(), module.fileName);
    const file = { label, source: module.text };
    problems.push(...errorsIn(module).map((problem) => ({ ...problem, file })));
  }
  return problems;
}

function toProblem(diagnostic: TS.Diagnostic): Problem {
  const { messageText, code, start = 0, length = 0, relatedInformation } = diagnostic;
  const lacksAwait = relatedInformation?.some((related) => related.code === forgottenAwait);
  const advice = lacksAwait ? "\nThis is a promise: put await before it." : "";
  const text = ts
    .flattenDiagnosticMessageText(messageText, "\n")
    // The compiler names `f` by its file in the installation.
    .replace(/typeof import\("[^"]*\/engine\/api\/functions\/index"[^)]*\)/g, "functions");
  return { message: text + advice, code, offset: start, length };
}
