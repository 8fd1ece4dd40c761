import * as operators from "#engine/functions/operators/index.js";
import { builtins } from "#engine/functions/builtins.js";

/** The functions that no case can be seen to call, and why. */
export const EXCEPTIONS = {
  grouping:
    "The suite of verbs compares it, but a plan holds what it computes in place of the call.",
  version: "It names Fusebook.",
};

/** Notes which functions and operators the compared queries call. */
export class Calls {
  #called = new Set();

  add(part, seen = new Set()) {
    if (typeof part !== "object" || part === null || seen.has(part)) return;
    seen.add(part);
    if (part.fn) this.#called.add(part.fn);
    if (part.kind === "scan") {
      this.#called.add(builtins.find("table", part.source.description.split("(")[0]));
    } else if (part.kind !== "literal") {
      for (const child of Object.values(part)) this.add(child, seen);
    }
  }

  /** The names of the built-in functions and operators that none calls. */
  get missed() {
    const registered = ["scalar", "aggregate", "window", "table"].flatMap((kind) =>
      builtins.names(kind).map((name) => builtins.find(kind, name)),
    );
    const all = new Set([...registered, ...Object.values(operators).filter((op) => op.kernel)]);
    return [...all].filter((fn) => !this.#called.has(fn)).map((fn) => fn.name);
  }
}
