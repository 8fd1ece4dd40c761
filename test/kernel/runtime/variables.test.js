import { expect } from "chai";
import { sharedCells } from "../cells.js";

describe("cells: values and variables", () => {
  let cells;
  before(() => (cells = sharedCells()));

  for (const [code, shown] of [
    ["1 + 2", "3"],
    ['"text";', "'text'"],
    ["null", "null"],
    ["undefined", undefined],
    ["Promise.resolve(5)", "5"],
    ["9007199254740993n", "9007199254740993n"],
    ["let assigned = 1; assigned = 2", undefined],
    ["[1, 2] // a comment", "[ 1, 2 ]"],
    ["let sum = 0; for await (const n of [1, 2]) sum += n; sum", "3"],
    ["export const exported = 4; exported", "4"],
    ["{ a: 1, b: [2] }", "{ a: 1, b: [ 2 ] }"],
    ["{ const inner = 1; }", undefined],
    ["[3, 1, 2].toSorted().findLast((n) => n < 3)", "2"],
    ["", undefined],
  ]) {
    it(`shows ${shown ?? "nothing"} for ${JSON.stringify(code)}`, async () => {
      expect(await cells.value(code)).to.equal(shown);
    });
  }

  it("shares a variable by reference with the functions of its own cell", async () => {
    await cells.value("let n = 0; function next() { return ++n; }");
    expect(await cells.value("n = 5; [next(), n]")).to.equal("[ 6, 6 ]");
  });

  it("finds earlier names in shorthands, patterns, classes and enums", async () => {
    await cells.value(`
      let size = 2;
      const box = { size: 3 };
      class Point { constructor(public x: number) {} }
      enum Side { Left, Right }
      function self() { return this; }`);
    const shown = await cells.value(`
      const { size: inner } = box;
      const copy = { size };
      ({ size } = box);
      [inner, copy, size, new Point(1), Side.Right, self(), ((size) => size)(9)]`);
    expect(shown).to.equal("[ 3, { size: 2 }, 3, Point { x: 1 }, 1, undefined, 9 ]");
  });

  it("lets a cell declare a constant again, with another type", async () => {
    await cells.value("const twice = 1");
    await cells.value("const read = () => twice");
    expect(await cells.value('const twice = "ab"; [twice.length, read()]')).to.equal("[ 2, 'ab' ]");
  });

  it("keeps what a failing cell reached, and the old value and type of what it did not", async () => {
    await cells.value('const kept = "old"');
    await cells.error("const reached = 1; const kept: number = JSON.parse('{'); const never = 2");
    expect(await cells.value("[reached, kept.toUpperCase()]")).to.equal("[ 1, 'OLD' ]");
    expect((await cells.error("never")).ename).to.equal("TypeCheckError");
  });

  it("keeps a variable whose type has no name that the cell could write", async () => {
    cells.folder.write(
      "hides.ts",
      "interface H { a: 1 }\nexport const make = (): H => ({ a: 1 });",
    );
    await cells.value('import { make } from "./hides"; const made = make()');
    expect(await cells.value("made.a")).to.equal("1");
  });

  it("shows a function the latest declaration of a name, wherever the function was made", async () => {
    await cells.value(`
      const x = 1; let hits = 0;
      function getX() { return x; }
      const viaHelper = () => helper();
      function helper() { return "old"; }
      class Box { field = x; static make() { return new Box(); } get both() { hits++; return { x }; } }`);
    const shown = await cells.value(`
      const x = 2; let hits = 10;
      function helper() { return "new"; }
      [getX(), viaHelper(), Box.make().field, new Box().both, hits]`);
    expect(shown).to.equal("[ 2, 'new', 2, { x: 2 }, 11 ]");
  });

  it("lets a declaration use the earlier variable of its name, with that one's type", async () => {
    await cells.value('const list = [3, 1, 2]; var word = "a"');
    await cells.value(
      "const list = list.filter((n) => n < list.length); const short: number[] = list",
    );
    await cells.value("const list = short.join()");
    await cells.value("const list = list.trim(); var word = word + list");
    expect(await cells.value("[list.toUpperCase(), word]")).to.equal("[ '1,2', 'a1,2' ]");
    expect((await cells.error("const list = list.filter(Boolean)")).evalue).to.contain("'string'");
    expect(await cells.value("const { list } = { list: { list } }; list")).to.equal(
      "{ list: '1,2' }",
    );
    expect((await cells.error("const fresh = fresh + 1")).evalue).to.contain(
      "before its declaration",
    );
  });

  it("disposes of a using when its block or its cell ends, even by an error", async () => {
    await cells.value(`
      const closed: string[] = [];
      const open = (name: string) => ({ name, [Symbol.dispose]() { closed.push(name); } });`);
    const shown = await cells.value(`
      using a = open("a"), none = null;
      await using b = { async [Symbol.asyncDispose]() { await 0; closed.push("b"); } };
      { using inner = open("inner"); }
      const after = a.name;
      [...closed]`);
    expect(shown).to.equal("[ 'inner' ]");
    await cells.error('using c = open("c"); throw new Error()');
    expect(await cells.value("[after, ...closed]")).to.equal("[ 'a', 'inner', 'b', 'a', 'c' ]");
  });

  it("prints a promise and an error without the kernel's own state or files", async () => {
    expect((await cells.run("console.log([Promise.resolve(1)])")).printed).to.equal(
      "[ Promise { 1 } ]\n",
    );
    expect(await cells.value('1;\nnew Error("x")')).to.equal("Error: x\n    at In[1]:2:1");
  });
});
