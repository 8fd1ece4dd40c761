import { execFileSync } from "node:child_process";
import { setTimeout } from "node:timers/promises";
import * as arrow from "apache-arrow";
import { expect } from "chai";
import { display, SessionContext } from "fusebook";
import { previewBundle, takePreview, toMimeBundle } from "#renderers/display.js";
import { jupyterDisplay, setHostLookup } from "#renderers/host.js";
import { htmlCells, numbered } from "./tables.js";

const showing = (text, before) => ({
  async [jupyterDisplay]() {
    await before?.();
    return { "text/plain": text };
  },
});

describe("previews", () => {
  it("feed text and HTML from one bounded scan", async () => {
    const ctx = new SessionContext();
    const { fields, batches } = ctx.fromColumns({ n: [1, 2, 3, 4] }).plan.source;
    const read = { limits: [], batches: 0 };
    const endless = {
      description: "endless",
      fields,
      *scan({ limit }) {
        for (read.limits.push(limit); ++read.batches;) yield batches[0];
      },
    };
    const bundle = await toMimeBundle(ctx.readSource(endless));
    expect(read).to.deep.equal({ limits: [11], batches: 3 });
    expect(bundle).to.have.keys("text/plain", "text/html");
    expect(htmlCells(bundle["text/html"])).to.have.length(10);
  });

  for (const rows of [0, 10, 11]) {
    it(`of ${rows} rows have a header, and a note only if rows are left out`, async () => {
      const { "text/plain": text, "text/html": html } = await toMimeBundle(numbered(rows));
      expect(html).to.include(">n<br>");
      expect(html.includes("Data truncated.")).to.equal(rows === 11);
      await expect(text).to.matchTableSnapshot();
    });
  }

  it("take a given number of rows, and refuse a bad one", async () => {
    const source = async (limit) => numbered(limit);
    expect((await takePreview(source, 20)).table.numRows).to.equal(20);
    expect((await takePreview(source, 0)).table.numRows).to.equal(0);
    expect(await takePreview(source, -1).catch(String)).to.match(
      /rows to show must be a whole number/,
    );
  });

  it("keep apart two columns of one name", async () => {
    const children = [
      arrow.vectorFromArray([1n, 2n]).data[0],
      arrow.vectorFromArray([true, false]).data[0],
    ];
    const fields = children.map(({ type }) => new arrow.Field("a", type));
    const data = arrow.makeData({ type: new arrow.Struct(fields), length: 2, children });
    const table = new arrow.Table(new arrow.RecordBatch(new arrow.Schema(fields), data));
    const bundle = previewBundle(await takePreview(async () => table, 1));
    expect(bundle["text/plain"]).to.include("| 1 | true |");
    expect(bundle["text/html"]).to.match(/Int64.*Boolean/);
  });
});

describe("toMimeBundle", () => {
  it("renders record batches as it does their table", async () => {
    const table = numbered(3);
    const bundle = await toMimeBundle(table);
    expect(await toMimeBundle(table.batches)).to.deep.equal(bundle);
    expect(await toMimeBundle(table.batches[0])).to.deep.equal(bundle);
  });

  it("has nothing for plain values", async () => {
    for (const value of [null, undefined, 5, "a", [], [1], {}]) {
      expect(await toMimeBundle(value)).to.equal(undefined);
    }
  });

  it("refuses a display method that returns no bundle", async () => {
    const error = await toMimeBundle({ [jupyterDisplay]: () => "<b>" }).catch(String);
    expect(error).to.match(/Jupyter.display"\) must be an object/);
  });
});

describe("display", () => {
  let shown, tracked;
  beforeEach(() => {
    [shown, tracked] = [[], []];
    const host = {
      signal: new AbortController().signal,
      display: (bundle, id = "") => shown.push(id + bundle["text/plain"]),
      track: (work) => tracked.push(work),
    };
    setHostLookup(() => host);
  });
  afterEach(() => {
    setHostLookup(undefined);
    delete globalThis.__tslab__;
  });

  it("keeps the cell open, and the order of calls that are not awaited", async () => {
    display(showing("slow", () => setTimeout(10)));
    display({ plain: 1 }, { id: "#id " });
    await Promise.all(tracked);
    expect(shown).to.deep.equal(["slow", "#id { plain: 1 }"]);
  });

  it("shows what a promise gives", async () => {
    await display(Promise.resolve(showing("later")));
    expect(shown).to.deep.equal(["later"]);
  });

  it("shares its order with show and explain", async () => {
    const df = new SessionContext().fromColumns({ n: [1] });
    const { log } = console;
    console.log = (_format, text) => shown.push(text.split("\n")[0]);
    try {
      display(showing("slow", () => setTimeout(20)));
      df.show();
      df.explain();
      display("last");
      await Promise.all(tracked);
    } finally {
      console.log = log;
    }
    expect(shown).to.deep.equal(["slow", "DataFrame()", "== logical_plan ==", "'last'"]);
  });

  it("fails when a renderer does, and goes on working", async () => {
    const broken = showing("", () => Promise.reject(new Error("broken")));
    expect(await display(broken).catch(String)).to.equal("Error: broken");
    await display(1);
    expect(shown).to.deep.equal(["1"]);
  });

  it("can be called by a value that is rendering itself", async () => {
    await display(showing("outer", () => setTimeout(1).then(() => display(showing("inner")))));
    expect(shown).to.deep.equal(["inner", "outer"]);
  });

  it("sends HTML through a stock tslab kernel", async () => {
    setHostLookup(undefined);
    const raw = (type, data) => shown.push([type, htmlCells(data)]);
    globalThis.__tslab__ = { require: () => ({ display: { raw } }) };
    await display(numbered(2));
    expect(shown).to.deep.equal([["text/html", ["0", "1"]]]);
  });

  it("prints text in a script, the same in any time zone and locale", () => {
    const script = `
      import { Table, TimestampSecond, vectorFromArray } from "apache-arrow";
      import { display, SessionContext } from "fusebook";
      const at = vectorFromArray([Date.UTC(2024, 1, 29)], new TimestampSecond());
      await display(new Table({ at, x: vectorFromArray([1234.5]) }));`;
    const env = { ...process.env, TZ: "America/Los_Angeles", LC_ALL: "de_DE.UTF-8" };
    const options = { input: script, cwd: import.meta.dirname, env, encoding: "utf8" };
    const output = execFileSync(process.execPath, ["--input-type=module"], options);
    expect(output)
      .to.match(/^DataFrame\(\)\n/)
      .and.include("| 2024-02-29T00:00:00 | 1234.5 |");
  });
});
