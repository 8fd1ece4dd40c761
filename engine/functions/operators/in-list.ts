import { booleanColumn, type BooleanColumn, type Column } from "../../columns/column.js";
import { RowEncoder } from "../../columns/keys/row-encoder.js";
import { bothValid } from "../../columns/validity.js";
import { fromValues } from "../../columns/values.js";
import { BOOLEAN, type DataType } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import type { Call, ScalarFunction } from "../definition.js";
import { comparing } from "./compared-type.js";
import { comparer } from "./comparison.js";
import { connect, inverse } from "./logic.js";
import { memberTest } from "./string-test.js";

function membership(name: "IN" | "NOT IN"): ScalarFunction {
  return {
    kind: "scalar",
    name,
    display: ([value, ...items]) => `${value} ${name} ${items.join(", ")}`,
    signature: (args) => comparing(name, args),
    kernel(call) {
      const find = finder(call);
      return name === "IN" ? find : (args) => inverse(find(args));
    },
  };
}

export const inList = membership("IN");
export const notInList = membership("NOT IN");

/** The constant items are hashed, and each of the others is compared. */
function finder({ args }: Call): (columns: readonly Column[]) => BooleanColumn {
  const [value, ...items] = args;
  const constants = items.map((item) => item.constant).filter((item) => item !== undefined);
  const lookUp = setTest(
    value.type,
    constants.filter((item) => item !== null),
  );
  const hasNull = constants.includes(null);
  const others = items.flatMap((item, k) =>
    item.constant === undefined ? { position: k + 1, compare: comparer("=", value, item) } : [],
  );
  return (columns) => {
    const found = lookUp(columns[0]);
    // Nothing is in an empty list, not even null; beside a null item, a miss is unknown.
    const valid = items.length === 0 ? null : bothValid(columns[0].valid, hasNull ? found : null);
    return others.reduce(
      (result, { position, compare }) =>
        connect("OR", result, compare(columns[0], columns[position])),
      booleanColumn(BOOLEAN, found, valid),
    );
  };
}

function setTest(type: DataType, members: readonly Value[]): (column: Column) => Uint8Array {
  if (type.kind === "utf8" || type.kind === "binary") {
    return memberTest(members as readonly (string | Uint8Array)[]);
  }
  const hashed = hashedTest(type, members);
  const isSmall = (member: Value): boolean =>
    typeof member === "number" && member >= 0 && member < 2 ** 16;
  if (type.kind === "float" || !members.every(isSmall)) return hashed;
  const table = new Uint8Array(2 ** 16);
  for (const member of members) table[member as number] = 1;
  return (column) =>
    column.layout === "number" ? lookUpSmall(table, column.values) : hashed(column);
}

function lookUpSmall(table: Uint8Array, values: Float64Array): Uint8Array {
  const found = new Uint8Array(values.length);
  for (let i = 0; i < found.length; i++) {
    const index = values[i] & 0xffff;
    found[i] = table[index] & +(index === values[i]);
  }
  return found;
}

function hashedTest(type: DataType, members: readonly Value[]): (column: Column) => Uint8Array {
  const keys = new RowEncoder([type]);
  keys.encode([fromValues(type, members)], members.length);
  return (column) => {
    const ids = keys.encode([column], column.length, false);
    const found = new Uint8Array(ids.length);
    for (let i = 0; i < ids.length; i++) found[i] = +(ids[i] >= 0);
    return found;
  };
}
