import { ExecutionError, quote } from "../../errors.js";
import { NULL, UTF8 } from "../../types/data-type.js";
import { type Format, perVersion } from "../files/format.js";
import { textRuns, wholeLines } from "../text/runs.js";
import { LEAST_SAMPLE } from "../text/sample.js";
import { JSON_OPTIONS, type JsonReadOptions, jsonSettings } from "./options.js";
import type { JsonPiece } from "./piece.js";
import { wholeRecords } from "./records.js";
import { Shape } from "./shape.js";
import { surveyFile } from "./survey.js";

const READER = new URL("piece.js", import.meta.url).href;
/** Files that add up to this many bytes are read whole to find their types. */
const SAMPLE_BUDGET = 2 ** 23;

export const format: Format<JsonReadOptions> = {
  options: JSON_OPTIONS,
  open(files, options, context) {
    const settings = jsonSettings(options);
    const { schema, types } = context;
    let shape = schema ? undefined : new Shape(settings.inferDates, types);
    const budget = schema
      ? LEAST_SAMPLE
      : Math.max(LEAST_SAMPLE, Math.floor(SAMPLE_BUDGET / files.length));
    const survey = perVersion((file) =>
      surveyFile(file, shape ? budget : LEAST_SAMPLE, shape, settings, context),
    );
    const surveys = files.map((file) => context.reading(file, () => survey(file)));
    const isComplete = context.complete && surveys.every((each) => each.isComplete);
    const found = schema ?? shape?.fields(isComplete ? NULL : UTF8) ?? [];
    for (const { topic, path, message } of shape?.doubts() ?? []) {
      if (topic !== "lookalikes" || settings.normalizeText === undefined)
        context.warn(topic, `${files[0].label}: Column ${quote(path.join("."))} ${message}`);
    }
    shape = undefined;
    // A key that samples missed can be named in `types`; in a file that was read whole, it is a slip.
    const unseen =
      isComplete || schema
        ? []
        : [...types.keys()].filter((name) => !found.some((field) => field.name === name));
    const fields = [...found, ...unseen.map((name) => ({ name, type: UTF8 }))].map(
      ({ name, type }) => ({
        name,
        type: types.get(name) ?? type,
        isInferred: !schema && !types.has(name),
      }),
    );
    if (
      fields.length === 0 &&
      surveys.every((each) => each.estimatedRows === 0 && !each.framing.isArray)
    ) {
      throw new ExecutionError(
        `Cannot read ${files[0].label} as JSON: it is empty. To read it as no rows, give a schema.`,
      );
    }
    return {
      fields,
      estimatedRows: surveys.reduce((total, each) => total + each.estimatedRows, 0),
      parallel: !settings.skipBadRows,
      detected: { encoding: surveys[0].text.encoding },
      openFile: (file) => ({
        fields,
        async *pieces({ projection }, tally) {
          const { text, framing } = survey(file);
          const cutter = {
            cut: (bytes: Buffer) => wholeRecords(bytes, framing),
            cutTail: (bytes: Buffer) => (framing.isLines ? wholeLines(bytes) : 0),
            advice: "Each row must be an object of its own.",
          };
          for await (const run of textRuns(text, framing.start, cutter)) {
            const input: JsonPiece = {
              run,
              framing,
              fields,
              projection,
              refusesNewKeys: !schema,
              skipBadRows: settings.skipBadRows,
              normalizeText: settings.normalizeText,
              tally,
            };
            yield { reader: READER, input };
          }
        },
      }),
    };
  },
};
