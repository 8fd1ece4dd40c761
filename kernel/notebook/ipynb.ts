import { createHash } from "node:crypto";
import type { MimeBundle } from "../../renderers/host.js";
import { kernelspec, languageInfo } from "../jupyter/kernelspec.js";
import { reasonOf, UserError } from "../user-error.js";
import type { Cell, Document, PageWriter, Results } from "./document.js";
import { parseJson, printJson, splitLines } from "./jupyter-json.js";
import type { CellResult, FinalOutput } from "./results.js";

type Text = string | string[];

interface StoredCell {
  cell_type: string;
  source: Text;
  id?: string;
  metadata?: { tags?: unknown };
  attachments?: Record<string, Record<string, Text>>;
  execution_count?: number | null;
  outputs?: unknown[];
}

interface StoredNotebook {
  nbformat: number;
  nbformat_minor?: number;
  metadata?: { kernelspec?: { language?: string }; language_info?: { name?: string } };
  cells: StoredCell[];
}

/** A notebook for another language's kernel. */
export class ForeignNotebook extends UserError {}

/** A Jupyter notebook file. It heeds nbclient's tags `raises-exception` and `skip-execution`. */
export class Notebook implements Document {
  readonly cells: readonly Cell[];
  private readonly stored: StoredNotebook;
  private readonly runnable = new Map<StoredCell, Cell>();

  constructor(
    private readonly path: string,
    private readonly text: string,
  ) {
    this.stored = parseNotebook(path, text);
    const lines = sourceLines(text);
    this.stored.cells.forEach((stored, index) => {
      const code = joined(stored.source);
      if (stored.cell_type !== "code" || !code.trim() || hasTag(stored, "skip-execution")) return;
      const line = lines.length === this.stored.cells.length ? lines[index] : 1;
      const expectedError = hasTag(stored, "raises-exception") ? { line } : undefined;
      this.runnable.set(stored, { code, line, expectedError });
    });
    this.cells = [...this.runnable.values()];
  }

  /** The code of the first cell that is tagged `parameters`. */
  get defaults(): string | undefined {
    const cell = this.stored.cells.find((stored) => hasTag(stored, "parameters"));
    return cell && joined(cell.source);
  }

  /**
   * With a cell of parameters where papermill puts it: in place of an earlier one, or else after
   * the defaults, or else first.
   */
  withInjected(source: string): Notebook {
    const tag = "injected-parameters";
    const { cells } = this.stored;
    const earlier = cells.findIndex((cell) => hasTag(cell, tag));
    const at = earlier >= 0 ? earlier : cells.findIndex((cell) => hasTag(cell, "parameters")) + 1;
    const injected = { cell_type: "code", metadata: { tags: [tag] }, source };
    const all = cells.toSpliced(at, earlier >= 0 ? 1 : 0, injected);
    return new Notebook(this.path, printJson({ ...this.stored, cells: all }));
  }

  /** With `onlyThese`, a cell that has no result loses the outputs of its last run. */
  withResults(results: Results, { onlyThese = false } = {}): string {
    const ids = cellIds(this.stored.cells);
    const cells = this.stored.cells.map((stored, index) => {
      const source = splitLines(joined(stored.source));
      const cell = { metadata: {}, ...stored, id: ids[index], source };
      if (stored.cell_type !== "code") return cell;
      const result = this.resultOf(stored, results);
      const isBlank = joined(source).trim() === "";
      const notRun = { execution_count: null, outputs: [] };
      return {
        ...notRun,
        ...cell,
        ...((isBlank || onlyThese) && notRun),
        ...(result && storedResult(result)),
      };
    });
    const { metadata, nbformat_minor: minor = 0 } = this.stored;
    const json = printJson({
      ...this.stored,
      cells,
      metadata: metadata ?? { kernelspec, language_info: languageInfo },
      nbformat_minor: Math.max(minor, 5),
    });
    const mark = this.text.startsWith("\ufeff") ? "\ufeff" : "";
    return `${mark}${json}\n`.replaceAll("\n", this.text.includes("\r\n") ? "\r\n" : "\n");
  }

  toHtml(results: Results, page: PageWriter): string {
    const print = (stored: StoredCell): string => {
      const source = joined(stored.source);
      if (stored.cell_type === "markdown") return page.markdown(source, { images: images(stored) });
      if (stored.cell_type !== "code" || !source.trim()) return "";
      return page.cell(source, this.resultOf(stored, results));
    };
    return this.stored.cells.map(print).join("");
  }

  private resultOf(stored: StoredCell, results: Results): CellResult | undefined {
    const cell = this.runnable.get(stored);
    return cell && results.get(cell);
  }
}

function parseNotebook(path: string, text: string): StoredNotebook {
  const refuse = (why: string): UserError => new UserError(`${path} is not a notebook: ${why}.`);
  let notebook: StoredNotebook;
  try {
    notebook = Object(parseJson(text.replace(/^\ufeff/, "")));
  } catch (error) {
    throw refuse(`its JSON is not valid (${reasonOf(error)})`);
  }
  if (notebook.nbformat < 4) {
    throw new UserError(`${path} has the old format ${notebook.nbformat}. Save it in Jupyter.`);
  }
  if (notebook.nbformat !== 4 || !Array.isArray(notebook.cells)) {
    throw refuse('it needs "nbformat": 4 and a list of "cells"');
  }
  const malformed = notebook.cells.findIndex((cell) => !isCell(Object(cell)));
  if (malformed >= 0) throw refuse(`cell ${malformed + 1} lacks its "cell_type" or "source"`);
  const { kernelspec: spec, language_info: info } = notebook.metadata ?? {};
  const language = spec?.language ?? info?.name ?? "typescript";
  if (!/^(type|java)script$/i.test(language)) {
    throw new ForeignNotebook(`${path} is a ${language} notebook; Fusebook runs TypeScript.`);
  }
  return notebook;
}

function isCell({ cell_type, source }: StoredCell): boolean {
  return [cell_type, ...[source].flat()].every((part) => typeof part === "string");
}

/** The line on which each cell's source starts, if the file has Jupyter's layout or one like it. */
function sourceLines(text: string): number[] {
  const indent = /^([ \t]+)"cell_type":/m.exec(text)?.[1];
  return text.split("\n").flatMap((line, index) => {
    if (!line.startsWith(`${indent}"source":`)) return [];
    return line.trimEnd().endsWith("[") ? index + 2 : index + 1;
  });
}

function joined(text: Text): string {
  return [text].flat().join("");
}

function hasTag({ metadata }: StoredCell, tag: string): boolean {
  return Array.isArray(metadata?.tags) && metadata.tags.includes(tag);
}

/** Each cell's own id. One that is missing, invalid or repeated is derived from the cell. */
function cellIds(cells: readonly StoredCell[]): string[] {
  const taken = new Set<string>();
  return cells.map(({ id, source }, index) => {
    if (typeof id !== "string" || !/^[\w-]{1,64}$/.test(id) || taken.has(id)) {
      id = createHash("sha256")
        .update(`${index} ${joined(source)}`)
        .digest("hex")
        .slice(0, 8);
    }
    taken.add(id);
    return id;
  });
}

function images({ attachments }: StoredCell): Map<string, string> {
  const urls = Object.entries(attachments ?? {}).flatMap(([name, bundle]) =>
    Object.entries(bundle).map(
      ([type, data]) => [`attachment:${name}`, `data:${type};base64,${joined(data)}`] as const,
    ),
  );
  return new Map(urls);
}

function storedResult({ count, outputs }: CellResult): object {
  return { execution_count: count, outputs: outputs.map((output) => storedOutput(output, count)) };
}

function storedOutput(output: FinalOutput, count: number): object {
  switch (output.kind) {
    case "stream":
      return { output_type: "stream", name: output.name, text: splitLines(output.text) };
    case "display":
      return { output_type: "display_data", data: storedBundle(output.data), metadata: {} };
    case "value": {
      const data = storedBundle(output.data);
      return { output_type: "execute_result", execution_count: count, data, metadata: {} };
    }
    case "error": {
      const { ename, evalue, traceback } = output.error;
      return { output_type: "error", ename, evalue, traceback };
    }
  }
}

function storedBundle(data: MimeBundle): MimeBundle {
  const isText = /^(text\/.*|image\/svg\+xml|application\/javascript)$/;
  return Object.fromEntries(
    Object.entries(data).map(([type, content]) => [
      type,
      isText.test(type) ? splitLines(String(content)) : content,
    ]),
  );
}
