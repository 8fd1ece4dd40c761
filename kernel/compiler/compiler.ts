import { join } from "node:path";
import type { Completion } from "../messages.js";
import { declarationsReached } from "./declarations.js";
import { FilePoller } from "./file-poller.js";
import { helpTargets, printHelp } from "./help.js";
import { providedTypePaths } from "./packages.js";
import { checkSyntax, CompileError, diagnose, type Problem } from "./problems.js";
import { toFunctionBody } from "./statements.js";
import { parse, withoutExports } from "./syntax.js";
import {
  type Converter,
  type ConverterHooks,
  createConverter,
  emitRegardless,
  nodeTypeRoot,
  ts,
  type TS,
} from "./tslab.js";

export interface CompiledCell {
  /** The body of an async function; see `CellApi`. */
  readonly body: string;
  /** From `body` to the cell's source, which starts on the map's second line. */
  readonly sourceMap: string;
  /** Makes the cell's names known to later cells, given those that it got as far as defining. */
  commit(reached: ReadonlySet<string>): void;
}

const moduleNotFound = 2307;

/** Checks and compiles cells for the working directory, each against the types of those before. */
export class Compiler {
  private readonly poller = new FilePoller();
  private readonly converter: Converter;
  private declarations = "";
  // tslab's results have no room for these, so the hooks leave them here.
  private problems: readonly Problem[] = [];
  private emitted = { sourceMap: "", declared: new Set<string>() };

  constructor(fusebookRoot: string) {
    this.converter = createConverter({
      options: {
        // Unlike tslab's choice, this one reads the `exports` of a package.
        moduleResolution: ts.ModuleResolutionKind.Bundler,
        allowImportingTsExtensions: true,
        paths: providedTypePaths(fusebookRoot),
        typeRoots: [nodeTypeRoot],
        lib: ["lib.es2023.d.ts"],
        types: ["node", join(import.meta.dirname, "newer-methods")],
        checkJs: false,
        disableTopLevelAwait: false,
        sourceMap: true,
      },
      watchFile: (path, onChange) => this.poller.watch(path, onChange),
      check: (program, cell) => this.check(program, cell),
      emit: (...all) => this.emit(...all),
    });
  }

  compile(code: string): CompiledCell {
    const parsed = parse(code);
    checkSyntax(parsed);
    this.poller.poll();
    const before = this.declarations;
    // The line break ends a trailing comment, which would otherwise swallow generated code.
    const { output, declOutput = "" } = this.converter.convert(
      before,
      withoutExports(parsed) + "\n",
    );
    if (output === undefined) throw this.typeCheckError();
    const { sourceMap, declared } = this.emitted;
    const commit = (reached: ReadonlySet<string>): void => {
      const unreached = new Set([...declared].filter((name) => !reached.has(name)));
      this.declarations = declarationsReached(before, declOutput, unreached);
    };
    return { body: output, sourceMap, commit };
  }

  complete(code: string, cursor: number): Completion {
    const { start, end, candidates } = this.converter.complete(this.declarations, code, cursor);
    // tslab also offers names that merely contain the word, which spoils a common prefix.
    const typed = code.slice(start, cursor).toLowerCase();
    const prefixed = candidates.filter((name) => name.toLowerCase().startsWith(typed));
    return { start, end, matches: prefixed.length > 0 ? prefixed : candidates };
  }

  inspect(code: string, cursor: number): string | undefined {
    for (const offset of helpTargets(code, cursor)) {
      const info = this.converter.inspect(this.declarations, code, offset);
      if (info?.displayParts?.length && info.kind !== "") return printHelp(info);
    }
    return undefined;
  }

  private emit(...[program, files, write, afterDeclarations]: Parameters<ConverterHooks["emit"]>) {
    const emitted = (this.emitted = { sourceMap: "", declared: new Set<string>() });
    const after = [toFunctionBody(program.getTypeChecker(), files.earlier, emitted.declared)];
    const collect: TS.WriteFileCallback = (name, text, ...rest) => {
      if (name.endsWith(".map")) emitted.sourceMap = text;
      else write(name, text, ...rest);
    };
    emitRegardless(program, files.cell, collect, { after, afterDeclarations });
  }

  private check(program: TS.Program, cell: TS.SourceFile): boolean {
    this.problems = diagnose(program, cell);
    return this.problems.length === 0;
  }

  private typeCheckError(): CompileError {
    const error = new CompileError("TypeCheckError", this.problems);
    // The compiler remembers a failed lookup, even after an install, until it sees other imports.
    if (error.problems.some(({ code }) => code === moduleNotFound)) {
      this.converter.convert(this.declarations, 'import "node:path";');
    }
    return error;
  }
}
