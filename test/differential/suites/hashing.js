const bytes = (...items) => Uint8Array.from(items);

export const tables = {
  t: {
    columns: {
      s: ["", null, "é😀?>>", "ab"],
      b: [bytes(0, 255), bytes(), null, bytes(251, 255, 254, 1)],
    },
  },
};

const both =
  (name, ...args) =>
  ({ t, f, col }) =>
    t.select(f[name](col("s"), ...args), f[name](col("b"), ...args));

const HASHES = ["md5", "sha224", "sha256", "sha384", "sha512"];
const ENCODINGS = ["hex", "base64", "base64pad"];
const TEXTS = {
  hex: ["4aFF", "4", "4g", " 4a"],
  base64: ["YQ==", "YQ=", "YQ", "YR", "Y", "YQ===", "YQ==YQ==", "-_8", "Y Q"],
};

export const cases = Object.fromEntries([
  ...HASHES.map((name) => [name, both(name)]),
  ...[...HASHES, "blake2s", "blake2b", "blake3", "crc32"].map((method) => [
    `digest by ${method}`,
    both("digest", method),
  ]),
  ...[...ENCODINGS, "HEX"].map((encoding) => [`encode as ${encoding}`, both("encode", encoding)]),
  ...ENCODINGS.map((encoding) => [
    `decode what ${encoding} wrote`,
    ({ t, f, col }) => t.select(f.decode(f.encode(col("b"), encoding), encoding)),
  ]),
  ...Object.entries(TEXTS).flatMap(([encoding, texts]) =>
    texts.map((text) => [
      `decode "${text}" as ${encoding}`,
      ({ t, f, lit }) => t.limit(1).select(f.decode(lit(text), encoding)),
    ]),
  ),
  [
    "blake3 of several chunks",
    ({ t, f, col }) => t.select(f.digest(f.repeat(col("s"), 700), "blake3")),
  ],
  ["md5 of a number", ({ t, f, lit }) => t.select(f.md5(lit(1)))],
]);
