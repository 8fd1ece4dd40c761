import type { Completion } from "../messages.js";
import { declarationsReached } from "./declarations.js";
import { FilePoller } from "./file-poller.js";
import { helpAt } from "./help.js";
import { Mistakes } from "./mistakes/index.js";
import { cellOptions } from "./options.js";
import { checkSyntax, CompileError, diagnose, type Problem } from "./problems.js";
import { resolveEarlyUses } from "./redeclared.js";
import { toFunctionBody } from "./statements.js";
import { type OpenString, openStringAt } from "./strings.js";
import { parse, withoutExports } from "./syntax.js";
import {
  type CellConverter,
  type CellProgram,
  type ConverterHooks,
  createConverter,
  emitRegardless,
  saveCompilerCode,
  type TS,
} from "./tslab.js";
import { isOwnName, type RowLookup, TypedRows, weigh } from "./typed-rows.js";
import { disposeAtCellEnd } from "./using.js";

export interface CompiledCell {
  /** The body of an async function; see `CellApi`. */
  readonly body: string;
  /** From `body` to the cell's source, which starts on the map's second line. */
  readonly sourceMap: string;
  /** What is probably a mistake, but does not keep the cell from running. */
  readonly warnings: readonly Problem[];
  /** Makes the cell's names known to later cells, given those that it got as far as defining. */
  commit(reached: ReadonlySet<string>): void;
}

const moduleNotFound = 2307;

/** Checks and compiles cells for the working directory, each against the types of those before. */
export class Compiler {
  /** Whether cells are checked as by TypeScript's `strict`. */
  isStrict = /^(1|true|on)$/i.test(process.env.FUSEBOOK_STRICT ?? "");
  private readonly poller = new FilePoller();
  private readonly converter: CellConverter;
  private readonly mistakes: Mistakes;
  private readonly rows: TypedRows;
  private declarations = "";
  // tslab's results have no room for these, so the hooks leave them here.
  private problems: readonly Problem[] = [];
  private weights: ReturnType<typeof weigh>[] = [];
  private earlyUses: ReadonlySet<TS.Node> = new Set();
  private emitted = { sourceMap: "", declared: new Set<string>() };

  constructor(fusebookRoot: string, rowOf: RowLookup) {
    this.rows = new TypedRows(rowOf);
    const options = cellOptions(fusebookRoot);
    this.mistakes = new Mistakes(fusebookRoot);
    this.converter = createConverter({
      options: () => ({ ...options, strict: this.isStrict }),
      watchFile: (path, onChange) => this.poller.watch(path, onChange),
      prepare: (cell) => (this.earlyUses = resolveEarlyUses(cell)),
      check: (cell) => this.check(cell),
      emit: (...all) => this.emit(...all),
    });
  }

  compile(code: string): CompiledCell {
    const parsed = parse(code);
    checkSyntax(parsed);
    this.poller.poll();
    const before = this.rows.refine(this.declarations, code);
    const { output, declOutput = "" } = this.convert(before, withoutExports(parsed));
    if (output === undefined) throw this.typeCheckError();
    saveCompilerCode();
    const { sourceMap, declared } = this.emitted;
    const remember = this.mistakes.takeFindings();
    const commit = (reached: ReadonlySet<string>): void => {
      remember(reached);
      const unreached = new Set([...declared].filter((name) => !reached.has(name)));
      this.declarations = declarationsReached(before, this.rows.strip(declOutput), unreached);
    };
    return { body: output, sourceMap, warnings: this.problems, commit };
  }

  complete(code: string, cursor: number): Completion {
    const {
      start,
      end,
      candidates: all,
    } = this.converter.complete(this.declarationsFor(code), code, cursor);
    // A column such as `Type 1` cannot follow a dot.
    const isMember = code[start - 1] === ".";
    const candidates = all.filter(
      (name) => !isOwnName(name) && (!isMember || /^[\p{ID_Continue}$#]+$/u.test(name)),
    );
    // tslab also offers names that merely contain the word, which spoils a common prefix.
    const typed = code.slice(start, cursor).toLowerCase();
    const prefixed = candidates.filter((name) => name.toLowerCase().startsWith(typed));
    return { start, end, matches: prefixed.length > 0 ? prefixed : candidates };
  }

  openString(code: string, cursor: number): OpenString | undefined {
    if (!/["'`]/.test(code.slice(0, cursor))) return undefined;
    return openStringAt(
      this.mistakes.kindsIn(this.converter.open(this.declarationsFor(code), code)),
      cursor,
    );
  }

  inspect(code: string, cursor: number): string | undefined {
    const help = helpAt(this.converter.open(this.declarationsFor(code), code), cursor);
    return help && this.rows.spellOut(help);
  }

  private declarationsFor(code: string): string {
    return this.rows.define(this.rows.refine(this.declarations, code));
  }

  /** Checks with typed rows, and if that fails, without them, to learn whether they were the cause. */
  private convert(declarations: string, code: string): ReturnType<CellConverter["convert"]> {
    // The line break ends a trailing comment, which would otherwise swallow generated code.
    const attempt = (isLoose: boolean): ReturnType<CellConverter["convert"]> =>
      this.converter.convert(this.rows.define(declarations, isLoose), code + "\n");
    const typed = attempt(false);
    if (typed.output !== undefined || !this.rows.hasRows(declarations)) return typed;
    const { problems, weights } = this;
    const loose = attempt(true);
    if (loose.output === undefined) return loose;
    if (this.isStrict || weights.includes("wrong")) {
      this.problems = problems;
      return typed;
    }
    if (weights.includes("reshaping")) this.rows.open(declarations);
    else
      this.problems = problems.map((problem) => ({
        ...problem,
        message: this.rows.spellOut(problem.message),
        isWarning: true,
      }));
    return loose;
  }

  private emit(...[cell, write, afterDeclarations]: Parameters<ConverterHooks["emit"]>) {
    const emitted = (this.emitted = { sourceMap: "", declared: new Set<string>() });
    const after = [toFunctionBody(cell, this.earlyUses, emitted.declared)];
    const collect: TS.WriteFileCallback = (name, text, ...rest) => {
      if (name.endsWith(".map")) emitted.sourceMap = text;
      else write(name, text, ...rest);
    };
    const transformers = { before: [disposeAtCellEnd], after, afterDeclarations };
    emitRegardless(cell.program, cell.cell, collect, transformers);
  }

  private check(cell: CellProgram): boolean {
    this.problems = this.mistakes.review(cell, diagnose(cell.program, cell.cell));
    this.weights = this.problems.map((problem) =>
      problem.isWarning ? "doubtful" : weigh(cell, problem),
    );
    return this.problems.every(({ isWarning }) => isWarning);
  }

  private typeCheckError(): CompileError {
    const error = new CompileError(
      "TypeCheckError",
      this.problems
        .filter(({ isWarning }) => !isWarning)
        .map((problem) => ({ ...problem, message: this.rows.spellOut(problem.message) })),
    );
    // The compiler remembers a failed lookup, even after an install, until it sees other imports.
    if (error.problems.some(({ code }) => code === moduleNotFound)) {
      this.converter.convert(this.declarationsFor(""), 'import "node:path";');
    }
    return error;
  }
}
