import type { DataFrame, SessionContext, SqlParameters } from "../../index.js";
import type { CellApi } from "../compiler/cell-api.js";
import { CompileError } from "../compiler/problems.js";
import type { Completion } from "../messages.js";
import { framesIn } from "../runtime/frames.js";
import { completeSql } from "./completion.js";
import type { SqlCell } from "./magic.js";
import { tokensOf } from "./tokens.js";

/** A SQL cell that is ready to run. */
export interface PreparedSql {
  /** TypeScript that declares the variables which `run` defines. */
  readonly declarations: string;
  /** Gives the result, unless the last statement has none. */
  run(api: CellApi): Promise<DataFrame | undefined>;
}

/** Runs and completes `%%sql` cells, on the notebook's `ctx` and with its variables. */
export class SqlCells {
  constructor(private readonly scope: Record<string, unknown>) {}

  /** A notebook that has no `ctx` gets one, so that its other cells see what SQL creates. */
  prepare({ name, script }: SqlCell): PreparedSql {
    const existing = this.context();
    if (!existing && Object.hasOwn(this.scope, "ctx")) {
      const message = "%%sql runs on ctx, which is not a SessionContext. Rename that variable.";
      throw new CompileError("TypeCheckError", [{ message, offset: 0, length: "%%sql".length }]);
    }
    const declarations = [
      existing ? "" : 'let ctx: import("fusebook").SessionContext;',
      name ? `let ${name}: import("fusebook").DataFrame;` : "",
    ].join("");
    const run = async (api: CellApi): Promise<DataFrame | undefined> => {
      const ctx = existing ?? define(api, "ctx", await newContext(api));
      const giveBack = this.lendFrames(ctx, script);
      const result = await ctx.run(script, this.parametersOf(script)).finally(giveBack);
      if (name) define(api, name, result);
      return result.schema().fields.length > 0 ? result : undefined;
    };
    return { declarations, run };
  }

  complete(code: string, cursor: number): Completion {
    const ctx = this.context();
    const columnsOf = (source: string): string[] => {
      try {
        const frame = ctx?.sql(`SELECT * FROM ${source}`, this.parametersOf(source));
        return frame?.schema().fields.map((field) => field.name) ?? [];
      } catch {
        return []; // Half typed, or a name that the query itself defines.
      }
    };
    const withFramesIn = (text: string): Completion => {
      const giveBack = ctx && this.lendFrames(ctx, text);
      try {
        return completeSql(code, cursor, { ctx, columnsOf, variables: Object.keys(this.scope) });
      } finally {
        giveBack?.();
      }
    };
    // Tables come first, here as in a query.
    const usual = withFramesIn(code);
    return usual.matches.length > 0 ? usual : withFramesIn(Object.keys(this.scope).join(" "));
  }

  /** Makes views of the frames that `script` names and no table has, until the result is called. */
  private lendFrames(ctx: SessionContext, script: string): () => void {
    const words = tokensOf(script)
      .map(({ text }) => text.replace(/^"|"$/g, ""))
      .filter((text) => /^\S/.test(text) && !/^(--|\/\*)/.test(text));
    // A statement that makes, fills or drops a table means a real one.
    const beforeTarget = /\b(table|view|into|if( not)? exists)$/i;
    const isTarget = (name: string): boolean =>
      words.some(
        (word, at) => word === name && beforeTarget.test(words.slice(0, at).slice(-3).join(" ")),
      );
    const lent: string[] = [];
    for (const [name, frame] of framesIn(this.scope)) {
      const table = `"${name}"`;
      if (!words.includes(name) || isTarget(name)) continue;
      if (ctx.tableExist(table) || ctx.tableExist(name.toLowerCase())) continue;
      ctx.registerView(table, frame);
      lent.push(table);
    }
    return () => lent.forEach((table) => ctx.deregisterTable(table));
  }

  /** By shape, because the notebook may have its own copy of the engine. */
  private context(): SessionContext | undefined {
    const ctx = this.scope.ctx as SessionContext | undefined;
    return typeof ctx?.run === "function" && typeof ctx.sql === "function" ? ctx : undefined;
  }

  /** `$name` stands for the notebook's variable of that name. */
  private parametersOf(script: string): SqlParameters {
    const names = tokensOf(script).flatMap(({ text }) => (text[0] === "$" ? text.slice(1) : []));
    const defined = names.filter((name) => Object.hasOwn(this.scope, name));
    return Object.fromEntries(defined.map((name) => [name, this.scope[name]])) as SqlParameters;
  }
}

async function newContext(api: CellApi): Promise<SessionContext> {
  const fusebook = (await api.import("fusebook")) as { SessionContext: typeof SessionContext };
  return new fusebook.SessionContext();
}

function define<T>(api: CellApi, name: string, initial: T): T {
  let value: unknown = initial;
  api.declare(
    name,
    () => value,
    (next) => (value = next),
  );
  api.keep(name);
  return initial;
}
