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
import type { Completeness, Completion, Execution, Outcome, Output } from "../messages.js";
import { isSqlCell, parseSqlCell, sqlCompleteness } from "../sql/magic.js";
import { SqlCells } from "../sql/sql-cells.js";
import { breakInSignal, shielded, whileLoading } from "./break-in.js";
import { captureOutput } from "./capture.js";
import { CellRun, owningRun } from "./cell-run.js";
import { completeColumn } from "./column-completion.js";
import { Modules } from "./modules.js";
import { placeAt, type Source, Sources } from "./sources.js";
import { describeCompileError, describeWarning, Tracebacks } from "./traceback.js";
import { hideRuntimeState, renderValue } from "./values.js";
import { type CellVariables, Variables } from "./variables.js";

/** Callbacks, because a break-in drops the promise jobs that are queued. */
interface Client {
  emit(output: Output): void;
  reply(outcome: Outcome): void;
}

/** A cell of either language that is ready to run. */
interface Runnable extends Pick<CompiledCell, "commit" | "warnings"> {
  /** An error from SQL knows its own line, and shows it. */
  readonly isSql: boolean;
  bind(api: CellApi): () => Promise<unknown>;
}

/** How long a stopped cell's `catch` and `finally` blocks may go on. */
const cleanUpMs = 150;

/** The state that cells share. It takes over the process's output, so there is one a process. */
export class Interpreter {
  private readonly folder = process.cwd();
  private readonly fusebookRoot = fusebookRootFor(this.folder);
  private readonly compiler = new Compiler(this.fusebookRoot);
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
  private latestRun: CellRun | undefined;
  private stopRunning: ((stopped: () => void) => void) | undefined;
  private scripts = 0;

  constructor() {
    Error.stackTraceLimit = 100; // The engine's frames would use up the default ten.
    this.tracebacks.shortenStacks();
    hideRuntimeState();
    setHostLookup(() => this.currentRun());
    captureOutput((output) => this.currentRun()?.emit(output));
    process.on("uncaughtException", (error) => this.reportUncaught(error));
    process.on("unhandledRejection", (error) => this.reportUncaught(error));
  }

  execute({ code, label, isSilent }: Execution, client: Client): void {
    const topic = helpTopic(code);
    const help = topic && this.inspect(topic, topic.length);
    if (help) return client.reply({ status: "ok", help });
    const cell = { label, source: topic ?? preferringObject(code) };
    try {
      const run = new CellRun(client.emit);
      this.start(cell, this.prepare(cell), run, client);
      if (!isSilent) this.latestRun = run;
    } catch (error) {
      const described =
        error instanceof CompileError
          ? describeCompileError(error, cell)
          : this.tracebacks.describe(error);
      client.reply({ status: "error", error: described });
    }
  }

  /** Stops the running cell, if there is one, and calls `stopped` when it has ended. */
  interrupt(stopped: () => void): void {
    if (this.stopRunning) this.stopRunning(stopped);
    else stopped();
  }

  complete(code: string, cursor: number): Completion {
    const none = { start: cursor, end: cursor, matches: [] };
    const complete = (): Completion =>
      isSqlCell(code)
        ? this.sql.complete(code, cursor)
        : (completeColumn(code, cursor, this.scope) ?? this.compiler.complete(code, cursor));
    return bestEffort(complete) ?? none;
  }

  inspect(code: string, cursor: number): string | undefined {
    if (isSqlCell(code)) return undefined;
    return bestEffort(() => this.compiler.inspect(code, cursor));
  }

  isComplete(code: string): Completeness {
    return isSqlCell(code) ? sqlCompleteness(code) : completeness(code);
  }

  private currentRun(): CellRun | undefined {
    return owningRun.getStore() ?? this.latestRun;
  }

  private reportUncaught(error: unknown): void {
    const run = this.currentRun();
    if (error === breakInSignal || run?.claim(error)) return;
    run?.emit({ kind: "uncaught", error: this.tracebacks.describe(error) });
  }

  private prepare(cell: Source): Runnable {
    const sqlCell = parseSqlCell(cell.source);
    if (sqlCell) {
      const { declarations, run } = this.sql.prepare(sqlCell);
      const { commit } = this.compiler.compile(declarations);
      return { isSql: true, commit, warnings: [], bind: (api) => () => run(api) };
    }
    const compiled = this.compiler.compile(cell.source);
    const bind = (api: CellApi): (() => Promise<unknown>) => this.load(cell, compiled, api);
    return { ...compiled, isSql: false, bind };
  }

  private start(cell: Source, runnable: Runnable, run: CellRun, client: Client): void {
    const progress = { offset: 0 };
    const variables = this.variables.forCell();
    const body = runnable.bind(this.apiFor(cell, progress, variables, run));
    for (const warning of runnable.warnings) {
      run.emit({ kind: "stream", name: "stderr", text: describeWarning(warning, cell) });
    }
    let onEnded: (() => void) | undefined;
    let isOver = false;

    const finish = (outcome: () => Outcome): void =>
      shielded(() => {
        if (isOver) return;
        isOver = true;
        this.stopRunning = undefined;
        run.end();
        runnable.commit(variables.reached);
        client.reply(run.signal.aborted ? failure(run.signal.reason) : outcome());
        onEnded?.();
      });
    const failure = (error: unknown): Outcome => {
      const described = runnable.isSql
        ? { ...this.tracebacks.describe(error), line: (Object(error) as { line?: number }).line }
        : this.tracebacks.describe(error, placeAt(cell, progress.offset));
      return { status: "error", error: described };
    };

    this.stopRunning = (stopped) => {
      onEnded = stopped;
      setTimeout(finish, cleanUpMs, () => failure(run.signal.reason));
      run.stop();
    };
    this.modules.forgetEdited();
    // In a turn of its own, outside the shield, and after any stop that came while it compiled.
    setImmediate(() =>
      owningRun.run(run, evaluate, body, run).then(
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

  private apiFor(
    cell: Source,
    progress: { offset: number },
    variables: CellVariables,
    run: CellRun,
  ): CellApi {
    const { folder, scope } = this;
    const rest: Omit<CellApi, keyof CellVariables> = {
      scope,
      meta: { dirname: folder, url: pathToFileURL(join(folder, "cell.js")).href },
      at: (offset) => (progress.offset = offset),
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

async function evaluate(body: () => Promise<unknown>, run: CellRun): Promise<Outcome> {
  run.signal.throwIfAborted();
  try {
    // What the cell began to show comes before its value, or its error.
    const result = await body().finally(() => run.settle());
    if (result === undefined) return { status: "ok" };
    const value = await renderValue(result);
    await run.settle();
    return { status: "ok", value };
  } finally {
    await run.resources.dispose();
  }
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
