import { realpathSync } from "node:fs";
import { resolve } from "node:path";
import { Notebook } from "../notebook/ipynb.js";
import type { ParameterOptions } from "../notebook/parameters.js";
import { runCells } from "../notebook/runner.js";
import { readText, statsOf, writeText } from "../text-file.js";
import { UserError } from "../user-error.js";
import { printLine, TerminalTranscript } from "./terminal.js";

interface Targets {
  readonly output?: string;
  readonly html?: string;
  readonly report?: string;
}

export async function run(path: string, given: Targets & ParameterOptions): Promise<void> {
  const { output, html, report, ...parameters } = given;
  const notebook = await withParameters(path, new Notebook(path, readText(path)), parameters);
  checkTargets(path, { output, html, report });
  const stop = new AbortController();
  process.once("SIGINT", () => stop.abort());
  const options = { observer: new TerminalTranscript(), signal: stop.signal };
  const { results, failures } = await runCells(path, notebook.cells, options);
  if (output !== undefined) writeText(output, notebook.withResults(results, { onlyThese: true }));
  if (html !== undefined || report !== undefined) {
    const { renderPage } = await import("../notebook/page.js");
    if (html !== undefined) writeText(html, renderPage(path, notebook, results));
    if (report !== undefined) {
      writeText(report, renderPage(path, notebook, results, { isReport: true }));
    }
  }
  if (stop.signal.aborted) throw new UserError(`${path}: stopped.`);
  if (failures.length === 0) return;
  const [{ cell, error }] = failures;
  // The transcript has shown the error, unless the failure is that there was none.
  const why = error.ename === "MissingError" ? `: ${error.evalue}` : ".";
  throw new UserError(`${path}: In [${results.get(cell)?.count}] failed${why}`);
}

async function withParameters(
  path: string,
  notebook: Notebook,
  options: ParameterOptions,
): Promise<Notebook> {
  if (Object.keys(options).length === 0) return notebook;
  const { declarationsOf, parametersOf, unknownNames } = await import("../notebook/parameters.js");
  const parameters = parametersOf(options);
  if (parameters.size === 0) return notebook;
  const injected = notebook.withInjected(declarationsOf(parameters));
  const { defaults } = notebook;
  const warnings =
    defaults === undefined
      ? ['no cell has the tag "parameters", so a cell that declares one of them overrides it']
      : unknownNames(parameters, defaults).map((name) => `its parameters do not include ${name}`);
  for (const warning of warnings) printLine(process.stderr, `fusebook: ${path}: ${warning}.`);
  return injected;
}

function checkTargets(path: string, targets: Targets): void {
  const placeOf = (file: string): string =>
    statsOf(file)?.isFile() ? realpathSync(file) : resolve(file);
  const taken = new Map([[placeOf(path), path]]);
  for (const [option, file] of Object.entries(targets)) {
    if (file === undefined) continue;
    const other = taken.get(placeOf(file));
    if (other) throw new UserError(`--${option} would overwrite ${other}. Name another file.`);
    taken.set(placeOf(file), file);
  }
}
