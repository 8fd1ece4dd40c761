import { checkFlag } from "../arguments.js";
import type { Writer } from "./encoder.js";
import type { JsonWriteOptions } from "./options.js";
import { textEncoder, type TextFile } from "./text/encoder.js";
import { checkDigits, checkFinite, hasMap, leavesOf, warnOfChange } from "./text/read-back.js";

export const writer: Writer<JsonWriteOptions> = {
  options: ["array", "compression"],
  isText: true,
  prepare(options, context) {
    const isArray = checkFlag("array", options.array, false);
    const { fields } = context;
    const file: TextFile = {
      style: { format: "json", isArray },
      opening: isArray ? "[" : "",
      closing: (hasRows) => (!isArray ? "" : hasRows ? "\n]\n" : "]\n"),
      inspect: ({ columns }) =>
        columns.forEach((column, k) => {
          checkFinite(column, fields[k], context);
          for (const leaf of leavesOf(column)) checkDigits(leaf, fields[k], context);
        }),
      conclude() {
        for (const field of fields.filter(({ type }) => hasMap(type)))
          warnOfChange(field, "has maps, which read as structs", context);
      },
    };
    return () => textEncoder(file, context);
  },
};
