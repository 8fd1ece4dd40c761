import { canCast } from "../../cast/index.js";
import { listColumn, type PooledColumn } from "../../columns/column.js";
import { listType, UTF8 } from "../../types/data-type.js";
import { defineAggregate } from "../define.js";
import type { Argument } from "../definition.js";
import { ANY, castTo, matchParameters, takes, TEXT } from "../signature.js";
import { joinLists } from "../../text/lists.js";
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
      joinLists("string_agg", values as PooledColumn, offsets, delimiter, nonEmpty(offsets)),
    );
  },
});
