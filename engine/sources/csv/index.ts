import { checkFlag } from "../../arguments.js";
import { ExecutionError, listNames, PlanError, quote, suggest } from "../../errors.js";
import { UTF8 } from "../../types/data-type.js";
import { typeName } from "../../types/type-name.js";
import { type FileScanner, type Format, type OpenContext, perVersion } from "../files/format.js";
import type { InputFile } from "../files/input-file.js";
import { textRuns } from "../text/runs.js";
import { LEAST_SAMPLE } from "../text/sample.js";
import { lastRowEnd, wholeRows } from "./block.js";
import type { ColumnSpec } from "./column-spec.js";
import { sharedOrders } from "./date-format.js";
import { Evidence } from "./evidence.js";
import { inferColumn } from "./infer.js";
import { sharedDecimal } from "./number-format.js";
import { CSV_OPTIONS, type CsvReadOptions, type CsvSettings, csvSettings } from "./options.js";
import type { CsvPiece } from "./piece.js";
import { type Survey, surveyFile } from "./survey.js";

const READER = new URL("piece.js", import.meta.url).href;
/** Files that add up to this many bytes are read whole to find their types. */
const SAMPLE_BUDGET = 2 ** 23;
const MOST_DOUBTS = 5;

export const format: Format<CsvReadOptions> = {
  options: CSV_OPTIONS,
  open(files, options, context) {
    const settings = csvSettings(options);
    const evidence = new Map<string, Evidence>();
    const evidenceFor = (name: string): Evidence => {
      if (!evidence.has(name)) evidence.set(name, new Evidence(settings));
      return evidence.get(name) as Evidence;
    };
    let opening = true;
    const budget = Math.max(LEAST_SAMPLE, Math.floor(SAMPLE_BUDGET / files.length));
    const survey = perVersion((file) =>
      opening
        ? surveyFile(file, budget, settings, context, evidenceFor)
        : surveyFile(file, LEAST_SAMPLE, settings, context, () => new Evidence(settings)),
    );
    const surveys = files.map((file) => context.reading(file, () => survey(file)));
    opening = false;

    const specs = inferColumns(surveys, evidenceFor, settings, context);
    const [{ text, layout }] = surveys;
    const isText = [...specs.values()].every(
      ({ type }) => type.kind === "utf8" || type.kind === "null",
    );
    // In a table of text, no other spelling is left for a row of nulls. A file that tells null from
    // "" is taken to mean it.
    const spellsNulls =
      specs.size === 1 || [...evidence.values()].some((each) => each.hasQuotedEmpty);
    const keepEmptyRows = checkFlag("keepEmptyRows", settings.keepEmptyRows, isText && spellsNulls);
    const used = [...specs.values()].filter(({ type }) => type.kind !== "utf8");
    return {
      fields: [...specs.values()].map(({ name, type }) => ({ name, type })),
      estimatedRows: surveys.reduce((total, each) => total + each.estimatedRows, 0),
      parallel: !settings.skipBadRows,
      leadingLines: layout.leadingLines,
      detected: {
        encoding: text.encoding,
        delimiter: String.fromCharCode(layout.dialect.delimiter),
        hasHeader: settings.hasHeader ?? true,
        skipRows: layout.leadingLines.length,
        decimal: used.some(({ decimal }) => decimal === ",") ? "," : ".",
        thousands: used.find(({ thousands }) => thousands)?.thousands ?? null,
        dateOrder: used.find(({ dateOrder }) => dateOrder)?.dateOrder ?? undefined,
        keepEmptyRows,
      },
      openFile: (file) => scanner(file, survey(file), specs, { ...settings, keepEmptyRows }),
    };
  },
};

function inferColumns(
  surveys: readonly Survey[],
  evidenceFor: (name: string) => Evidence,
  settings: CsvSettings,
  context: OpenContext,
): Map<string, ColumnSpec> {
  const [{ text, layout }] = surveys;
  const schema = new Map(context.schema?.map(({ name, type }) => [name, type]));
  const names = [...new Set([...schema.keys(), ...surveys.flatMap((each) => each.names)])];
  if (names.length === 0) {
    throw new ExecutionError(
      `Cannot read ${text.file.label} as CSV: it is empty. To read it as no rows, give a schema.`,
    );
  }
  const lacking = surveys.find((each) => each.names.length > 0 && each.names.length < names.length);
  if (lacking) {
    const missing = listNames(names.filter((name) => !lacking.names.includes(name)));
    context.warn(
      "columns",
      `The files differ in their columns: ${lacking.text.file.label} lacks ${missing}, which its rows have as null.`,
    );
  }
  const habits = {
    decimal: sharedDecimal(names.map(evidenceFor)),
    dateOrders: sharedOrders(names.map(evidenceFor)),
    suspects: new Set(surveys.flatMap((each) => each.suspects)),
    delimiter: String.fromCharCode(layout.dialect.delimiter),
    isComplete: context.complete && surveys.every((each) => each.isComplete),
  };
  const stray = settings.serialDates.find((name) => !names.includes(name));
  if (stray !== undefined) {
    throw new PlanError(
      `serialDates names the column ${quote(stray)}, which the data lacks.${suggest(stray, names)}`,
    );
  }
  const doubted: string[] = [];
  const specs = names.map((name) => {
    const declared =
      context.types.get(name) ?? schema.get(name) ?? (settings.inferTypes ? undefined : UTF8);
    if (declared && ["list", "struct", "map"].includes(declared.kind)) {
      throw new PlanError(
        `CSV cannot hold ${typeName(declared)}, the type given for ${quote(name)}. Read it as Utf8.`,
      );
    }
    const { spec, doubt } = inferColumn(name, evidenceFor(name), declared, habits, settings);
    if (doubt && doubted.push(name) <= MOST_DOUBTS)
      context.warn(`column ${name}`, `${text.file.label}: ${doubt}`);
    return spec;
  });
  if (doubted.length > MOST_DOUBTS) {
    context.warn(
      "more columns",
      `${text.file.label}: There are such doubts about ${listNames(doubted.slice(MOST_DOUBTS))} too. Settle those above to see them.`,
    );
  }
  return new Map(specs.map((spec) => [spec.name, spec]));
}

function scanner(
  file: InputFile,
  { text, layout, names }: Survey,
  specs: ReadonlyMap<string, ColumnSpec>,
  settings: CsvSettings & { keepEmptyRows: boolean },
): FileScanner {
  const { dialect, dataStart, footerLines } = layout;
  const { truncatedRows, keepEmptyRows, nullValues, skipBadRows, normalizeText } = settings;
  const shape = { width: names.length, truncatedRows, keepEmptyRows };
  const cutter = {
    cut: (bytes: Buffer) => wholeRows(bytes, dialect),
    cutTail: (bytes: Buffer) => lastRowEnd(bytes, dialect),
    advice: "If a quote opens there and never closes, set quote: null.",
    hasFooter: footerLines > 0,
  };
  return {
    fields: names.map((name) => ({ name, type: specs.get(name)?.type ?? UTF8 })),
    async *pieces({ projection }, tally) {
      if (names.length === 0) return;
      const wanted = new Set(projection);
      // Which rows are skipped must not depend on which columns a query reads.
      const columns = names.flatMap((name, position) => {
        const [spec, isWanted] = [specs.get(name), wanted.has(position)];
        return spec && (isWanted || (skipBadRows && spec.type.kind !== "utf8"))
          ? [{ position, spec, isWanted }]
          : [];
      });
      for await (const run of textRuns({ ...text, file }, dataStart, cutter)) {
        const input: CsvPiece = {
          run,
          dialect,
          shape,
          columns,
          nullValues,
          skipBadRows,
          normalizeText,
          footerLines,
          tally,
        };
        yield { reader: READER, input };
      }
    },
  };
}
