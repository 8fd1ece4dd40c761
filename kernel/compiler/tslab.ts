// The only file that reaches into the internals of tslab and of TypeScript, which is why their
// versions are pinned.
import Module, { createRequire } from "node:module";
import { dirname } from "node:path";
import type * as Converters from "tslab/dist/converter.js";
import type * as TS from "typescript";
import type { MimeBundle } from "../../renderers/host.js";
import type { Output } from "../messages.js";
import { requireCached } from "./code-cache.js";

export type { TS };
export type Converter = Converters.Converter;

/** What the compiler exports but leaves out of its types. */
interface Internals {
  readonly nullTransformationContext: TS.TransformationContext;
  readonly Completions: { getCompletionsAtPosition(...all: unknown[]): unknown };
  readonly SymbolDisplay: {
    getSymbolDisplayPartsDocumentationAndSymbolKind(
      ...all: [TS.TypeChecker, TS.Symbol, TS.SourceFile, TS.Node, TS.Node]
    ): Pick<TS.QuickInfo, "displayParts" | "documentation" | "tags">;
  };
  getTouchingPropertyName(file: TS.SourceFile, position: number): TS.Node;
  isAssignmentTarget(node: TS.Node): boolean;
}

const require = createRequire(import.meta.url);
const tslabRequire = createRequire(require.resolve("tslab"));

const compiler = requireCached(require.resolve("typescript"));
export const ts = compiler.exports as typeof TS & Internals;
export const saveCompilerCode: () => void = compiler.save;

/** The folder that holds @types/node. */
export const nodeTypeRoot: string = dirname(dirname(require.resolve("@types/node/package.json")));

/** The line that tslab puts before a cell, to make it a module. */
export const cellPrefix: string = "export {};" + ts.sys.newLine;

/** A cell in its program. `earlier` declares the earlier cells' names. */
export interface CellProgram {
  readonly program: TS.Program;
  readonly checker: TS.TypeChecker;
  readonly cell: TS.SourceFile;
  readonly earlier: TS.SourceFile;
}

export interface ConverterHooks {
  /** Asked again for each cell. */
  options(): TS.CompilerOptions;
  watchFile(path: string, onChange: TS.FileWatcherCallback): TS.FileWatcher;
  /** Called before the checker is asked anything about a cell. */
  prepare(cell: CellProgram): void;
  /** Whether the cell may be emitted. */
  check(cell: CellProgram): boolean;
  /** Writes the cell's JavaScript and declarations. */
  emit(
    cell: CellProgram,
    write: TS.WriteFileCallback,
    afterDeclarations: TS.CustomTransformers["afterDeclarations"],
  ): void;
}

export interface CellConverter extends Pick<Converter, "convert" | "complete"> {
  /** The cell, bound and ready for questions, without a check. */
  open(declarations: string, code: string): CellProgram;
}

/**
 * tslab's converter, for the working directory. It takes no settings, and asks for a fork of
 * TypeScript 5.0. It is given a view of the current compiler instead, in which the fork's additions
 * and a few other members are ours. Call this once in a process.
 */
export function createConverter(hooks: ConverterHooks): CellConverter {
  let program: TS.Program;
  const opened = (cell: TS.SourceFile): CellProgram => {
    const all = { program, checker: program.getTypeChecker(), cell, earlier: parentOf(cell) };
    hooks.prepare(all);
    return all;
  };
  const overrides = {
    __esModule: true,
    // Watching folders would walk all of node_modules, and trips tslab's single timer.
    sys: { ...ts.sys, watchFile: hooks.watchFile, watchDirectory: () => ({ close() {} }) },
    createWatchCompilerHost: (roots: string[], options: TS.CompilerOptions, sys: TS.System) =>
      createHost(roots, options, sys, hooks, (made) => (program = made)),
    // tslab's second pass, to CommonJS, would lose the source map and rule out ESM-only packages.
    transpileModule: (outputText: string) => ({ outputText }),
    getDefaultTypeRoots: () => [],
    getNullTransformationContext: () => ts.nullTransformationContext,
    getPreEmitDiagnosticsOfFiles: (_program: TS.Program, [cell]: TS.SourceFile[]) =>
      hooks.check(opened(cell)) ? [] : [{ file: cell, start: 0, length: 0, messageText: "" }],
    getQuickInfoAtPosition: opened,
    Completions: {
      getCompletionsAtPositionForTslab: (_host: object, ...rest: unknown[]) => {
        opened(rest[2] as TS.SourceFile);
        const host = {
          ...ts.sys,
          getCompilationSettings: () => program.getCompilerOptions(),
          useCaseSensitiveFileNames: () => true,
        };
        return ts.Completions.getCompletionsAtPosition(host, ...rest);
      },
    },
  };
  const fork = new Module(tslabRequire.resolve("@tslab/typescript-for-tslab"));
  const exports: unknown = Object.create(ts, Object.getOwnPropertyDescriptors(overrides));
  tslabRequire.cache[fork.id] = Object.assign(fork, { exports, loaded: true });
  const { convert, complete, inspect } = converters().createConverter();
  const open = (declarations: string, code: string): CellProgram =>
    inspect(declarations, code, 0) as unknown as CellProgram;
  return { convert, complete, open };
}

/** tslab nests a cell in the file of earlier declarations, so that names are looked up there next. */
function parentOf(cell: TS.SourceFile): TS.SourceFile {
  return cell.parent as TS.SourceFile;
}

/** The names that a cell, or the file of earlier declarations, declares at its top level. */
export function localsOf(file: TS.SourceFile): ReadonlyMap<string, TS.Symbol> {
  const { locals } = file as TS.SourceFile & { locals: Map<TS.__String, TS.Symbol> };
  return new Map(
    [...locals].map(([name, symbol]) => [ts.unescapeLeadingUnderscores(name), symbol]),
  );
}

/** Makes a name mean what it did before this cell. The checker keeps the first meaning it finds. */
export function resolveAsEarlier({ checker, cell }: CellProgram, name: TS.Identifier): void {
  const { locals } = cell as TS.SourceFile & { locals: Map<TS.__String, TS.Symbol> };
  Object.assign(cell, { locals: new Map([...locals].filter(([key]) => key !== name.escapedText)) });
  try {
    checker.getTypeAtLocation(name);
  } finally {
    Object.assign(cell, { locals });
  }
}

function converters(): typeof Converters {
  return tslabRequire("./converter.js") as typeof Converters;
}

function createHost(
  roots: string[],
  options: TS.CompilerOptions,
  sys: TS.System,
  hooks: ConverterHooks,
  onProgram: (program: TS.Program) => void,
): TS.WatchCompilerHost<TS.BuilderProgram> {
  // tslab reads a cell twice, and each time says that the earlier declarations have changed too.
  const parsed = new Map<string, string | undefined>();
  const watchFile: TS.System["watchFile"] = (path, onChange, ...rest) => {
    const ifChanged: TS.FileWatcherCallback = (...event) => {
      const text = sys.readFile(path);
      if (parsed.get(path) !== text) onChange(...event);
      parsed.set(path, text);
    };
    const isEarlier = roots.includes(path) && path.endsWith(".d.ts");
    return sys.watchFile!(path, isEarlier ? ifChanged : onChange, ...rest);
  };
  // The abstract builder keeps no graph of files, which costs more than the check of a small cell.
  const build: TS.CreateProgram<TS.BuilderProgram> = (names, settings, host, previous) => {
    // The cache would deny a package installed since. Filling it again is slow, so it takes an import.
    if (roots.some((root) => !root.endsWith(".d.ts") && sys.readFile(root)?.includes("import"))) {
      host?.getModuleResolutionCache?.()?.clear();
    }
    if (host && !previous) skipComments(host);
    const current = { ...settings, ...hooks.options() };
    const builder = ts.createAbstractBuilder(names, current, host, previous);
    const program = builder.getProgram();
    const checker = program.getTypeChecker(); // Binds the files, whose names tslab reads next.
    onProgram(program);
    builder.getAllDependencies = (cell) => [cell.fileName];
    builder.emit = (cell, write, _token, _onlyTypes, transformers) => {
      parsed.clear(); // tslab goes on to change the tree of the earlier declarations.
      if (!cell?.parent || !write) throw new Error("tslab's converter has changed.");
      hooks.emit(
        { program, checker, cell, earlier: parentOf(cell) },
        write,
        transformers?.afterDeclarations,
      );
      return { emitSkipped: false, diagnostics: [] };
    };
    return builder;
  };
  const silent = (): void => {};
  return ts.createWatchCompilerHost(
    roots,
    { ...options, ...hooks.options() },
    Object.assign(Object.create(sys), { watchFile }),
    build,
    silent,
    silent,
  );
}

/** Whether a file is parsed without its documentation; see comments.ts. */
export function skipsComments(path: string): boolean {
  return /\/node_modules\/(typescript\/lib|@types\/node|undici-types|apache-arrow)\//.test(path);
}

function skipComments(host: TS.CompilerHost): void {
  const { getSourceFile } = host;
  host.getSourceFile = (path, options, ...rest) => {
    const isSkipped = typeof options === "object" && skipsComments(path);
    const jsDocParsingMode = ts.JSDocParsingMode.ParseNone;
    return getSourceFile(path, isSkipped ? { ...options, jsDocParsingMode } : options, ...rest);
  };
}

/** The syntax errors of a file that is in no program. */
export function parseErrors(file: TS.SourceFile): readonly TS.DiagnosticWithLocation[] {
  return (file as TS.SourceFile & { parseDiagnostics: TS.DiagnosticWithLocation[] })
    .parseDiagnostics;
}

/** Emits even where a variable's type has no name that the cell could write; it becomes `any`. */
export function emitRegardless(
  program: TS.Program,
  file: TS.SourceFile,
  write: TS.WriteFileCallback,
  transformers: TS.CustomTransformers,
): void {
  const emit: (...all: [...Parameters<TS.Program["emit"]>, force: boolean]) => void = program.emit;
  emit(file, write, undefined, undefined, transformers, true);
}

/** The indent for the next line of unfinished code. Valid after `createConverter`. */
export function indentAfter(code: string): string {
  return converters().isCompleteCode(code).indent ?? "";
}

/** The module `tslab` as cells import it, with its `display` functions sent to `emit`. */
export function tslabModule(emit: (output: Output) => void): object {
  interface DisplayData {
    data: MimeBundle;
    transient: { display_id?: string };
  }
  const jupyter = tslabRequire("./jupyter.js") as {
    lastWriteDisplayData(content: DisplayData, update?: boolean): void;
  };
  jupyter.lastWriteDisplayData = ({ data, transient: { display_id: id } }, update) =>
    emit(update && id ? { kind: "update", data, id } : { kind: "display", data, id });
  return tslabRequire("./public.js") as object;
}
