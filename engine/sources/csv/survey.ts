import { ExecutionError, PlanError } from "../../errors.js";
import { type OpenContext, uniqueNames } from "../files/format.js";
import { type InputFile } from "../files/input-file.js";
import { MAX_RECORD_BYTES } from "../limits.js";
import { normalized } from "../text/lookalikes.js";
import { beforeFooter } from "../text/runs.js";
import { fromNextLine, sampleText, type TextFile, type TextSample } from "../text/sample.js";
import { Block } from "./block.js";
import type { Evidence } from "./evidence.js";
import { findLayout, type Layout } from "./layout.js";
import { oddRows } from "./odd-rows.js";
import type { CsvSettings } from "./options.js";

const MOST_FALSE_STARTS = 20;

/** What a look at one file found. */
export interface Survey {
  readonly text: TextFile;
  readonly layout: Layout;
  /** Its columns; none if it is empty. */
  readonly names: readonly string[];
  /** The cells of rows that may be no data. */
  readonly suspects: readonly string[];
  readonly estimatedRows: number;
  /** Whether every row was looked at. */
  readonly isComplete: boolean;
}

/** Finds a file's layout and columns, and shows a sample of each column to its evidence. */
export function surveyFile(
  file: InputFile,
  budget: number,
  settings: CsvSettings,
  context: OpenContext,
  evidenceFor: (name: string) => Evidence,
): Survey {
  const sample = sampleText(file, "CSV", budget, settings.encoding, context);
  const layout = findLayout(sample, settings);
  if (!layout) {
    if (sample.head.length < MAX_RECORD_BYTES)
      return surveyFile(file, budget * 8, settings, context, evidenceFor);
    throw new ExecutionError(
      `${file.label}: the first row is longer than 64 MiB, which is the limit.`,
    );
  }
  if (
    /^\s*(\[\s*)?\{\s*"[^"]*"\s*:/.test(sample.head.toString("latin1", 0, 256)) &&
    !settings.delimiter
  ) {
    throw new ExecutionError(
      `Cannot read ${file.label} as CSV: it is JSON. Use readJson, or set delimiter.`,
    );
  }
  const names = columnNames(sample, layout, settings, context);
  const odd = oddRows(sample, layout, settings);
  for (const { topic, message } of odd) context.warn(topic, `${file.label}: ${message}`);
  const suspects = odd.flatMap(({ cells }) => cells ?? []);
  let [rows, bytes] = [0, 0];
  const evidence = names.map(evidenceFor);
  for (const block of names.length > 0
    ? sampleBlocks(sample, layout, names.length, settings)
    : []) {
    evidence.forEach((each, column) => {
      block.selectColumn(column);
      each.addColumn(block);
    });
    rows += block.length;
  }
  for (const part of [sample.head, ...sample.parts]) bytes += part.length;
  const estimatedRows = sample.whole ? rows : (rows * sample.size) / bytes;
  return { text: sample.text, layout, names, suspects, estimatedRows, isComplete: sample.whole };
}

function columnNames(
  sample: TextSample,
  layout: Layout,
  settings: CsvSettings,
  { schema }: OpenContext,
): string[] {
  const { firstRow } = layout;
  if (firstRow.length === 0) return [];
  let width = firstRow.length;
  const least = schema?.length ?? 1;
  // Delimiters that trail every row make no column. Without a header, only one can be told.
  const hasHeader = settings.hasHeader !== false;
  if (width > least && firstRow[width - 1] === "" && (hasHeader || schema)) {
    const used = usedColumns(sample, layout, settings);
    while (width > least && firstRow[width - 1] === "" && !used.has(width - 1)) width--;
  }
  if (!schema) {
    const names = firstRow
      .slice(0, width)
      .map((name) => (!hasHeader ? "" : settings.trim ? name.trim() : name));
    return uniqueNames(settings.normalizeText ? names.map(normalized) : names);
  }
  if (width === schema.length || (width < schema.length && settings.truncatedRows))
    return schema.map(({ name }) => name);
  throw new PlanError(
    `The schema has ${schema.length} columns, but the first row of ${sample.text.file.label} has ${width}. To set the types of only some, use the option types.`,
  );
}

function usedColumns(sample: TextSample, layout: Layout, settings: CsvSettings): Set<number> {
  const used = new Set<number>();
  const { firstRow } = layout;
  for (const block of sampleBlocks(sample, layout, firstRow.length, {
    ...settings,
    truncatedRows: true,
  })) {
    for (let column = firstRow.length - 1; firstRow[column] === ""; column--) {
      block.selectColumn(column);
      const { starts, stops, length } = block;
      if (starts.subarray(0, length).some((start, row) => start < stops[row])) used.add(column);
    }
  }
  return used;
}

function* sampleBlocks(
  sample: TextSample,
  layout: Layout,
  width: number,
  settings: CsvSettings,
): Generator<Block> {
  const { dialect } = layout;
  const shape = { width, truncatedRows: settings.truncatedRows, keepEmptyRows: false };
  const blockOf = (text: Buffer, endsFile: boolean): [Block, isRagged: boolean] => {
    const block = endsFile
      ? new Block(text.subarray(0, beforeFooter(text, layout.footerLines)), "file", dialect)
      : new Block(text, "anywhere", dialect);
    return [block, block.selectRows(shape).ragged.length > 0];
  };
  yield blockOf(sample.head.subarray(layout.dataStart), sample.whole)[0];
  for (const part of sample.parts) {
    // A line in the middle may start inside quotes, which shows as ragged rows.
    for (let text = part, tries = 0; tries < MOST_FALSE_STARTS; tries++) {
      text = fromNextLine(text);
      const [block, isRagged] = blockOf(text, part === sample.parts.at(-1));
      if (isRagged && text.includes(dialect.quote)) continue;
      yield block;
      break;
    }
  }
}
