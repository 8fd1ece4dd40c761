import { structColumn } from "../../columns/column.js";
import { PlanError, quote } from "../../errors.js";
import { type Field, structType } from "../../types/data-type.js";
import { defineScalar } from "../define.js";
import type { Argument } from "../definition.js";
import { ANY, takes } from "../signature.js";

export const struct = defineScalar({
  name: "struct",
  aliases: ["row"],
  signature: takes({ required: [ANY], rest: ANY }, (types) =>
    structType(types.map((type, k) => ({ name: `c${k}`, type }))),
  ),
  kernel:
    ({ returns }) =>
    (fields, length) =>
      structColumn(returns, length, fields),
});

export const namedStruct = defineScalar({
  name: "named_struct",
  signature: (args) => ({
    args: args.map(({ type }) => type),
    returns: structType(namedFields(args)),
  }),
  kernel:
    ({ returns }) =>
    (args, length) =>
      structColumn(
        returns,
        length,
        args.filter((_, k) => k % 2 === 1),
      ),
});

function namedFields(args: readonly Argument[]): Field[] {
  if (args.length === 0 || args.length % 2 === 1) {
    throw new PlanError(
      `named_struct takes a name and a value for each of at least one field, but got ${args.length} arguments.`,
    );
  }
  const fields: Field[] = [];
  for (let k = 0; k < args.length; k += 2) {
    const name = args[k].constant;
    if (typeof name !== "string" || name === "") {
      throw new PlanError(
        `named_struct expects a field's name as argument ${k + 1}: a constant string that is not empty.`,
      );
    }
    if (fields.some((field) => field.name === name)) {
      throw new PlanError(`named_struct has two fields named ${quote(name)}. Rename one.`);
    }
    fields.push({ name, type: args[k + 1].type });
  }
  return fields;
}
