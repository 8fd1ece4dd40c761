import { once } from "node:events";
import { buffer as readAll } from "node:stream/consumers";
import { type DataFrame, FusebookError, SessionContext } from "../../index.js";
import { setHostLookup } from "../../renderers/host.js";
import { type Format, printResult } from "../sql/formats.js";
import { decodeText, readBytes } from "../text-file.js";
import { UserError } from "../user-error.js";
import { namesStdin, pipedTable } from "./piped-table.js";

interface SqlOptions {
  readonly file?: string;
  readonly format: Format;
  readonly maxRows?: number;
  readonly table?: readonly [name: string, path: string][];
  readonly param?: readonly [name: string, value: string][];
}

export async function sql(query: string | undefined, options: SqlOptions): Promise<void> {
  const { file, format, maxRows, table = [], param = [] } = options;
  const script = query ?? (await readScript(file));
  const ctx = new SessionContext();
  try {
    const isScriptPiped = query === undefined && file === undefined;
    const isImplied = namesStdin(script) && !table.some(([name]) => name === "stdin");
    let piped: DataFrame | undefined;
    for (const [name, path] of isImplied && !isScriptPiped ? [...table, ["stdin", "-"]] : table) {
      if (path === "-" && isScriptPiped)
        throw new UserError(
          "Standard input holds the SQL. To pipe data in, give the SQL as the argument or with --file.",
        );
      ctx.registerView(name, path === "-" ? (piped ??= await pipedTable(ctx)) : ctx.readFile(path));
    }
    const result = await ctx.run(script.replace(/^\ufeff/, ""), Object.fromEntries(param));
    if (result.schema().fields.length === 0) return;
    if (process.stdout.isTTY && format !== "table" && format !== "html") hideProgress();
    for await (const chunk of printResult(result, format, maxRows)) {
      if (!process.stdout.write(chunk)) await once(process.stdout, "drain");
    }
  } catch (error) {
    throw error instanceof FusebookError ? new UserError(forCommand(error.message)) : error;
  }
}

/** The engine's advice on a missing parameter is for callers of `ctx.sql`. */
function forCommand(message: string): string {
  return message.replace(
    /(parameter "\$(\w+)" has no value\.)(?: Pass the values .*|(.*))/,
    (_all, problem: string, name: string, rest = "") =>
      `${problem}${rest} Give it with --param ${name}=VALUE.`,
  );
}

/** Windows' editors and shells write UTF-16, with a byte order mark. */
async function readScript(file: string | undefined): Promise<string> {
  const bytes = file === undefined ? await readAll(process.stdin) : readBytes(file);
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)];
  const text = decodeText(bytes, file ?? "Standard input", encoding);
  // Only LF ends a comment, which would take the whole of a script whose lines end in CR.
  return text.includes("\n") ? text : text.replaceAll("\r", "\n");
}

/** A line of progress would be drawn among the rows that are streaming to the same terminal. */
function hideProgress(): void {
  const nothing = (): void => {};
  const { signal } = new AbortController();
  const progress = () => ({ update: nothing, close: nothing });
  setHostLookup(() => ({ signal, display: nothing, track: nothing, progress }));
}
