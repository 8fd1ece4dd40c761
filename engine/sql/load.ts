import { createRequire } from "node:module";

type Sql = typeof import("./index.js");

let loaded: Sql | undefined;

/** The SQL planner, which loads on first use. `require` does that at once, unlike `import()`. */
export function sql(): Sql {
  return (loaded ??= createRequire(import.meta.url)("./index.js") as Sql);
}
