import { checkCount } from "../../arguments.js";
import { type Column, numberColumn } from "../../columns/column.js";
import { type DataType, FLOAT64, UINT64 } from "../../types/data-type.js";
import { constantArgument } from "../aggregate/constants.js";
import { defineWindow } from "../define.js";
import type { Argument, WindowFunction, WindowRows } from "../definition.js";
import { INTEGER, matchParameters, takes } from "../signature.js";

/** A row's result, from its place and its partition's. It is asked for each row in turn. */
type Ranker = (row: number, start: number, end: number) => number;

function rankRows({ length, partitions }: WindowRows, type: DataType, ranker: Ranker): Column {
  const values = new Float64Array(length);
  for (let k = 0; k + 1 < partitions.length; k++) {
    const start = partitions[k];
    const end = partitions[k + 1];
    for (let row = start; row < end; row++) values[row] = ranker(row, start, end);
  }
  return numberColumn(type, values);
}

function ranking(
  name: string,
  returns: DataType,
  rankerFor: (rows: WindowRows) => Ranker,
): WindowFunction {
  return defineWindow({
    name,
    signature: takes([], returns),
    evaluate: (rows) => rankRows(rows, returns, rankerFor(rows)),
  });
}

export const rowNumber = ranking("row_number", UINT64, () => (row, start) => row - start + 1);

export const rank = ranking("rank", UINT64, (rows) => {
  const { starts } = rows.peers();
  return (row, start) => starts[row] - start + 1;
});

export const denseRank = ranking("dense_rank", UINT64, (rows) => {
  const { starts } = rows.peers();
  let current = 0;
  return (row, start) => (current = row === start ? 1 : current + Number(starts[row] === row));
});

export const percentRank = ranking("percent_rank", FLOAT64, (rows) => {
  const { starts } = rows.peers();
  return (row, start, end) => (starts[row] - start) / Math.max(end - start - 1, 1);
});

export const cumeDist = ranking("cume_dist", FLOAT64, (rows) => {
  const { ends } = rows.peers();
  return (row, start, end) => (ends[row] - start) / (end - start);
});

export const TILES = "The number of groups of ntile";

function tilesOf([groups]: readonly Argument[]): number {
  const given = constantArgument(TILES, groups);
  // No partition has 2^31 rows, so all larger numbers mean the same.
  return checkCount(TILES, typeof given === "bigint" && given > 0 ? 2 ** 31 : given, 1);
}

export const ntile = defineWindow({
  name: "ntile",
  signature(args) {
    matchParameters(this.name, args, { required: [INTEGER] });
    tilesOf(args);
    return { args: [args[0].type], returns: UINT64 };
  },
  evaluate(rows, { args }) {
    const tiles = tilesOf(args);
    return rankRows(rows, UINT64, (row, start, end) => {
      const size = Math.floor((end - start) / tiles);
      const larger = (end - start) % tiles;
      const inLarger = row - start < larger * (size + 1);
      return 1 + Math.floor(inLarger ? (row - start) / (size + 1) : (row - start - larger) / size);
    });
  },
});
