import { inspect } from "node:util";
import { jupyterDisplay, type MimeBundle } from "../../renderers/host.js";
import { whileLoading } from "./break-in.js";

/** A cell's value as its `Out[n]`. There is always a plain-text form. */
export async function renderValue(value: unknown): Promise<MimeBundle> {
  let rich: MimeBundle | undefined;
  if (mayBeRich(value)) {
    const { toMimeBundle } = await whileLoading(() => import("../../renderers/display.js"));
    rich = await toMimeBundle(value);
  }
  return toJsonBundle({ ...rich, "text/plain": rich?.["text/plain"] ?? inspect(value) });
}

/** Following cells into their callbacks makes Node mark each promise, and it prints those marks. */
export function hideRuntimeState(): void {
  function withoutMarks(this: object): object {
    for (const mark of Object.getOwnPropertySymbols(this)) {
      Reflect.defineProperty(this, mark, { enumerable: false });
    }
    return this;
  }
  const method = { value: withoutMarks, configurable: true, writable: true };
  Object.defineProperty(Promise.prototype, inspect.custom, method);
}

/** Spares a cell of plain values the time that the renderers take to load. */
function mayBeRich(value: unknown): boolean {
  const sample = Object(Array.isArray(value) ? value[0] : value) as object;
  return jupyterDisplay in Object(value) || "schema" in sample || "fields" in sample;
}

/** A bundle as Jupyter and notebook files need it: bytes in base64, and text unless it is JSON. */
export function toJsonBundle(bundle: MimeBundle): MimeBundle {
  const entries = Object.entries(bundle).filter(([, content]) => content !== undefined);
  return Object.fromEntries(entries.map(([type, content]) => [type, toJson(type, content)]));
}

function toJson(type: string, content: unknown): unknown {
  if (/^application\/(.*\+)?json$/.test(type)) return JSON.parse(JSON.stringify(content));
  if (content instanceof Uint8Array) return Buffer.from(content).toString("base64");
  if (typeof content === "string") return content;
  throw new TypeError(
    `The ${type} form of a value must be a string or bytes, not ${inspect(content, { depth: 0 })}.`,
  );
}
