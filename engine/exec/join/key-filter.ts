import { numberRange } from "../../columns/bounds.js";
import type { Column } from "../../columns/column.js";
import { RowEncoder } from "../../columns/keys/row-encoder.js";
import { columnsAt, selectRows } from "../../columns/rows.js";
import { take } from "../../columns/take.js";
import { toValues } from "../../columns/values.js";
import type { KeyFilter, OperatorContext, Step } from "../context.js";
import { Routine } from "../parallel/stage.js";
import { matchedRows } from "./hash-probe.js";
import { type JoinSpec, type JoinTable, keyLookUp } from "./table.js";

/** A source is given the keys themselves up to this many, so that it can use its Bloom filters. */
const MAX_LISTED_KEYS = 16;
/** A thread gives up on a filter that passes more than this share of its first rows. */
const USEFUL_SHARE = 0.6;
const TRIAL_ROWS = 2 ** 16;

/** What a built table says about the probe rows that can match. */
export function keyFilterOf(
  table: JoinTable,
  { build, nullsEqual }: JoinSpec,
  context: OperatorContext,
): KeyFilter {
  return {
    tests: columnsAt(table.rows, build.keys).map((key, k) => (nullsEqual[k] ? [] : testsOn(key))),
    step: (probeKeys) => context.stage(keySieve, { table, buildKeys: build.keys, probeKeys }),
  };
}

function testsOn(key: Column): KeyFilter["tests"][number] {
  // Sources order NaN and the two zeros in their own ways.
  if (key.type.kind === "float" || (key.layout !== "number" && key.layout !== "pooled")) return [];
  if (key.length <= MAX_LISTED_KEYS) {
    const distinct = take(key, new RowEncoder([key.type]).add([key], key.length).firstRows);
    const values = toValues(distinct).filter((value) => value !== null);
    return values.length > 0 ? [{ operator: "in", values }] : [];
  }
  const [low, high] = key.layout === "number" ? numberRange(key) : [1, 0];
  return low > high
    ? []
    : [
        { operator: ">=", values: [low] },
        { operator: "<=", values: [high] },
      ];
}

/** Drops, straight after a scan, the rows that a join further up would. */
export const keySieve = new Routine(
  import.meta.url,
  "keySieve",
  (setup: {
    table: JoinTable;
    buildKeys: readonly number[];
    probeKeys: readonly number[];
  }): Step => {
    const lookUp = keyLookUp(setup.table, setup.buildKeys);
    let [seen, passed] = [0, 0];
    return (rows) => {
      if (seen >= TRIAL_ROWS && passed > seen * USEFUL_SHARE) return [rows];
      const kept = matchedRows(lookUp(columnsAt(rows, setup.probeKeys), rows.length));
      seen += rows.length;
      passed += kept.length;
      return [kept.length === rows.length ? rows : selectRows(rows, kept)];
    };
  },
);
