const ROWS = [
  ["hello world", "o", 2, 3],
  ["", "", 0, 0],
  [null, "a", 1, 1],
  ["a😀b😀c", "😀", -2, 1],
  ["  ßtraße Éa  ", " a", 4, 20],
  ["a,b,,c", ",", 3, null],
  ["ΟΔΟΣ İi o'neil_x 1st", null, -1, 2],
  ["aaaaa", "aa", -2, 4],
  ["b", "a,b", null, 1],
  ["hello world", "hello", 12, 2],
];

const column = (k) => ROWS.map((row) => row[k]);

export const tables = {
  t: {
    columns: {
      s: column(0),
      other: column(1),
      n: column(2),
      size: column(3),
      bytes: column(0).map((text) => (text === null ? null : Buffer.from(text.slice(0, 1)))),
    },
    types: { bytes: "Binary" },
    batchRows: 4,
  },
  long: { columns: { s: [`${"xé".repeat(100)}-mid-Z`, "x".repeat(5000)] } },
};

/** A function of `s`: once for each list of constants, and once with the named columns. */
function ofString(name, constants, ...columnLists) {
  return ({ t, f, col }) =>
    t.select(
      ...constants.map((args) => f[name](col("s"), ...args)),
      ...columnLists.map((names) => f[name](col("s"), ...names.map((each) => col(each)))),
    );
}

const each = (...values) => values.map((value) => [value]);
const COUNTS = each(0, 1, 2, -1, -3, 100, -100, 2n ** 62n);
const NEEDLES = each("", "l", "😀", "hello", "c");
const TRIMS = [[], ["hd"], ["a😀c"], [""]];
const PADS = [[0], [-1], [3], [14], [9, "😀é"], [14, ""]];
const PARTS = [",", "😀", "aa", ""].flatMap((cut) => [1, 2, -1, -2, 9].map((n) => [cut, n]));

const unary = (...names) => Object.fromEntries(names.map((name) => [name, ofString(name, [[]])]));

export const cases = {
  ...unary("characterLength", "charLength", "length", "octetLength", "bitLength", "ascii"),
  ...unary("upper", "lower", "initcap", "reverse"),
  startsWith: ofString("startsWith", NEEDLES, ["other"]),
  endsWith: ofString("endsWith", NEEDLES, ["other"]),
  contains: ofString("contains", NEEDLES, ["other"]),
  strpos: ofString("strpos", NEEDLES, ["other"]),
  instr: ofString("instr", [["o"]]),
  position: ofString("position", [["o"]]),
  findInSet: ofString("findInSet", each("", "x,b,", "aaaaa"), ["other"]),
  levenshtein: ofString("levenshtein", each("", "yellow", "😁b😀"), ["other"]),
  substr: ofString("substr", COUNTS, ["n"], ["n", "size"]),
  substring: ofString("substring", [
    [0, 3],
    [-5, 2],
    [2, 0],
    [2, 3],
    [3, 2n ** 62n],
  ]),
  left: ofString("left", COUNTS, ["n"]),
  right: ofString("right", COUNTS, ["n"]),
  btrim: ofString("btrim", TRIMS, ["other"]),
  trim: ofString("trim", TRIMS),
  ltrim: ofString("ltrim", TRIMS, ["other"]),
  rtrim: ofString("rtrim", TRIMS, ["other"]),
  splitPart: ofString("splitPart", PARTS),
  "long strings": ({ long, f, col }) =>
    long.select(
      f.strpos(col("s"), "mid"),
      f.md5(f.splitPart(col("s"), "-", -2)),
      f.md5(f.upper(col("s"))),
    ),
  substrIndex: ofString("substrIndex", PARTS, ["other", "n"]),
  substringIndex: ofString("substringIndex", [[",", -2]]),
  lpad: ofString("lpad", PADS, ["size", "other"]),
  rpad: ofString("rpad", PADS, ["size", "other"]),
  repeat: ofString("repeat", each(0, -1, 2), ["n"]),
  replace: ofString(
    "replace",
    [
      ["l", "$&"],
      ["", "-"],
      ["😀", ""],
      ["aa", "a"],
    ],
    ["other", "other"],
  ),
  translate: ofString(
    "translate",
    [
      ["lo😀", "😁0"],
      ["aab", "xyz"],
      ["", "x"],
    ],
    ["other", "s"],
  ),
  overlay: ofString("overlay", [
    ["😁X", 1],
    ["X", 3, 2],
    ["X", 30],
    ["", 2, 0],
    ["X", 3, -1],
  ]),
  concat: ({ t, f, col, lit }) =>
    t.select(
      f.concat(col("s")),
      f.concat(col("s"), lit("-"), col("other"), col("n"), lit(null), lit(0.5)),
      f.concat(col("bytes"), col("bytes")),
    ),
  concatWs: ({ t, f, col }) => t.select(f.concatWs("😀", col("s"), col("other"), col("n"))),
  "concatWs with a column between": {
    query: ({ t, f, col }) => t.select(f.concatWs(col("other"), col("size"), "", col("n"))),
    reference: "SELECT concat_ws(other, size, '', n) FROM t",
  },
  chr: ({ t, f, col, lit }) =>
    t.select(f.chr(col("size")), f.chr(col("size").add(0x1f600)), f.chr(lit(0x10ffff))),
  toHex: ({ t, f, col, lit }) =>
    t.select(
      f.toHex(col("n")),
      f.toHex(col("n").cast("Int8")).alias("narrow"),
      f.toHex(lit("18446744073709551615", "UInt64")),
    ),
  "numbers read as text": ({ t, f, col }) =>
    t.select(f.length(col("n")), f.lpad(col("size"), 3, "0"), f.reverse(col("size"))),
  "the Null type": ({ t, f, col, lit }) =>
    t.select(f.upper(lit(null)), f.left(col("s"), lit(null)), f.contains(col("s"), lit(null))),
  "upper of a number": ({ t, f, col }) => t.select(f.upper(col("n"))),
  "substr with a negative length": ofString("substr", [[1, -1]]),
  "splitPart 0": ofString("splitPart", [[",", 0]]),
  "overlay at 0": ofString("overlay", [["x", 0]]),
  "repeat past any limit": ofString("repeat", [[2 ** 40]]),
  "lpad past any limit": ofString("lpad", [[2 ** 40]]),
  "chr of a surrogate": ({ t, f, lit }) => t.select(f.chr(lit(0xd800))),
  "chr of a negative number": ({ t, f, col }) => t.select(f.chr(col("n"))),
};
