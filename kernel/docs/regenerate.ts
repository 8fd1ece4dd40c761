import { realpathSync } from "node:fs";
import { dirname, sep } from "node:path";
import type { Document, Results } from "../notebook/document.js";
import { Notebook } from "../notebook/ipynb.js";
import type { CellResult } from "../notebook/results.js";
import { type Failure, runCells } from "../notebook/runner.js";
import { readText } from "../text-file.js";
import { wellFormed } from "../well-formed.js";
import { MarkdownFile } from "./markdown.js";

export interface Regenerated {
  readonly document: Document;
  readonly results: Results;
  readonly failures: readonly Failure[];
  /** The file's text as it was read, and as it should be. */
  readonly before: string;
  readonly after: string;
}

/** Runs a file's cells and works out its new text. It writes nothing. */
export async function regenerate(path: string, timeoutSeconds: number): Promise<Regenerated> {
  const before = readText(path);
  const document = new (/\.ipynb$/i.test(path) ? Notebook : MarkdownFile)(path, before);
  const options = { env: steadyEnvironment(), timeoutSeconds, keepGoing: true };
  const { results: all, failures } = await runCells(path, document.cells, options);
  const folder = realpathSync(dirname(path));
  const results = new Map(
    [...all]
      .filter(([cell]) => !failures.some((failure) => failure.cell === cell))
      .map(([cell, result]) => [cell, withoutFolder(result, folder)]),
  );
  const after = wellFormed(document.withResults(results));
  return { document, results, failures, before, after };
}

/** Outputs must not depend on whose machine made them. */
function steadyEnvironment(): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(LC_.*|LANGUAGE|FORCE_COLOR)$/.test(name),
  );
  return { ...Object.fromEntries(inherited), TZ: "UTC", LANG: "en_US.UTF-8" };
}

/** An expected error may name a file by its full path, which differs from checkout to checkout. */
function withoutFolder({ count, outputs }: CellResult, folder: string): CellResult {
  const shorten = (text: string): string => text.replaceAll(folder + sep, "");
  return {
    count,
    outputs: outputs.map((output) => {
      if (output.kind !== "error") return output;
      const { ename, evalue, traceback } = output.error;
      const error = { ename, evalue: shorten(evalue), traceback: traceback.map(shorten) };
      return { kind: "error", error };
    }),
  };
}
