import { expect } from "chai";
import fc from "fast-check";
import { col, ExecutionError, functions as f, SessionContext } from "fusebook";
import { pooledColumn } from "#engine/columns/column.js";
import { Pool } from "#engine/columns/pool.js";
import { toValues } from "#engine/columns/values.js";
import { entrywise } from "#engine/functions/string/entrywise.js";
import { UTF8 } from "#engine/types/data-type.js";
import { evaluate } from "../operators/evaluate.js";

describe("string functions", () => {
  it("count by code point, as arrays of characters do", async () => {
    const text = fc.string({ unit: fc.constantFrom("a", " ", "é", "€", "😀"), maxLength: 9 });
    const cases = fc.tuple(text, text, fc.integer({ min: -10, max: 10 }), fc.nat(10));
    const rows = fc.sample(cases, { seed: 5, numRuns: 500 });
    const columns = Object.fromEntries(
      ["s", "other", "n", "size"].map((name, k) => [name, rows.map((row) => row[k])]),
    );
    const [s, other, n, size] = Object.keys(columns).map((name) => col(name));
    const oracles = [
      [f.length(s), (chars) => chars.length],
      [f.left(s, n), (chars, _, n) => chars.slice(0, n).join("")],
      [f.right(s, n), (chars, _, n) => (n === 0 ? "" : chars.slice(-n).join(""))],
      [
        f.substr(s, n, size),
        (chars, _, n, size) => chars.filter((_, i) => i + 1 >= n && i + 1 < n + size).join(""),
      ],
      [
        f.rtrim(s, other),
        (chars, other) =>
          chars.slice(0, chars.findLastIndex((c) => !other.includes(c)) + 1).join(""),
      ],
      [
        f.splitPart(s, "€", size.add(1)),
        (chars, _, __, size) => chars.join("").split("€")[size] ?? "",
      ],
    ];
    for (const [expr, oracle] of oracles) {
      const expected = rows.map(([string, ...rest]) => oracle([...string], ...rest));
      expect(await evaluate(expr, columns), String(expr)).to.deep.equal(expected);
    }
  });

  it("change the case of every ASCII character, in batches that start inside a pool", async () => {
    const s = Array.from({ length: 128 }, (_, code) =>
      code % 16 === 0 ? null : String.fromCharCode(code).repeat(1 + (code % 5)),
    );
    const df = new SessionContext({ batchSize: 50 }).fromColumns({ s });
    const [text, longer] = [col("s"), f.concat(col("s"), "é")];
    const rows = await df
      .select(f.upper(text), f.lower(text), f.length(text), f.upper(longer))
      .toArray();
    expect(rows.map(Object.values)).to.deep.equal(
      s.map((each) =>
        each === null
          ? [null, null, null, "É"]
          : [each.toUpperCase(), each.toLowerCase(), each.length, `${each.toUpperCase()}É`],
      ),
    );
  });

  it("pad to a negative width from a column, which crashes DataFusion", async () => {
    const columns = { s: ["abc", "abc"], n: [-2, 4] };
    expect(await evaluate(f.lpad(col("s"), col("n")), columns)).to.deep.equal(["", " abc"]);
  });

  it("join a column of few values, nulls among them", async () => {
    const n = Array.from({ length: 30 }, (_, row) => row % 3);
    const s = f.upper(f.when(col("n").gt(0), col("s")).end());
    const columns = { n, s: n.map(() => "a") };
    expect(await evaluate(f.concatWs("-", "x", s, "y"), columns)).to.deep.equal(
      n.map((k) => (k > 0 ? "x-A-y" : "x-y")),
    );
    expect(await evaluate(f.concatWs(s, "x", "y"), columns)).to.deep.equal(
      n.map((k) => (k > 0 ? "xAy" : null)),
    );
  });

  it("join bytes that are not UTF-8", async () => {
    const [joined] = await evaluate(f.concat(Uint8Array.of(1), null, Uint8Array.of(255)));
    expect([...joined]).to.deep.equal([1, 255]);
  });

  it("name the limit on a string's length", async () => {
    const error = await evaluate(f.repeat("ab", 2 ** 30)).catch((thrown) => thrown);
    expect(error).to.be.instanceOf(ExecutionError);
    expect(error.message).to.match(/repeat would make a string of 2147483648 .* limit is \d+/);
  });

  it("do not fail on a value that a filter has dropped", async () => {
    const df = new SessionContext().fromColumns({ s: ["4a", "not hex", "4a"] });
    const rows = await df
      .select(f.btrim(col("s")).alias("s"))
      .filter(f.length(col("s")).eq(2))
      .select(f.decode(col("s"), "hex").cast("Utf8").alias("text"))
      .toArray();
    expect(rows).to.deep.equal([{ text: "J" }, { text: "J" }]);
  });

  it("make a new UUID for each row", async () => {
    const ids = await evaluate(f.uuid(), { n: Array(50).fill(1) });
    expect(new Set(ids).size).to.equal(50);
    for (const id of ids)
      expect(id).to.match(/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f-]{16}$/);
  });
});

describe("entrywise", () => {
  const call = { args: [{ type: UTF8, constant: undefined }], returns: UTF8 };
  const add = (pool, text) => pool.add(Buffer.from(text), 0, text.length);
  const run = (kernel, pool, codes, valid) =>
    kernel([pooledColumn(UTF8, Int32Array.from(codes), pool, valid)], codes.length);

  it("computes only the entries in use, each once, while the pool grows", () => {
    const seen = [];
    const kernel = entrywise(call, () => (entry) => {
      seen.push(entry.text());
      return entry.write(`${entry.text()}!`);
    });
    const pool = new Pool();
    for (const text of ["a", "unused", "b"]) add(pool, text);
    const first = run(kernel, pool, [2, 0, 99, 2], Uint8Array.of(1, 1, 0, 1));
    const second = run(kernel, pool, [0, add(pool, "c"), 2]);
    expect(toValues(first)).to.deep.equal(["b!", "a!", null, "b!"]);
    expect(toValues(second)).to.deep.equal(["a!", "c!", "b!"]);
    expect(seen).to.deep.equal(["b", "a", "c"]);
  });

  it("lets go of results once they are large", () => {
    const large = new Uint8Array(2 ** 25);
    const kernel = entrywise(call, () => (entry) => {
      return entry.text() === "large" ? entry.writeBytes(large) : entry.write("small");
    });
    const pool = Pool.ofStrings(["large", "other"]);
    run(kernel, pool, [0, 1]);
    const later = run(kernel, pool, [1]);
    expect(toValues(later)).to.deep.equal(["small"]);
    expect(later.pool.size).to.equal(1);
  });
});
