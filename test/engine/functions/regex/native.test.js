import { expect } from "chai";
import fc from "fast-check";
import { fromValues, toValues } from "#engine/columns/values.js";
import { builtinScalar } from "#engine/functions/builtins.js";
import { parseRegex } from "#engine/functions/regex/syntax.js";
import { INT64, UTF8 } from "#engine/types/data-type.js";

// A pattern that varies runs on Rust's regex crate, which is the reference for one that is constant.

const numRuns = Number(process.env.RUNS ?? 42);
const texts = [
  null,
  "",
  ...fc.sample(
    fc.string({
      unit: fc.constantFrom(..."aaabbAkK\u212a1٣ .-\néÉ😀"),
      maxLength: 20,
      size: "max",
    }),
    { seed: 2, numRuns: 25 },
  ),
];

function run(texts, name, isConstant, ...others) {
  const typeOf = (value) => (typeof value === "number" ? INT64 : UTF8);
  const args = [
    { type: UTF8 },
    ...others.map((value) => ({ type: typeOf(value), constant: isConstant ? value : undefined })),
  ];
  const fn = builtinScalar(name);
  const kernel = fn.kernel({ args, returns: fn.signature(args).returns });
  const columns = others.map((value) =>
    fromValues(
      typeOf(value),
      texts.map(() => value),
    ),
  );
  return toValues(kernel([fromValues(UTF8, texts), ...columns], texts.length));
}

/** The crate is slow to compile a pattern, so `turn` picks one of the calls. */
function expectAgreement(pattern, flags, turn) {
  const calls = [
    ["regexp_like", flags],
    ["regexp_match", flags],
    ["regexp_replace", "<\\1|$0|${n}$$|$2x$>", `${flags}g`],
    ["regexp_replace", "é", flags],
    ["regexp_count", 2, flags],
    ["regexp_instr", 1, 2, flags, 0],
    ["regexp_instr", 2, 1, flags, 1],
  ];
  const [name, ...rest] = calls[turn % calls.length];
  expect(
    run(texts, name, true, pattern, ...rest),
    `${name} of ${pattern} with ${rest}`,
  ).to.deep.equal(run(texts, name, false, pattern, ...rest));
}

const ATOMS =
  String.raw`a b ab k é 😀 . \. \d \w \W \s \S [ab] [^a] [a-k] [^\w-] [é1] \p{L} ^ $ \b \B \z`.split(
    " ",
  );
const { choice } = fc.letrec((tie) => ({
  atom: fc.oneof(
    { maxDepth: 2 },
    { arbitrary: fc.constantFrom(...ATOMS), weight: 3 },
    fc
      .tuple(fc.constantFrom("", "", "?:", "?i:", "?<n>"), tie("choice"))
      .map(([kind, body]) => `(${kind}${body})`),
  ),
  repeat: fc.tuple(
    tie("atom"),
    fc.constantFrom("", "", "", "*", "+", "?", "*?", "+?", "{2}", "{1,3}", "{0,2}?", "{2,}"),
  ),
  sequence: fc.array(tie("repeat"), { maxLength: 4 }).map((parts) => parts.flat().join("")),
  choice: fc.array(tie("sequence"), { minLength: 1, maxLength: 2 }).map((parts) => parts.join("|")),
}));

describe("a constant regular expression", () => {
  it("finds what the crate finds", function () {
    this.timeout(numRuns * 500);
    const cases = fc.tuple(choice.filter(parseRegex), fc.constantFrom("", "", "i", "m", "s", "U"));
    fc.sample(cases, { seed: 9, numRuns }).forEach(([pattern, flags], turn) =>
      expectAgreement(pattern, flags, turn),
    );
  });

  it("gives the same over many rows, where an automaton decides", () => {
    const many = Array(160).fill(texts).flat();
    const cases = fc.tuple(choice.filter(parseRegex), fc.constantFrom("", "", "i", "m", "s"));
    for (const [pattern, flags] of fc.sample(cases, { seed: 10, numRuns: numRuns * 2 })) {
      const like = (values) => run(values, "regexp_like", true, pattern, flags);
      expect(like(many).slice(-texts.length), pattern).to.deep.equal(like(texts));
    }
  });

  it("is a plain search where it is plain text", () => {
    for (const pattern of ["ab", "^a", "a$", "^$", "(^ab$)", "^"]) expectAgreement(pattern, "", 0);
  });

  it("is left to the crate if it is unusual, or wrong", () => {
    const patterns = String.raw`(a a) [a [] [^] *a a** a{2,1} a{ \q \1 (?=a) (?ii)a (?-)a [b-a] [\w-a] [a&&b] [[:alpha:]] (?x)a (a*)* \<a (?<n>a)(?<n>b) (?i)*`;
    expect(patterns.split(" ").filter(parseRegex)).to.deep.equal([]);
  });

  it("takes a string that is too long for its tables", () => {
    const long = fromValues(UTF8, [`${"ab".repeat(400_000)}c`, "c", "x"]);
    const args = [{ type: UTF8 }, { type: UTF8, constant: "^(?:a|b)*c" }];
    const kernel = builtinScalar("regexp_count").kernel({ args, returns: INT64 });
    const pattern = fromValues(UTF8, Array(3).fill(args[1].constant));
    expect(toValues(kernel([long, pattern], 3))).to.deep.equal([1, 1, 0]);
  });
});
