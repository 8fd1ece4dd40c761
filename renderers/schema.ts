import { inspect } from "node:util";
import type { Schema } from "apache-arrow";
import { escapeControlCodes } from "../values/control-codes.js";
import { displayWidth } from "./text-frame.js";
import { typeName } from "./values/type-name.js";

/** Makes the schema print as a line for each column, in place of Arrow's objects. */
export function printable(schema: Schema): Schema {
  return Object.defineProperty(schema, inspect.custom, { value: printSchema });
}

function printSchema(this: Schema): string {
  const names = this.fields.map(({ name }) => escapeControlCodes(name));
  const width = names.reduce((most, name) => Math.max(most, displayWidth(name)), 0);
  const lines = this.fields.map(({ type }, at) => {
    const padding = " ".repeat(width - displayWidth(names[at]));
    return `\n  ${names[at]}${padding}  ${escapeControlCodes(typeName(type))}`;
  });
  return `Schema(${names.length} column${names.length === 1 ? "" : "s"})${lines.join("")}`;
}
