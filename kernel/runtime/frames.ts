import { inspect } from "node:util";
import type { DataFrame } from "../../index.js";
import { jupyterDisplay } from "../../renderers/host.js";

/** By shape, because the notebook may have its own copy of the engine. */
export function isFrame(value: unknown): value is DataFrame {
  if (typeof value !== "object" || value === null) return false;
  return jupyterDisplay in value && typeof (value as DataFrame).schema === "function";
}

/** The variables that hold DataFrames. */
export function framesIn(scope: Record<string, unknown>): Map<string, DataFrame> {
  return new Map(
    Object.entries(scope).filter((entry): entry is [string, DataFrame] => isFrame(entry[1])),
  );
}

/** The TypeScript for a row of `value`, if it is a frame. An older copy of the engine cannot say. */
export function rowTypeOf(value: unknown): string | undefined {
  if (!isFrame(value) || !("rowFields" in value)) return undefined;
  const members = value
    .rowFields()
    .map(({ name, scriptType }) => `${JSON.stringify(name)}: ${scriptType}`);
  return `{ ${members.join("; ")} }`;
}

/** The schema to show below the help on a variable, if that holds a frame. */
export function schemaFor(help: string, scope: Record<string, unknown>): string | undefined {
  const name = /^(?:const|let|var) (\S+): DataFrame$/m.exec(help)?.[1];
  const value = name && scope[name];
  return isFrame(value) ? inspect(value.schema()) : undefined;
}
