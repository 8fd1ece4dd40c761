import { expect } from "chai";
import { sharedCells } from "../cells.js";

describe("cells: imports", () => {
  let cells;
  before(() => (cells = sharedCells()));

  function install(name, manifest, files) {
    const all = { "package.json": JSON.stringify({ name, ...manifest }), ...files };
    for (const file in all) cells.folder.write(`node_modules/${name}/${file}`, all[file]);
  }

  it("has fusebook, with its types, in a folder that never installed it", async () => {
    await cells.value(`
      import { SessionContext } from "fusebook";
      const typed = new SessionContext().fromRows([{ a: 1 }]);
      const arrowTable = await typed.toArrowTable();`);
    expect((await cells.error("typed.limit('x')")).ename).to.equal("TypeCheckError");
    expect((await cells.error("arrowTable.numRow")).evalue).to.contain("'numRows'");
  });

  it("gives the engine's own apache-arrow, to import and to require", async () => {
    const shown = await cells.value(`
      import { SessionContext } from "fusebook";
      import { Table } from "apache-arrow";
      const result = await new SessionContext().fromRows([{ a: 1 }]).toArrowTable();
      [result.constructor === Table, require("apache-arrow").Table === Table]`);
    expect(shown).to.equal("[ true, true ]");
  });

  it("imports an ESM-only package with top-level await, installed after a failed try", async () => {
    const code = 'import answer, { twice } from "modern"; twice(answer)';
    expect((await cells.error(code)).evalue).to.contain("Cannot find module 'modern'");
    install(
      "modern",
      { type: "module", exports: { import: { types: "./t.d.ts", default: "./m.js" } } },
      {
        "m.js": "export default await Promise.resolve(21); export const twice = (n) => 2 * n;",
        "t.d.ts":
          "declare const n: 21; export default n; export function twice(n: number): number;",
      },
    );
    expect(await cells.value(code)).to.equal("42");
    expect((await cells.error('twice("x")')).ename).to.equal("TypeCheckError");
    expect(await cells.value('(await import("modern")).default')).to.equal("21");
  });

  it("finds the names of a CommonJS package that Node cannot see, and JSON", async () => {
    install("classic", {}, { "index.js": 'module.exports = Object.fromEntries([["hid", 7]]);' });
    cells.folder.write("data.json", '{ "n": 8 }');
    const code = 'import all, { hid } from "classic"; import json from "./data.json"; ';
    const attributed = 'import data from "./data.json" with { type: "json" }; data.n';
    expect(await cells.value(attributed)).to.equal("8");
    expect(await cells.value(code + "[all, hid, json.n]")).to.equal("[ { hid: 7 }, 7, 8 ]");
  });

  it("runs the user's TypeScript files, and sees edits to them", async () => {
    cells.folder.write("lib/base.ts", "export const base = 1;");
    cells.folder.write(
      "lib/sum.ts",
      'import { lit } from "fusebook";\nimport { base } from "./base.js";\nexport const sum = [base, typeof lit];',
    );
    const code = 'import { sum } from "./lib/sum"; sum';
    expect(await cells.value(code)).to.equal("[ 1, 'function' ]");
    cells.folder.write("lib/base.ts", "export const base: number = 'two';");
    expect((await cells.error(code)).traceback).to.match(/at lib.base\.ts:1:14/);
    cells.folder.write("lib/base.ts", "export const base = 22;");
    expect(await cells.value(code)).to.equal("[ 22, 'function' ]");
  });

  it("points into such a file from a traceback", async () => {
    cells.folder.write(
      "fails.ts",
      "type T = 1;\n\nexport function fail(): T {\n  throw Error();\n}",
    );
    const { traceback } = await cells.error('import { fail } from "./fails.ts"; fail()');
    expect(traceback).to.contain("at fail (fails.ts:4:9)");
  });
});
