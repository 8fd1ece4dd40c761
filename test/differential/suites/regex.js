import { callScalar } from "#engine/api/functions/builder.js";
import * as operators from "#engine/functions/regex/operators.js";

const ROWS = [
  ["abcABC abc", "(a)(b)?", "i", 1],
  ["", "", "s", 1],
  [null, "a", "i", 2],
  ["é😀ß Ωμέγα ٣4", "\\w+", "x", 3],
  ["one\ntwo\r\n", "^t.*$", "m", 5],
  ["2024-02-29", null, "s", 1],
  ["b", "(x)?(b)", null, null],
];
const [s, pattern, flags, start] = [0, 1, 2, 3].map((k) => ROWS.map((row) => row[k]));

export const tables = { t: { columns: { s, pattern, flags, start }, batchRows: 4 } };

const PATTERNS = [
  ...["", "b*", "^.", "(?i)B(c)", "(x)?(b)", "(a)|(b)", "(?<year>\\d{4})-(\\d+)", "\\d", "\\w+"],
  ...[
    "\\bß\\b|\\bμ",
    "\\p{Greek}+",
    "[a-z&&[^ab]]+",
    "[[:upper:]]+",
    "\\u{1F600}(.)",
    "(?x) a b # c",
  ],
  ...["(?mR)o$", "\\<\\w", "(?U)a.*c"],
];

/** One column for each list of arguments, in which `["name"]` is a column. */
function ofString(name, calls) {
  return ({ t, f, col }) => {
    const toArgument = (arg) => (Array.isArray(arg) ? col(arg[0]) : arg);
    return t.select(...calls.map((args) => f[name](col("s"), ...args.map(toArgument))));
  };
}

const eachPattern = (...rest) => [...PATTERNS, ["pattern"]].map((each) => [each, ...rest]);

const operatorCases = Object.values(operators).map((operator) => [
  `the operator ${operator.name}`,
  {
    query: ({ t, col }) =>
      t.select(...[col("pattern"), "^A|%"].map((each) => callScalar(operator, [col("s"), each]))),
    reference: `SELECT s ${operator.name} pattern, s ${operator.name} '^A|%' FROM t`,
  },
]);

export const cases = {
  regexpLike: ofString("regexpLike", eachPattern()),
  "regexpLike with flags": ofString("regexpLike", [
    ["ΩΜ", "i"],
    ["e.t", { flags: "s" }],
    [["pattern"], ["flags"]],
  ]),
  regexpMatch: ofString("regexpMatch", eachPattern()),
  "regexpMatch with flags": ofString("regexpMatch", [["^(T)", "im"]]),
  regexpReplace: ofString("regexpReplace", eachPattern("<\\1>")),
  "regexpReplace of all": ofString("regexpReplace", eachPattern("[\\0]", "g")),
  "regexpReplace's templates": ofString("regexpReplace", [
    ["(?<first>\\w)(\\w)", "${2}$first$$\\\\1$1x\\n$"],
    ["B", "😀", "gi"],
    ["b", ["pattern"]],
  ]),
  regexpCount: ofString("regexpCount", eachPattern()),
  "regexpCount from a position": ofString("regexpCount", [
    ["", 2],
    ["^.", 3],
    ["A", { start: 2, flags: "i" }],
    [["pattern"], ["start"], ["flags"]],
  ]),
  regexpInstr: ofString("regexpInstr", eachPattern()),
  "regexpInstr with more arguments": ofString("regexpInstr", [
    ["\\w", 2],
    ["\\w", 2, 3],
    ["A", 1, 2, "i"],
    ["[(]?(x)?(?:\\()?(b|ß)", 1, 1, "i", 2],
    ["(?<a>a)(x)?", 1, 1, "i", 1],
    ["(a)(x)?", 1, 1, "i", 2],
    ["(a)", 1, 1, "i", 5],
    [["pattern"], ["start"]],
  ]),
  ...Object.fromEntries(operatorCases),
  "an unclosed group": ofString("regexpLike", [["(a"]]),
  lookahead: ofString("regexpMatch", [["a(?=b)"]]),
  "a backreference": ofString("regexpCount", [["(a)\\1"]]),
  "a pattern too large to compile": ofString("regexpLike", [["\\w{1000}{1000}"]]),
  "the flag g in regexpMatch": ofString("regexpMatch", [["a", "g"]]),
  "an unknown flag": ofString("regexpReplace", [["a", "b", "q"]]),
  "regexpCount from 0": ofString("regexpCount", [["a", 0]]),
  "regexpInstr of match 0": ofString("regexpInstr", [["a", 1, 0]]),
};
