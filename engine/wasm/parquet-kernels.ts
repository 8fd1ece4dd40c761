type Flag = number | boolean;
type Doubles = (
  values: number,
  indexes: number,
  count: number,
  output: number,
  width: number,
) => number;

export type CodingRoom = [table: number, bits: number, entries: number, codes: number];

/** The exports of the files in assembly that read and write Parquet, where each is described. */
export interface ParquetKernels {
  openRuns(reader: number, at: number, end: number, width: number): void;
  openBits(reader: number, at: number, end: number): void;
  skipRepeated(reader: number, count: number, value: number): Flag;
  readRuns(reader: number, output: number, count: number, limit: number): Flag;
  rankDefined(levels: number, count: number, defined: number, valid: number, ranks: number): number;

  fillSequence(output: number, count: number): void;
  pickWords(words: number, indexes: number, count: number, output: number): void;
  pickBytes(bytes: number, indexes: number, count: number, output: number): void;
  pickFixed(values: number, indexes: number, count: number, output: number, width: number): void;
  readonly doublesOfInt32: Doubles;
  readonly doublesOfUint32: Doubles;
  readonly doublesOfInt64: Doubles;
  readonly doublesOfUint64: Doubles;
  readonly doublesOfFloats: Doubles;
  readonly doublesOfDoubles: Doubles;
  readonly doublesOfDecimals: Doubles;
  findStrings(at: number, end: number, count: number, strings: number): number;
  pickStrings(
    strings: number,
    indexes: number,
    valid: number,
    count: number,
    bytes: number,
    offsets: number,
  ): void;
  areDistinct(strings: number, count: number, table: number, bits: number): Flag;

  countDeltas(at: number): number;
  readDeltas(at: number, end: number, output: number, size: number): number;
  sumWords(words: number, count: number): number;
  joinPrefixes(
    at: number,
    lengths: number,
    shared: number,
    count: number,
    output: number,
    width: number,
  ): Flag;
  interleave(at: number, count: number, width: number, output: number): void;
  narrowInt96(at: number, count: number, tick: number, output: number): Flag;

  keepFlagged(rows: number, count: number, flags: number, wanted: 0 | 1): number;
  keepCoded(rows: number, count: number, codes: number, verdicts: number): number;
  flagRows(rows: number, count: number, flags: number, size: number): void;
  keepNumbers(
    rows: number,
    count: number,
    doubles: number,
    least: number,
    greatest: number,
    except: number,
    set: number,
    bits: number,
  ): number;
  keepStrings(
    rows: number,
    count: number,
    strings: number,
    indexes: number,
    operand: number,
    operandLength: number,
    outcomes: number,
  ): number;
  keepListedStrings(
    rows: number,
    count: number,
    strings: number,
    indexes: number,
    set: number,
    bits: number,
  ): number;
  addNumber(set: number, bits: number, value: number): void;
  addString(set: number, bits: number, at: number, length: number): void;

  dropNulls(items: number, count: number, valid: number, size: 4 | 8): number;
  integersOfDoubles(items: number, count: number): void;
  integerBounds(items: number, count: number, isSigned: Flag, bounds: number): void;
  doubleBounds(items: number, count: number, bounds: number): number;
  stringBounds(spans: number, ids: number, count: number, bounds: number): void;
  listSpans(offsets: number, count: number, origin: number, spans: number): void;
  countEqual(words: number, count: number, value: number): number;
  addToWords(words: number, count: number, amount: number): void;
  codeNumbers(items: number, count: number, most: number, ...room: CodingRoom): number;
  codeStrings(
    spans: number,
    ids: number,
    known: number,
    count: number,
    most: number,
    mostBytes: number,
    ...room: CodingRoom
  ): number;
  plainStringsSize(spans: number, ids: number, count: number): number;
  plainStrings(spans: number, ids: number, count: number, output: number): void;
  plainInt32(items: number, count: number, output: number): void;
  plainFloats(items: number, count: number, output: number): void;
  plainDecimals(items: number, count: number, output: number, width: number): void;
  plainBits(items: number, count: number, output: number): void;
  writeRuns(words: number, count: number, width: number, output: number): number;
}
