import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "chai";
import { Linter } from "eslint";
import rule from "../../scripts/no-import-cycles.js";

/** What the rule says of a.js among these files. */
function lint(files) {
  const cwd = mkdtempSync(join(tmpdir(), "fusebook-cycles-"));
  try {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
    const config = { plugins: { local: { rules: { rule } } }, rules: { "local/rule": "error" } };
    const file = join(cwd, "a.js");
    const problems = new Linter({ cwd }).verify(readFileSync(file, "utf8"), config, file);
    return problems.map(({ message }) => message);
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

describe("the lint rule against import cycles", () => {
  const start = { "a.js": 'import "./b.js";', "b.ts": 'export * from "./c.js";' };

  it("names the files of a cycle", () => {
    expect(lint({ ...start, "c.ts": 'import { type A } from "./a.js";' })).to.deep.equal([
      "An import cycle: a.js -> b.ts -> c.ts -> a.js.",
    ]);
  });

  it("allows imports that do not run as a module loads", () => {
    const later = 'import type { A } from "./a.js"; const load = () => import("./a.js");';
    expect(lint({ ...start, "c.ts": later })).to.deep.equal([]);
  });
});
