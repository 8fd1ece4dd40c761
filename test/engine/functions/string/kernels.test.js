import { createHash } from "node:crypto";
import { blake3 } from "@noble/hashes/blake3.js";
import { expect } from "chai";
import fc from "fast-check";
import { col, functions as f, lit } from "fusebook";
import { pooledColumn } from "#engine/columns/column.js";
import { Pool } from "#engine/columns/pool.js";
import { toValues } from "#engine/columns/values.js";
import { ExecutionError } from "#engine/errors.js";
import { oncePerEntry } from "#engine/text/dictionary.js";
import { runKernel } from "#engine/text/run.js";
import { UTF8 } from "#engine/types/data-type.js";
import { evaluate } from "../operators/evaluate.js";

const numRuns = Number(process.env.RUNS ?? 300);
const textOf = (letters, maxLength) =>
  fc.string({ unit: fc.constantFrom(...letters), maxLength, size: "max" });
const escape = (char) => `\\u{${char.codePointAt(0).toString(16)}}`;

function likeRegExp(pattern, flags) {
  const token = (whole, kept) =>
    kept ? escape(kept) : ({ "%": ".*", _: "." }[whole] ?? escape(whole));
  return new RegExp(`^${pattern.replace(/\\(.)|./gu, token)}$`, `su${flags}`);
}

describe("the kernels for text", () => {
  // Longer than the 16 bytes that a kernel takes at a time.
  const text = textOf("aaaabbbbAK1  ,%'ßİΣéÉ€😀", 40);
  const rows = fc.sample(
    fc.tuple(
      text,
      textOf("aab ,é😀", 3),
      textOf("xé", 3),
      fc.integer({ min: -4, max: 45 }),
      textOf("%%%%__aabkÉσ\\", 6),
    ),
    { seed: 4, numRuns },
  );
  const columns = Object.fromEntries(
    ["s", "t", "u", "n", "p"].map((name, k) => [name, rows.map((row) => row[k])]),
  );
  const [s, t, u, n, p] = Object.keys(columns).map((name) => col(name));
  const size = (string) => [...string].length;
  const capitalize = (string) =>
    [...string]
      .map((char, k, all) =>
        /[\p{L}\p{N}]/u.test(all[k - 1] ?? "") ? char.toLowerCase() : char.toUpperCase(),
      )
      .join("");
  const padded = (s, u, n) =>
    [...[...u.repeat(50)].slice(0, Math.max(n - size(s), 0)), ...s]
      .slice(0, Math.max(n, 0))
      .join("");

  for (const [expr, oracle] of [
    [f.lower(s), (s) => s.toLowerCase()],
    [f.upper(s), (s) => s.toUpperCase()],
    [f.initcap(s), capitalize],
    [f.length(s), size],
    [f.reverse(s), (s) => [...s].reverse().join("")],
    [f.left(s, n), (s, t, u, n) => [...s].slice(0, n).join("")],
    [f.lpad(s, n, u), (s, t, u, n) => padded(s, u, n)],
    [f.strpos(s, t), (s, t) => (s.includes(t) ? size(s.slice(0, s.indexOf(t))) + 1 : 0)],
    [f.endsWith(s, t), (s, t) => s.endsWith(t)],
    [f.replace(s, t, u), (s, t, u) => (t ? s.replaceAll(t, u) : s)],
    [
      f.translate(s, t, u),
      (s, t, u) =>
        [...s].map((c) => (t.includes(c) ? ([...u][[...t].indexOf(c)] ?? "") : c)).join(""),
    ],
    [f.startsWith(s, "a"), (s) => s.startsWith("a")],
    [f.endsWith(f.concat(t, "ébbb"), "aébbb"), (s, t) => t.endsWith("a")],
    [f.ascii(t), (s, t) => t.codePointAt(0) ?? 0],
    [f.findInSet(t, lit("é,a,,a,ab")), (s, t) => ["é", "a", "", "a", "ab"].indexOf(t) + 1],
    [f.btrim(s), (s) => s.replace(/^ +| +$/g, "")],
    [f.btrim(s, t), (s, t) => s.replace(new RegExp(`^[${t}]+|[${t}]+$`, "gu"), "")],
    [f.splitPart(s, "b", -2), (s) => s.split("b").at(-2) ?? ""],
    [f.findInSet(t, s), (s, t) => s.split(",").indexOf(t) + 1],
    [f.concatWs(t, s, null, u), (s, t, u) => s + t + u],
    [
      f.concat(s, t).lt(f.concat(s, u)),
      (s, t, u) => Buffer.compare(Buffer.from(t), Buffer.from(u)) < 0,
    ],
    [f.concat(s, t, "!").eq(f.concat(s, u, "!")), (s, t, u) => t === u],
    [t.inList(["a", "é", ""]), (s, t) => ["a", "é", ""].includes(t)],
    [s.like(p), (s, t, u, n, p) => likeRegExp(p, "").test(s)],
    [s.ilike(p), (s, t, u, n, p) => likeRegExp(p, "i").test(s)],
    ...["%éa%", "%σ%", "%aab%", "ab%", "%ab", "", "%", "%a_b%b"].flatMap((pattern) => [
      [s.like(pattern), (s) => likeRegExp(pattern, "").test(s)],
      [s.ilike(pattern), (s) => likeRegExp(pattern, "i").test(s)],
    ]),
    [f.encode(s, "base64pad"), (s) => Buffer.from(s).toString("base64")],
    ...["hex", "base64"].map((way) => [f.decode(f.encode(s, way), way).cast("Utf8"), (s) => s]),
  ]) {
    it(`compute ${expr} as JavaScript does`, async () => {
      expect(await evaluate(expr, columns)).to.deep.equal(rows.map((row) => oracle(...row)));
    });
  }

  it("hash as Node does, at every length around a block's end", async () => {
    const texts = Array.from({ length: 270 }, (_, length) => "abcdefg".repeat(40).slice(0, length));
    for (const method of ["md5", "sha224", "sha256", "sha384", "sha512"]) {
      for (const some of [texts, ["abc"], [texts[200], null, "", texts[56], "é"]]) {
        expect(await evaluate(f.encode(f.digest(s, method), "hex"), { s: some })).to.deep.equal(
          some.map((each) =>
            each === null ? null : createHash(method).update(each).digest("hex"),
          ),
        );
      }
    }
  });

  it("hash with BLAKE3 as the library does, up to a chunk and beyond", async () => {
    const texts = [0, 1, 63, 64, 65, 128, 700, 1023, 1024, 1025].map((n) =>
      "abcdefg".repeat(150).slice(0, n),
    );
    expect(await evaluate(f.encode(f.digest(s, "blake3"), "hex"), { s: texts })).to.deep.equal(
      texts.map((each) => Buffer.from(blake3(Buffer.from(each))).toString("hex")),
    );
  });

  it("outgrow the memory that they keep", async () => {
    expect(
      await evaluate(f.octetLength(f.repeat(s, 2 ** 19)), { s: ["x".repeat(128), "é"] }),
    ).to.deep.equal([2 ** 26, 2 ** 20]);
  });

  const upper = (column) =>
    runKernel({ kernel: "upper", returns: UTF8 }, [column], column.length, column.valid);
  const over = (pool, codes, valid) => pooledColumn(UTF8, Int32Array.from(codes), pool, valid);

  it("take rows from all over a large pool, and ignore the codes of nulls", () => {
    const pool = Pool.ofStrings(Array.from({ length: 500 }, (_, k) => `${"é".repeat(k % 40)}${k}`));
    for (const codes of [
      [499, 3, 9999, 498, 39],
      [239, 0, -5, 439, 40],
    ]) {
      expect(toValues(upper(over(pool, codes, Uint8Array.of(1, 1, 0, 1, 1))))).to.deep.equal(
        codes.map((code, row) => (row === 2 ? null : pool.text(code).toUpperCase())),
      );
    }
  });

  it("run once on a dictionary, and again when it has grown", () => {
    const lengths = [];
    const compute = oncePerEntry((column) => (lengths.push(column.length), upper(column)));
    const pool = new Pool();
    const add = (letter) => pool.add(Buffer.from(letter), 0, 1);
    const many = Array(20).fill(add("a"));
    compute(over(pool, many));
    expect(toValues(compute(over(pool, [0, 7], Uint8Array.of(1, 0))))).to.deep.equal(["A", null]);
    expect(toValues(compute(over(pool, [...many, add("b")]))).slice(-2)).to.deep.equal(["A", "B"]);
    expect(lengths).to.deep.equal([2, 3]);
  });

  it("do not fail on an entry that no row uses", () => {
    const compute = oncePerEntry((column) => {
      if (toValues(column).includes("bad")) throw new ExecutionError("bad");
      return column;
    });
    const good = compute(over(Pool.ofStrings(["good", "bad"]), Array(20).fill(0)));
    expect(toValues(good)).to.deep.equal(Array(20).fill("good"));
  });
});
