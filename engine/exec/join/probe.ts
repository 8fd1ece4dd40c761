import { booleanColumn, type Column } from "../../columns/column.js";
import { takeOrNull } from "../../columns/combine.js";
import { eachRow } from "../../columns/loops.js";
import { type Deferred, type Rows, selectRows } from "../../columns/rows.js";
import { sliceBatch, takeInts } from "../../columns/take.js";
import { rowsWhere } from "../../columns/validity.js";
import { constantColumn } from "../../columns/values.js";
import { ExecutionError } from "../../errors.js";
import type { Layout } from "../../expr/compile.js";
import { isPreserved, isTest } from "../../optimizer/join-sides.js";
import { BOOLEAN, type DataType } from "../../types/data-type.js";
import type { ThreadContext } from "../parallel/stage.js";
import { rowFilter } from "../steps.js";
import { matchedRows } from "./hash-probe.js";
import type { Matcher, Pairs } from "./matcher.js";
import { type JoinSpec, type JoinTable, openMatcher } from "./table.js";

const NO_ROWS: Rows = { length: 0, columns: [] };
const ALL = 2 ** 30;

/** Whether some of the join's rows are settled only once all of the probe side has passed. */
export function tracksBuildRows({ how, buildsLeft }: JoinSpec): boolean {
  return isTest({ how }) ? buildsLeft : isPreserved({ how }, buildsLeft ? "left" : "right");
}

/** Whether every probe row may give a row, with no match at all. */
export function keepsProbeRows({ how, buildsLeft }: JoinSpec): boolean {
  return isPreserved({ how }, buildsLeft ? "right" : "left");
}

/** One thread's probing of a join table. Rows come in the probe side's order, and each one's matches in the build side's. */
export class Prober {
  private readonly matcher: Matcher;
  private readonly passing: (rows: Rows) => Int32Array | null;
  /** Where each output column is in the probe side and in the build side, or -1. */
  private readonly sources: (readonly [number, number])[];

  constructor(
    private readonly table: JoinTable,
    private readonly spec: JoinSpec,
    private readonly context: ThreadContext,
  ) {
    this.matcher = openMatcher(table, spec, context);
    this.passing = rowFilter(spec.filter, [...spec.probe.layout, ...spec.build.layout], context);
    this.sources = spec.output.map((id) => [
      spec.probe.layout.indexOf(id),
      spec.build.layout.indexOf(id),
    ]);
  }

  /** The rows that a batch gives, with empty batches between as chances to pause. */
  probe(rows: Rows): Iterable<Rows> {
    return isTest(this.spec) ? this.test(rows) : this.combine(rows);
  }

  /** Inner and outer joins. */
  private *combine(rows: Rows): Iterable<Rows> {
    const { spec, table, matcher } = this;
    const keepsProbe = keepsProbeRows(spec);
    if (matcher.firstMatches && !table.chains && !spec.filter) {
      // A probe row gives at most one.
      const matches = matcher.firstMatches(rows);
      const probe = matchedRows(matches);
      const isWhole = probe.length === matches.length;
      const build = isWhole ? matches : takeInts(matches, probe);
      this.noteMatches(build);
      if (isWhole || keepsProbe) return yield this.joined(rows, matches, !isWhole);
      return yield this.joined(selectRows(rows, probe), build, false);
    }
    const matched = new Uint8Array(keepsProbe ? rows.length : 0);
    const candidates = matcher.candidates(rows, spec.isOrdered);
    for (let from = 0; from < rows.length; from = candidates.finished) {
      let pairs = this.filtered(
        rows,
        this.listed((room) => candidates.list(room, ALL), rows),
      );
      if (spec.how === "single") checkSingle(pairs.probe, matched);
      this.noteMatches(pairs.build);
      if (keepsProbe)
        pairs = withUnmatched(pairs, mark(matched, pairs.probe), from, candidates.finished);
      yield this.joined(selectRows(rows, pairs.probe), pairs.build, keepsProbe);
    }
  }

  /** Semi, anti and mark joins only ask whether each left row has a match. */
  private *test(rows: Rows): Iterable<Rows> {
    const { spec, matcher } = this;
    const matched = new Uint8Array(spec.buildsLeft ? 0 : rows.length);
    if (matcher.firstMatches && !spec.filter) {
      const matches = matcher.firstMatches(rows);
      // Only the first row of each chain is marked here. `settledRows` passes that on.
      if (spec.buildsLeft) this.noteMatches(takeInts(matches, matchedRows(matches)));
      else flagMatches(rows.length, matches, matched);
    } else {
      const candidates = matcher.candidates(rows, false);
      // One match settles a probe row, so each is first tried with few candidates.
      for (
        let perRow = spec.buildsLeft ? ALL : 1, tried = 1;
        tried > 0;
        perRow = Math.min(perRow * 4, ALL)
      ) {
        for (candidates.rewind(), tried = 0; candidates.finished < rows.length; yield NO_ROWS) {
          const listed = this.listed((room) => candidates.list(room, perRow), rows);
          const { probe, build } = this.filtered(rows, listed);
          if (perRow < ALL) tried += listed.probe.length;
          if (spec.buildsLeft) this.noteMatches(build);
          else candidates.drop((mark(matched, probe), probe));
        }
      }
    }
    if (!spec.buildsLeft) yield tested(rows, spec.probe.layout, matched, spec);
  }

  private listed(list: (room: Pairs) => number, rows: Rows): Pairs {
    const size = Math.min(this.context.batchSize, rows.length * this.table.rows.length + 1);
    const room = { probe: new Int32Array(size), build: new Int32Array(size) };
    const count = list(room);
    return { probe: room.probe.subarray(0, count), build: room.build.subarray(0, count) };
  }

  private filtered(rows: Rows, pairs: Pairs): Pairs {
    const { probe, build } = pairs;
    if (!this.spec.filter || probe.length === 0) return pairs;
    const columns = [
      ...selectRows(rows, probe).columns,
      ...selectRows(this.table.rows, build).columns,
    ];
    const passed = this.passing({ length: probe.length, columns });
    return passed ? { probe: takeInts(probe, passed), build: takeInts(build, passed) } : pairs;
  }

  private noteMatches(build: Int32Array): void {
    if (this.table.matched.length > 0) mark(this.table.matched, build);
  }

  /** Probe rows beside their build rows, which are -1 for none if `isPadded`. */
  private joined(probe: Rows, build: Int32Array, isPadded: boolean): Rows {
    const held = this.table.rows;
    const picked = selectRows(held, build).columns;
    const columns = this.sources.map(([inProbe, inBuild]): Column | Deferred => {
      if (inProbe >= 0) return probe.columns[inProbe];
      return isPadded ? takeOrNull(held.columns[inBuild], build) : picked[inBuild];
    });
    return { length: build.length, columns };
  }
}

/** Completes `table.matched`, once the probe side has ended. */
export function settleMatches({ matched, chains }: JoinTable, spec: JoinSpec): void {
  if (chains && isTest(spec) && !spec.filter) spreadAlongChains(matched.length, chains, matched);
}

/** What the build rows from `start` up to `end` give at the end. `types` are the output's. */
export function settledRows(
  table: JoinTable,
  spec: JoinSpec,
  types: readonly DataType[],
  start: number,
  end: number,
): Rows {
  const [rows, matched] = [sliceBatch(table.rows, start, end), table.matched.subarray(start, end)];
  if (isTest(spec)) return tested(rows, spec.build.layout, matched, spec);
  const { length, columns } = selectRows(rows, rowsWhere(matched, 0));
  return {
    length,
    columns: spec.output.map(
      (id, k) => columns[spec.build.layout.indexOf(id)] ?? constantColumn(types[k], null, length),
    ),
  };
}

function tested(left: Rows, layout: Layout, matched: Uint8Array, { how, output }: JoinSpec): Rows {
  const columns = output.map(
    (id) => left.columns[layout.indexOf(id)] ?? booleanColumn(BOOLEAN, matched),
  );
  const all = { length: left.length, columns };
  return how === "mark" ? all : selectRows(all, rowsWhere(matched, how === "semi" ? 1 : 0));
}

function mark(flags: Uint8Array, rows: Int32Array): Uint8Array {
  markEach(rows.length, rows, flags);
  return flags;
}

const markEach = eachRow((i, rows: Int32Array, flags: Uint8Array) => (flags[rows[i]] = 1));

const flagMatches = eachRow(
  (row, matches: Int32Array, flags: Uint8Array) => (flags[row] = ~matches[row] >>> 31),
);

const spreadAlongChains = eachRow((row, chains: Int32Array, flags: Uint8Array) => {
  if (chains[row] !== 0) flags[chains[row] - 1] = flags[row];
});

function checkSingle(rows: Int32Array, matched: Uint8Array): void {
  if (!rows.some((row, i) => matched[row] === 1 || rows[i - 1] === row)) return;
  throw new ExecutionError(
    "A subquery that is used as a value gave more than one row. Aggregate it, or add LIMIT 1.",
  );
}

/** Adds, in its place, a pair with no build row for each unmatched row from `from` up to `to`. */
function withUnmatched(pairs: Pairs, matched: Uint8Array, from: number, to: number): Pairs {
  const probe = new Int32Array(pairs.probe.length + to - from);
  const build = new Int32Array(probe.length);
  let count = 0;
  // Row `to` may have given some of its pairs already.
  for (let row = from, next = 0; row <= to; row++) {
    if (row < to && !matched[row]) {
      probe[count] = row;
      build[count++] = -1;
    }
    for (; next < pairs.probe.length && pairs.probe[next] === row; next++) {
      probe[count] = row;
      build[count++] = pairs.build[next];
    }
  }
  return { probe: probe.subarray(0, count), build: build.subarray(0, count) };
}
