import { resolve } from "node:path";
import { Notebook } from "../notebook/ipynb.js";
import { runCells } from "../notebook/runner.js";
import { readText, writeText } from "../text-file.js";
import { UserError } from "../user-error.js";
import { TerminalTranscript } from "./terminal.js";

export async function run(path: string, { html }: { html?: string }): Promise<void> {
  const notebook = new Notebook(path, readText(path));
  if (html !== undefined && resolve(html) === resolve(path)) {
    throw new UserError(`--html would overwrite ${path}. Name another file.`);
  }
  const stop = new AbortController();
  process.once("SIGINT", () => stop.abort());
  const options = { observer: new TerminalTranscript(), signal: stop.signal };
  const { results, failures } = await runCells(path, notebook.cells, options);
  if (html !== undefined) {
    const { renderPage } = await import("../notebook/page.js");
    writeText(html, renderPage(path, notebook, results));
  }
  if (stop.signal.aborted) throw new UserError(`${path}: stopped.`);
  if (failures.length === 0) return;
  const [{ cell, error }] = failures;
  // The transcript has shown the error, unless the failure is that there was none.
  const why = error.ename === "MissingError" ? `: ${error.evalue}` : ".";
  throw new UserError(`${path}: In [${results.get(cell)?.count}] failed${why}`);
}
