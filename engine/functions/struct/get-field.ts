import type { Column, StructColumn } from "../../columns/column.js";
import { withNulls } from "../../columns/validity.js";
import { listNames, PlanError, quote, suggest } from "../../errors.js";
import type { DataType, StructType } from "../../types/data-type.js";
import { typeName } from "../../types/type-name.js";
import { defineScalar } from "../define.js";
import type { Argument } from "../definition.js";
import { keyLookup, lookupType } from "../map/lookup.js";
import { ANY, matchParameters } from "../signature.js";

/** One step down a path: the type that its key must have, and what it reads. */
interface Step {
  readonly key: DataType;
  readonly returns: DataType;
  read(container: Column, key: Column): Column;
}

export const getField = defineScalar({
  name: "get_field",
  strict: true,
  display: ([value, ...names]) => value + names.map((name) => `[${bare(name)}]`).join(""),
  signature(args) {
    const [value] = matchParameters(this.name, args, { required: [ANY, ANY], rest: ANY });
    const steps = path(args);
    return {
      args: [value, ...steps.map(({ key }) => key)],
      returns: steps[steps.length - 1].returns,
    };
  },
  kernel({ args }) {
    const steps = path(args);
    return ([value, ...keys]) => steps.reduce((found, step, k) => step.read(found, keys[k]), value);
  },
});

/** A literal's default name without its type. */
function bare(name: string): string {
  return name.replace(/^(?:Utf8\("(.*)"\)|(?:U?Int\d+|Float\d+|Boolean)\((.*)\))$/s, "$1$2");
}

function path([value, ...keys]: readonly Argument[]): Step[] {
  const steps: Step[] = [];
  for (const key of keys) steps.push(stepInto(steps.at(-1)?.returns ?? value.type, key));
  return steps;
}

function stepInto(type: DataType, key: Argument): Step {
  switch (type.kind) {
    case "null":
      return { key: key.type, returns: type, read: (container) => container };
    case "map":
      return { key: lookupType(type, key.type), returns: type.value, read: keyLookup(type, key) };
    case "struct": {
      const position = fieldPosition(type, key);
      return {
        key: key.type,
        returns: type.fields[position].type,
        read: (struct) => withNulls((struct as StructColumn).fields[position], struct.valid),
      };
    }
    default:
      throw new PlanError(
        `Only a struct or a map has fields, but got ${typeName(type)}.${type.kind === "list" ? " Take an item by its position first, or use array_transform." : ""}`,
      );
  }
}

function fieldPosition({ fields }: StructType, { constant: name }: Argument): number {
  const names = fields.map((field) => field.name);
  const known = `Its fields are ${listNames(names)}.`;
  if (typeof name !== "string") {
    throw new PlanError(`A struct's field is chosen by a constant string. ${known}`);
  }
  if (names.includes(name)) return names.indexOf(name);
  throw new PlanError(`The struct has no field ${quote(name)}.${suggest(name, names)} ${known}`);
}
