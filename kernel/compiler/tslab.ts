// The only file that reaches into tslab's internals, which is why its version is pinned.
import { createRequire } from "node:module";
import { dirname } from "node:path";
import type * as TS from "@tslab/typescript-for-tslab";
import type * as Converters from "tslab/dist/converter.js";
import type { MimeBundle } from "../../renderers/host.js";
import type { Output } from "../messages.js";

export type { TS };
export type Converter = Converters.Converter;

const tslabRequire = createRequire(createRequire(import.meta.url).resolve("tslab"));
const compilerPath = tslabRequire.resolve("@tslab/typescript-for-tslab");

/** tslab's build of TypeScript. */
export const ts = tslabRequire(compilerPath) as typeof TS;

/** The folder that holds a release of @types/node which that compiler can read. */
export const nodeTypeRoot: string = dirname(
  dirname(tslabRequire.resolve("@types/node/package.json")),
);

/** The line that tslab puts before a cell, to make it a module. */
export const cellPrefix: string = "export {};" + ts.sys.newLine;

export interface ConverterHooks {
  readonly options: TS.CompilerOptions;
  watchFile(path: string, onChange: TS.FileWatcherCallback): TS.FileWatcher;
  /** Whether the cell may be emitted. */
  check(program: TS.Program, cell: TS.SourceFile): boolean;
  /** Writes the cell's JavaScript and declarations. `earlier` declares the earlier cells' names. */
  emit(
    program: TS.Program,
    files: { cell: TS.SourceFile; earlier: TS.SourceFile },
    write: TS.WriteFileCallback,
    afterDeclarations: TS.CustomTransformers["afterDeclarations"],
  ): void;
}

/**
 * tslab's converter, for the working directory. It takes no settings, so it is loaded against a
 * view of the compiler in which a few members are ours. Call this once in a process.
 */
export function createConverter(hooks: ConverterHooks): Converter {
  const overrides = {
    __esModule: true,
    // Watching folders would walk all of node_modules, and trips tslab's single timer.
    sys: { ...ts.sys, watchFile: hooks.watchFile, watchDirectory: () => ({ close() {} }) },
    createWatchCompilerHost: (roots: string[], options: TS.CompilerOptions, sys: TS.System) =>
      createHost(roots, { ...options, ...hooks.options }, sys, hooks),
    getPreEmitDiagnosticsOfFiles: (program: TS.Program, [cell]: TS.SourceFile[]) =>
      hooks.check(program, cell) ? [] : [{ file: cell, start: 0, length: 0, messageText: "" }],
    // tslab's second pass, to CommonJS, would lose the source map and rule out ESM-only packages.
    transpileModule: (outputText: string) => ({ outputText }),
  };
  const cached = tslabRequire.cache[compilerPath] as NodeJS.Module;
  cached.exports = Object.create(ts, Object.getOwnPropertyDescriptors(overrides));
  try {
    return converters().createConverter();
  } finally {
    cached.exports = ts;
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
): TS.WatchCompilerHost<TS.BuilderProgram> {
  // The abstract builder keeps no graph of files, which costs more than the check of a small cell.
  const build: TS.CreateProgram<TS.BuilderProgram> = (names, settings, host, previous) => {
    host?.getModuleResolutionCache?.()?.clear(); // It would deny a package installed since.
    const builder = ts.createAbstractBuilder(names, settings, host, previous);
    builder.getProgram().getTypeChecker(); // Binds the files, whose names tslab reads next.
    builder.getAllDependencies = (cell) => [cell.fileName];
    builder.emit = (cell, write, _token, _onlyTypes, transformers) => {
      const earlier = builder.getSourceFile(roots[0]);
      if (!cell || !earlier || !write) throw new Error("tslab's converter has changed.");
      hooks.emit(builder.getProgram(), { cell, earlier }, write, transformers?.afterDeclarations);
      return { emitSkipped: false, diagnostics: [] };
    };
    return builder;
  };
  const silent = (): void => {};
  return ts.createWatchCompilerHost(roots, options, sys, build, silent, silent);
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
