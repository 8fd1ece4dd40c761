import { join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { runInThisContext } from "node:vm";
import { setHostLookup } from "../../renderers/host.js";
import { apiName, type CellApi } from "../compiler/cell-api.js";
import { type CompiledCell, Compiler } from "../compiler/compiler.js";
import { fusebookRootFor } from "../compiler/packages.js";
import { CompileError } from "../compiler/problems.js";
import { completeness, helpTopic, preferringObject } from "../compiler/syntax.js";
import { tslabModule } from "../compiler/tslab.js";
import { cellMagics, type Expanded, expandMagics, lineMagics } from "../magics/expand.js";
import { runLineMagic } from "../magics/line-magics.js";
import { Stopwatch, timeit } from "../magics/timing.js";
import {
  type CellError,
  type Completeness,
  type Completion,
  type Execution,
  type Outcome,
  plainError,
} from "../messages.js";
import { isSqlCell, parseSqlCell, sqlCompleteness } from "../sql/magic.js";
import { SqlCells } from "../sql/sql-cells.js";
import { breakInSignal, shielded, whileLoading } from "./break-in.js";
import { captureOutput } from "./capture.js";
import { CellRun, type Client, owningRun } from "./cell-run.js";
import { framesIn, rowTypeOf, schemaFor } from "./frames.js";
import { Modules } from "./modules.js";
import { defineGlobals, ResultHistory } from "./results.js";
import { placeAt, type Source, Sources } from "./sources.js";
import { completeString } from "./string-completion.js";
import { describeCompileError, describeWarning, Tracebacks } from "./traceback.js";
import { hideRuntimeState, renderValue } from "./values.js";
import { type CellVariables, Variables } from "./variables.js";
import { Views } from "./views.js";

/** A cell of either language that is ready to run. */
interface Runnable extends Pick<CompiledCell, "commit" | "warnings"> {
  readonly cell: Source;
  readonly timed: Expanded["timed"];
  /** An error from SQL knows its own line, and shows it. */
  readonly isSql: boolean;
  bind(api: CellApi): () => Promise<unknown>;
}

/** What runs under Stop: a cell, or a live output's answer. */
interface Job {
  work(): Promise<Outcome>;
  describe(error: unknown): CellError;
  /** Called at the end, however it comes. */
  conclude?(): void;
}

/** How long a stopped cell's `catch` and `finally` blocks may go on. */
const cleanUpMs = 150;

/** The state that cells share. It takes over the process's output, so there is one a process. */
export class Interpreter {
  private readonly folder = process.cwd();
  private readonly fusebookRoot = fusebookRootFor(this.folder);
  private readonly compiler = new Compiler(this.fusebookRoot, (name) =>
    rowTypeOf(this.scope[name]),
  );
  private readonly sources = new Sources();
  private readonly tracebacks = new Tracebacks(this.sources, this.fusebookRoot);
  private readonly modules = new Modules(
    this.fusebookRoot,
    () => tslabModule((output) => this.currentRun()?.emit(output)),
    (path, source, map) => this.sources.add(path, { label: relative(".", path), source }, map),
  );
  private readonly variables = new Variables();
  private readonly scope = this.variables.scope;
  private readonly sql = new SqlCells(this.scope);
  private readonly history = new ResultHistory();
  private readonly views = new Views(
    (value) =>
      [...framesIn(this.scope)].find(([, frame]) => frame === value)?.[0] ??
      this.history.nameOf(value),
  );
  private latestRun: CellRun | undefined;
  private stopRunning: ((stopped: () => void) => void) | undefined;
  private scripts = 0;

  constructor() {
    Error.stackTraceLimit = 100; // The engine's frames would use up the default ten.
    this.tracebacks.shortenStacks();
    hideRuntimeState();
    this.defineGlobals();
    setHostLookup(() => this.currentRun());
    captureOutput((output) => this.currentRun()?.emit(output));
    process.on("uncaughtException", (error) => this.reportUncaught(error));
    process.on("unhandledRejection", (error) => this.reportUncaught(error));
  }

  execute({ code, label, isSilent, count, frontEnd }: Execution, client: Client): void {
    const topic = helpTopic(code);
    const help = topic && this.inspect(topic, topic.length);
    if (help) return client.reply({ status: "ok", help });
    if (count !== undefined) this.history.addInput(count, code);
    let cell: Source = { label, source: topic ?? preferringObject(code) };
    try {
      const run = new CellRun(client, frontEnd, this.views);
      const expanded = isSqlCell(code) ? undefined : this.expand(cell.source);
      if (expanded) cell = { label, source: expanded.code, written: cell.source };
      const runnable = expanded ? this.prepareCode(cell, expanded.timed) : this.prepareSql(cell);
      this.start(run, this.jobFor(runnable, run, count));
      if (!isSilent) this.latestRun = run;
    } catch (error) {
      const described =
        error instanceof CompileError
          ? describeCompileError(error, cell)
          : this.tracebacks.describe(error);
      client.reply({ status: "error", error: described });
    }
  }

  /** Reads the types that nearly every first cell needs, and defines nothing. */
  warmUp(): void {
    try {
      this.compiler.compile('import { SessionContext } from "fusebook"; new SessionContext();');
    } catch {
      // The user's own import will meet the same fault, and can show it.
    }
  }

  askView(id: string, request: unknown, client: Client): void {
    const view = this.views.find(id);
    if (!view) {
      const error = plainError("ViewGone", "This output is no longer live. Run its cell again.");
      return client.reply({ status: "error", error });
    }
    const run = new CellRun(client, "live", this.views.madeBy(id));
    const work = async (): Promise<Outcome> => {
      const answer = await view(request as never).finally(() => run.settle());
      return { status: "ok", value: { "application/json": answer } };
    };
    this.start(run, { work, describe: (error) => this.tracebacks.describe(error) });
  }

  /** Stops the running cell, if there is one, and calls `stopped` when it has ended. */
  interrupt(stopped: () => void): void {
    if (this.stopRunning) this.stopRunning(stopped);
    else stopped();
  }

  complete(code: string, cursor: number): Completion {
    const none = { start: cursor, end: cursor, matches: [] };
    const complete = (): Completion => {
      if (isSqlCell(code)) return this.sql.complete(code, cursor);
      const magic = /^%%?\w*$/.exec(code.slice(0, cursor).split("\n").at(-1) ?? "")?.[0];
      if (magic) {
        const matches = [...lineMagics, ...cellMagics].filter((name) => name.startsWith(magic));
        return { start: cursor - magic.length, end: cursor, matches };
      }
      const plain = withoutTimers(code);
      const open = this.compiler.openString(plain, cursor);
      return open
        ? completeString(open, code, cursor, this.scope)
        : this.compiler.complete(plain, cursor);
    };
    return bestEffort(complete) ?? none;
  }

  inspect(code: string, cursor: number): string | undefined {
    if (isSqlCell(code)) return undefined;
    const help = bestEffort(() => this.compiler.inspect(withoutTimers(code), cursor));
    const schema = help && schemaFor(help, this.scope);
    return schema ? `${help}\n\n${schema}` : help;
  }

  isComplete(code: string): Completeness {
    // In a console, a cell magic takes lines until a blank one.
    if (isSqlCell(code)) return sqlCompleteness(code);
    if (code.startsWith("%%") && !/\n[ \t]*$/.test(code))
      return { status: "incomplete", indent: "" };
    return completeness(bestEffort(() => this.expand(code).code) ?? code);
  }

  private expand(code: string): Expanded {
    return expandMagics(code, (word) => word in this.scope);
  }

  private defineGlobals(): void {
    const running = (): CellRun => {
      const run = this.currentRun();
      if (!run) throw new Error("No cell is running.");
      return run;
    };
    const { scope, compiler: checking } = this;
    const globals: Pick<typeof globalThis, "input" | "__magic"> = {
      input: (prompt = "", { password = false } = {}) =>
        running().input({ prompt: String(prompt), password }),
      __magic: {
        line: (name, rest) =>
          runLineMagic(name, rest, { scope, checking, signal: running().signal }),
        timeit: (work, options) => timeit(work, options, running().signal),
      },
    };
    defineGlobals(globals);
  }

  private currentRun(): CellRun | undefined {
    return owningRun.getStore() ?? this.latestRun;
  }

  private reportUncaught(error: unknown): void {
    const run = this.currentRun();
    if (error === breakInSignal || run?.claim(error)) return;
    run?.emit({ kind: "uncaught", error: this.tracebacks.describe(error) });
  }

  private prepareSql(cell: Source): Runnable {
    const { declarations, run } = this.sql.prepare(parseSqlCell(cell.source));
    const { commit } = this.compiler.compile(declarations);
    return { cell, timed: [], isSql: true, commit, warnings: [], bind: (api) => () => run(api) };
  }

  private prepareCode(cell: Source, timed: Expanded["timed"]): Runnable {
    const compiled = this.compiler.compile(cell.source);
    const bind = (api: CellApi): (() => Promise<unknown>) => this.load(cell, compiled, api);
    return { ...compiled, cell, timed, isSql: false, bind };
  }

  private jobFor(runnable: Runnable, run: CellRun, count: number | undefined): Job {
    const { cell } = runnable;
    const stopwatch = new Stopwatch(runnable.timed);
    const variables = this.variables.forCell();
    let reachedOffset = 0;
    const at = (offset: number): void => stopwatch.at((reachedOffset = offset));
    const body = runnable.bind(this.apiFor(cell, at, variables, run));
    for (const warning of runnable.warnings) {
      run.emit({ kind: "stream", name: "stderr", text: describeWarning(warning, cell) });
    }
    this.modules.forgetEdited();
    const work = async (): Promise<Outcome> => {
      try {
        // What the cell began to show comes before its value, or its error.
        const result = await body().finally(() => run.settle());
        const value = result === undefined ? undefined : await renderValue(result);
        await run.settle();
        stopwatch.stop();
        if (value && count !== undefined) this.history.addResult(count, result);
        return { status: "ok", value };
      } finally {
        await run.resources.dispose();
      }
    };
    const describe = (error: unknown): CellError =>
      runnable.isSql
        ? { ...this.tracebacks.describe(error), line: (Object(error) as { line?: number }).line }
        : this.tracebacks.describe(error, placeAt(cell, reachedOffset));
    return { work, describe, conclude: () => runnable.commit(variables.reached) };
  }

  private start(run: CellRun, job: Job): void {
    let onEnded: (() => void) | undefined;
    let isOver = false;
    const failure = (error: unknown): Outcome => ({ status: "error", error: job.describe(error) });
    const finish = (outcome: () => Outcome): void =>
      shielded(() => {
        if (isOver) return;
        isOver = true;
        this.stopRunning = undefined;
        run.end();
        job.conclude?.();
        run.client.reply(run.signal.aborted ? failure(run.signal.reason) : outcome());
        onEnded?.();
      });
    this.stopRunning = (stopped) => {
      onEnded = stopped;
      setTimeout(finish, cleanUpMs, () => failure(run.signal.reason));
      run.stop();
    };
    const work = async (): Promise<Outcome> => {
      run.signal.throwIfAborted();
      return job.work();
    };
    // In a turn of its own, outside the shield, and after any stop that came while it compiled.
    setImmediate(() =>
      owningRun.run(run, work).then(
        (outcome) => finish(() => outcome),
        (error: unknown) => finish(() => failure(error)),
      ),
    );
  }

  private load(cell: Source, compiled: CompiledCell, api: CellApi): () => Promise<unknown> {
    const filename = `<cell ${++this.scripts}>`;
    this.sources.add(filename, cell, compiled.sourceMap, 1);
    const parameters = `${apiName}, require`;
    const script = `(${parameters}) => async () => { "use strict";\n${compiled.body}\n}`;
    const bind = runInThisContext(script, { filename, lineOffset: -1 }) as (
      api: CellApi,
      require: NodeJS.Require,
    ) => () => Promise<unknown>;
    return bind(api, this.modules.requireFor(this.folder));
  }

  private apiFor(cell: Source, at: CellApi["at"], variables: CellVariables, run: CellRun): CellApi {
    const { folder, scope } = this;
    const rest: Omit<CellApi, keyof CellVariables> = {
      scope,
      meta: { dirname: folder, url: pathToFileURL(join(folder, "cell.js")).href },
      at,
      use: (resource, isAsync) => run.resources.add(resource, isAsync),
      tested: refuseExprs,
      wait: (value, offset) => {
        const note = (error: unknown): void =>
          this.tracebacks.passedThrough(error, placeAt(cell, offset));
        return owningRun.getStore()?.wait(value, note) ?? value;
      },
      import: (specifier) => whileLoading(() => this.modules.import(specifier, folder)),
    };
    return Object.assign(variables, rest);
  }
}

/** With spaces for `%time` and its kin, so that the code after them completes. */
function withoutTimers(code: string): string {
  return code.replace(/^%%?time(it)?\b/gm, (magic) => " ".repeat(magic.length));
}

function refuseExprs(advice: string, ...values: unknown[]): unknown {
  // By shape, because the notebook may have its own copy of the engine.
  const isExpr = (value: unknown): boolean =>
    typeof value === "object" && value !== null && "and" in value && "tryCast" in value;
  if (values.every(isExpr)) throw new TypeError(advice);
  return values[values.length - 1];
}

/** The language service can trip over half-typed code; then there is simply no suggestion. */
function bestEffort<T>(ask: () => T): T | undefined {
  try {
    return ask();
  } catch {
    return undefined;
  }
}
