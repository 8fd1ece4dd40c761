import { readFileSync } from "node:fs";
import { expect } from "chai";
import { col, functions as f, lit, SessionContext, withFormatter } from "fusebook";
import fc from "fast-check";
import { sortedStretch } from "#engine/api/live/sorted-stretch.js";
import { jupyterDisplay, setHostLookup } from "#renderers/host.js";
import { liveType } from "#renderers/live/protocol.js";
import { Scratch } from "../../kernel/scratch.js";

const ctx = new SessionContext();
const everything = { search: "", filters: [], sort: [] };

/** Shows a frame as a live front end would, and gives the means to ask its view. */
async function show(frame) {
  let view;
  const host = {
    signal: new AbortController().signal,
    isLive: true,
    addView: (added) => ((view = added), "id"),
    nameOf: () => "shown",
    track() {},
    progress: () => ({ update() {}, close() {} }),
  };
  setHostLookup(() => host);
  const bundle = await frame[jupyterDisplay]();
  const ask = (kind, query, rest) => view({ kind, query: { ...everything, ...query }, ...rest });
  const page = (query, start = 0, columns = { start: 0, end: 25 }) =>
    ask("page", query, { rows: { start, end: start + 100 }, columns });
  return { bundle, ask, page };
}

/** Runs copied code with only what it imports. */
function evaluate(code, shown) {
  const [, imports = "", chain] = /^(?:import \{ (.*) \} from "fusebook";)?\s*(.*)$/s.exec(code);
  const body = `const { ${imports.replace(" as", ":")} } = library; return ${chain}`;
  return new Function("library", "shown", body)({ col, lit, functions: f }, shown);
}

describe("a live table", () => {
  afterEach(() => setHostLookup(undefined));

  const mixed = ctx.sql(`SELECT id, "a ""b""", big, arrow_cast(narrow, 'Float32') AS narrow,
      CAST(price AS DECIMAL(10, 2)) AS price, CAST(day AS DATE) AS day, ok, tags, {city: city} AS home
    FROM (VALUES
      (1, '50% off', 9007199254740993, 0.1, 1.10, '2024-01-31', true, ['x', 'y'], 'Oslo'),
      (2, '500 OFF', 9007199254740992, 0.2, 1.11, '2024-02-01', false, ['z'], 'Lima'),
      (3, 'a\\_b', -5, 2.5, 20.00, '2024-02-29', true, [], 'Oslo'),
      (4, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL)
    ) t(id, "a ""b""", big, narrow, price, day, ok, tags, city)`);
  const filter = (column, text) => ({ filters: [{ column, text }] });

  for (const [query, ids] of [
    [filter(0, "2"), [2]],
    [filter(0, " >= 3"), [3, 4]],
    [filter(0, "<2.5"), [1, 2]],
    [filter(0, "2..3"), [2, 3]],
    [filter(0, "!2..3"), [1, 4]],
    [filter(1, "off"), [1, 2]],
    [filter(1, "50%"), [1]],
    [filter(1, "\\_"), [3]],
    [filter(1, "=500 OFF"), [2]],
    [filter(1, "!off"), [3]],
    [filter(1, "null"), [4]],
    [filter(1, '"); throw 1; ("'), []],
    [filter(2, "9007199254740993"), [1]],
    [filter(2, "<-.5"), [3]],
    [filter(3, "0.1"), [1]],
    [filter(3, "<inf"), [1, 2, 3]],
    [filter(4, "1.1"), [1]],
    [filter(4, ">1.105"), [2, 3]],
    [filter(5, "2024-02"), [2, 3]],
    [filter(5, "2024-01-01..2024-02-01"), [1, 2]],
    [filter(6, "true"), [1, 3]],
    [filter(6, "!=true"), [2]],
    [filter(7, "Z"), [2]],
    [filter(8, "oslo"), [1, 3]],
    [{ search: "lima" }, [2]],
    [{ search: "0993" }, [1]],
    [{ search: "FALS" }, [2]],
    [{ search: "02-29" }, [3]],
    [{ search: "city" }, []],
    [{ sort: [{ column: 2, ascending: false }] }, [1, 2, 3, 4]],
    [
      {
        search: "o",
        ...filter(0, "!null"),
        sort: [
          { column: 8, ascending: true },
          { column: 0, ascending: false },
        ],
      },
      [2, 3, 1],
    ],
  ]) {
    it(`gives ${JSON.stringify(ids)}, and code that does, for ${JSON.stringify(query)}`, async () => {
      const { ask, page } = await show(mixed);
      expect((await page(query)).map(([id]) => Number(id))).to.deep.equal(ids);
      expect(await ask("count", query)).to.equal(ids.length);
      const copied = evaluate(await ask("code", query), mixed);
      expect(await copied.collectColumn("id")).to.deep.equal(ids);
    });
  }

  it("names the way when a filter does not fit its column", async () => {
    const { page } = await show(mixed);
    const failure = (query) => page(query).catch(({ message }) => message);
    expect(await failure(filter(0, "two"))).to.contain('"id" holds numbers. Filter it by 5, >5');
    expect(await failure(filter(0, ">"))).to.contain("holds numbers");
    expect(await failure(filter(5, ">soon"))).to.contain("soon");
    expect(await failure(filter(9, "1"))).to.contain("no column at position 9");
  });

  it("searches maps and bytes, and owns up to what it cannot search", async () => {
    const { ask } = await show(ctx.sql("SELECT map(['k'], ['v']) m, X'41ff' b, [{a: 'w'}] l"));
    const { columns } = await ask("open");
    expect(columns.map(({ isSearched }) => isSearched)).to.deep.equal([true, true, false]);
    for (const search of ["k", "v", "41FF"]) expect(await ask("count", { search })).to.equal(1);
  });

  it("tells two columns of one name apart", async () => {
    const side = (name, values) => ctx.fromColumns({ v: values }).alias(name);
    const joined = side("l", [1, 2]).crossJoin(side("r", ["a", "b"]));
    const { ask, page } = await show(joined);
    const query = { ...filter(1, "b"), sort: [{ column: 0, ascending: false }] };
    expect(await page(query)).to.deep.equal([
      ["2", "b"],
      ["1", "b"],
    ]);
    expect(await evaluate(await ask("code", query), joined).count()).to.equal(2);
  });

  it("shortens floats, keeps the whole text, and escapes control codes", async () => {
    const floats = [1 / 3, 1234567.891234, 90, 0.00123456, 1.23456789e-9, 0.99999, NaN];
    const { page } = await show(ctx.fromColumns({ x: floats }));
    expect((await page()).flat()).to.deep.equal([
      ["0.3333", "0.3333333333333333"],
      ["1234567.8912", "1234567.891234"],
      "90.0",
      ["0.001235", "0.00123456"],
      ["1.2346e-9", "1.23456789e-9"],
      ["1.0", "0.99999"],
      "NaN",
    ]);
    const texts = await show(ctx.fromRows([{ a: "a\n\x1b", b: [null], c: "", d: null }]));
    expect(await texts.page()).to.deep.equal([["a\\n\\x1b", "[null]", "", null]]);
  });

  it("pages a frame too large to keep, deep into its sorted rows", async () => {
    const frame = ctx.sql("SELECT value AS n, value % 2 AS odd FROM range(300000)");
    const { ask, page } = await show(frame);
    expect((await ask("open")).rowCount).to.equal(undefined);
    expect(await ask("count")).to.equal(300_000);
    expect((await page({}, 100))[0]).to.deep.equal(["100", "0"]);
    const query = { sort: [{ column: 1, ascending: false }] };
    // Ties keep their order on both sides of the row from which the sorted rows are kept.
    expect((await page(query, 9900)).at(-1)).to.deep.equal(["19999", "1"]);
    expect((await page(query, 10_000))[0]).to.deep.equal(["20001", "1"]);
    const last = await page(query, 299_998, { start: 0, end: 1 });
    expect(last).to.deep.equal([["299996"], ["299998"]]);
  });

  it("finds any stretch of sorted rows as a whole sort does", async () => {
    const pools = {
      Float64: [NaN, -Infinity, -1.5, -0, 0, 2, Infinity],
      Utf8: ["", "a", "ab", "é", "\uffff", "😀"],
      Int64: [-1n, 2n ** 53n, 2n ** 53n + 1n],
      Boolean: [true, false],
      Int32: Array.from({ length: 300 }, (_, at) => at),
    };
    const keys = fc.constantFrom(...Object.keys(pools)).chain((type) => {
      const value = fc.option(fc.constantFrom(...pools[type]), { freq: 3 });
      return fc.tuple(fc.constant(type), fc.array(value, { minLength: 300, maxLength: 300 }));
    });
    const agrees = async ([type, k], ascending, start, length, sampleSize) => {
      const rows = ctx.fromColumns({ k, id: [...k.keys()] }, { types: { k: type } });
      const sort = (frame) => frame.sort(col("k").sort({ ascending }));
      const ordering = { key: col("k"), ascending, sort };
      const found = await sortedStretch(rows, ordering, start, length, sampleSize);
      const all = await sort(rows).collectColumn("id");
      expect(await found.collectColumn("id")).to.deep.equal(all.slice(start, start + length));
    };
    const sizes = [fc.nat(310), fc.nat(40), fc.integer({ min: 1, max: 299 })];
    await fc.assert(fc.asyncProperty(keys, fc.boolean(), ...sizes, agrees), {
      seed: 17,
      numRuns: 150,
    });
  });

  it("searches 200 columns, and sends only those in view", async () => {
    const names = Array.from({ length: 200 }, (_, at) => [`c${at}`, [`a${at}`, `b${at}`]]);
    const { page } = await show(ctx.fromColumns(Object.fromEntries(names)));
    const rows = await page({ search: "B199" }, 0, { start: 198, end: 223 });
    expect(rows).to.deep.equal([["b198", "b199"]]);
  });

  it("profiles the rows that match", async () => {
    const { ask } = await show(mixed);
    expect(await ask("profile", {}, { column: 6 })).to.deep.equal({
      rows: 4,
      nulls: 1,
      commonest: [
        { label: "true", count: 2 },
        { label: "false", count: 1 },
      ],
    });
    expect((await ask("profile", filter(6, "true"), { column: 0 })).histogram).to.deep.equal([
      { label: "1 to 2", count: 1 },
      { label: "2 to 3", count: 0 },
      { label: "3 to 4", count: 1 },
    ]);
    for (let column = 0; column < 9; column++) await ask("profile", {}, { column });
  });

  it("gives up a count that passes its budget", async () => {
    const { ask } = await show(ctx.sql("SELECT * FROM range(1000000000000) WHERE value % 2 = 0"));
    expect(await ask("count", {}, { budgetMs: 20 })).to.equal(null);
  });

  it("does not run a short result's query again", async () => {
    const { ask, page } = await show(ctx.sql("SELECT random() FROM range(100)"));
    const sorted = await page({ sort: [{ column: 0, ascending: true }] });
    expect(sorted.map(String)).to.have.members((await page()).map(String));
    expect((await ask("open")).rowCount).to.equal(100);
  });

  it("saves the rows for a spreadsheet, and never over a file", async () => {
    const [folder, before] = [new Scratch({ "shown-view.csv": "mine" }), process.cwd()];
    process.chdir(folder.path);
    try {
      const rows = ["=1+1", "b", "c"].map((a) => ({ a, b: [1, 2] }));
      const { ask } = await show(ctx.fromRows(rows));
      const query = { ...filter(0, "!c"), sort: [{ column: 0, ascending: false }] };
      expect(await ask("save", query)).to.deep.equal({ path: "shown-view-2.csv", rows: 2 });
      expect(readFileSync("shown-view-2.csv", "utf8")).to.equal(
        '\ufeffa,b\r\nb,"[1,2]"\r\n\'=1+1,"[1,2]"\r\n',
      );
      expect(folder.read("shown-view.csv")).to.equal("mine");
    } finally {
      process.chdir(before);
      folder.remove();
    }
  });

  it("travels beside the still table, and yields to a custom one", async () => {
    const frame = ctx.sql("SELECT * FROM range(500)");
    const still = { "text/plain": await frame.toText(), "text/html": await frame.toHtml() };
    const live = { [liveType]: { id: "id", kind: "table" } };
    expect((await show(frame)).bundle).to.deep.equal({ ...still, ...live });
    for (const settings of [{ liveTables: false }, { typeFormatters: { Int: String } }]) {
      expect((await withFormatter(settings, () => show(frame))).bundle).to.deep.equal(still);
    }
  });
});
