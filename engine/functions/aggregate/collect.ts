import { canCast } from "../../cast/index.js";
import { type Column, listColumn, pooledColumn, type PooledColumn } from "../../columns/column.js";
import { Pool } from "../../columns/pool.js";
import { sequence } from "../../columns/validity.js";
import { ExecutionError } from "../../errors.js";
import { listType, UTF8 } from "../../types/data-type.js";
import { defineAggregate } from "../define.js";
import type { Argument } from "../definition.js";
import { ANY, castTo, matchParameters, takes, TEXT } from "../signature.js";
import { constantArgument } from "./constants.js";
import { Collected, nonEmpty } from "./state/collected.js";

export const arrayAgg = defineAggregate({
  name: "array_agg",
  nulls: "keep",
  order: "all",
  signature: takes([ANY], ([type]) => listType(type)),
  accumulator: ({ args, returns }) =>
    new Collected(args[0].type, ({ offsets, values }) =>
      listColumn(returns, offsets, values, nonEmpty(offsets)),
    ),
});

const PRINTABLE = castTo(UTF8, "a value that can be cast to a string", (type) =>
  canCast(type, UTF8),
);

function delimiterOf(args: readonly Argument[]): string {
  return (constantArgument("The delimiter of string_agg", args[1]) ?? "") as string;
}

export const stringAgg = defineAggregate({
  name: "string_agg",
  order: "all",
  rowArgs: 1,
  signature(args) {
    const types = matchParameters(this.name, args, { required: [PRINTABLE, TEXT] });
    delimiterOf(args);
    return { args: types, returns: UTF8 };
  },
  accumulator({ args }) {
    const delimiter = new TextEncoder().encode(delimiterOf(args));
    return new Collected(UTF8, ({ offsets, values }) =>
      join(values as PooledColumn, offsets, delimiter),
    );
  },
});

function join(values: PooledColumn, offsets: Int32Array, delimiter: Uint8Array): Column {
  const { bytes, offsets: entries } = values.pool;
  const ends = joinedEnds(values, offsets, delimiter.length);
  const joined = new Uint8Array(ends[ends.length - 1]);
  for (let group = 0, at = 0; group + 1 < offsets.length; group++) {
    for (let i = offsets[group]; i < offsets[group + 1]; i++) {
      if (i > offsets[group])
        for (let k = 0; k < delimiter.length; k++) joined[at++] = delimiter[k];
      const code = values.codes[i];
      for (let k = entries[code]; k < entries[code + 1]; k++) joined[at++] = bytes[k];
    }
  }
  const pool = Pool.ofBytes(joined, ends);
  return pooledColumn(UTF8, sequence(pool.size), pool, nonEmpty(offsets));
}

/** 0, and then where each group's text ends. */
function joinedEnds({ codes, pool }: PooledColumn, offsets: Int32Array, gap: number): Int32Array {
  const entries = pool.offsets;
  const ends = new Int32Array(offsets.length);
  let size = 0;
  for (let group = 0; group + 1 < offsets.length; group++) {
    for (let i = offsets[group]; i < offsets[group + 1]; i++) {
      size += entries[codes[i] + 1] - entries[codes[i]] + (i > offsets[group] ? gap : 0);
    }
    ends[group + 1] = size;
  }
  if (size < 2 ** 31) return ends;
  throw new ExecutionError(
    "The results of string_agg cannot exceed 2 GiB in all. Filter the rows first, or use distinct.",
  );
}
