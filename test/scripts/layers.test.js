import { join } from "node:path";
import { expect } from "chai";
import { Linter } from "eslint";
import typescript from "typescript-eslint";
import { layerRule } from "../../scripts/layers.js";

const config = {
  files: ["**/*.ts"],
  languageOptions: { parser: typescript.parser },
  plugins: { local: { rules: { layers: layerRule() } } },
  rules: { "local/layers": "error" },
};

function lint(file, code) {
  const problems = new Linter().verify(code, config, join(process.cwd(), file));
  return problems.map(({ message }) => message).join("\n");
}

describe("the lint rule for layers", () => {
  for (const code of [
    'import { a } from "../exec/a.js";',
    'import type { A } from "../exec/a.js";',
    'export * from "../exec/a.js";',
    'type A = typeof import("../exec/a.js");',
    'await import("../exec/a.js");',
    "await import(`../exec/${name}.js`);",
    'createRequire(import.meta.url)("../exec/a.js");',
  ]) {
    it(`refuses, upward only: ${code}`, () => {
      expect(lint("engine/plan/b.ts", code)).to.include("engine/plan may not import engine/exec");
      expect(lint("engine/session/b.ts", code)).to.equal("");
      expect(lint("engine/exec/b.ts", code)).to.equal("");
    });
  }

  it("keeps apart the folders of one row, and orders the top folders", () => {
    expect(lint("engine/convert/a.ts", 'import "../functions/b.js";')).to.include("may not");
    expect(lint("values/a.ts", 'import "../renderers/b.js";')).to.include("may not");
    expect(lint("engine/api/a.ts", 'import "../../index.js";')).to.include("may not");
  });

  it("asks for a new folder to be placed", () => {
    expect(lint("engine/new/a.ts", 'import "../errors.js";')).to.include("engine/new has no layer");
  });
});
