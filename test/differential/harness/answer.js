import { toValues } from "#engine/columns/values.js";
import { fromArrowFields } from "#engine/convert/arrow-type.js";
import { fromArrowData } from "#engine/convert/from-arrow.js";
import { typeName } from "#engine/types/type-name.js";

/** A frame's result in the fixtures' form, read back from the Arrow table that users get. */
export async function answerOf(df) {
  const table = await df.toArrowTable();
  const fields = fromArrowFields(table.schema.fields);
  return {
    names: fields.map((field) => field.name),
    types: fields.map((field) => typeName(field.type)),
    columns: fields.map((_, k) =>
      table.batches.flatMap((batch) => toValues(fromArrowData(batch.data.children[k])).map(encode)),
    ),
  };
}

function encode(value) {
  if (Array.isArray(value)) return value.map(encode);
  if (value instanceof Uint8Array) return Buffer.from(value).toString("hex");
  if (Object.is(value, -0)) return "-0";
  const isText =
    typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value));
  return isText ? String(value) : value;
}

/** Each column under a heading that a failure's diff can show. */
export function comparable({ names, types, columns }, spec) {
  const rowKey = (row) =>
    JSON.stringify(
      columns.map((column) => column[row]),
      roughly,
    );
  const order = (columns[0] ?? []).map((_, row) => row);
  if (spec.unordered) order.sort((a, b) => (rowKey(a) < rowKey(b) ? -1 : 1));
  return columns.map((column, k) => ({
    heading: `${spec.names === false ? k : names[k]}: ${types[k]}`,
    values: order.map((row) => column[row]),
  }));
}

function roughly(_, value) {
  return typeof value === "number" && !Number.isInteger(value)
    ? Number(value.toPrecision(9))
    : value;
}

/** `actual`, with each float that is close enough to the expected one replaced by it. */
export function snapFloats(actual, expected, tolerance) {
  if (Array.isArray(actual))
    return actual.map((item, i) => snapFloats(item, expected?.[i], tolerance));
  const numbers = typeof actual === "number" && typeof expected === "number";
  return numbers && Math.abs(actual - expected) <= tolerance * Math.abs(expected)
    ? expected
    : actual;
}
