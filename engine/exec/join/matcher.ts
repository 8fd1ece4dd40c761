import type { Rows } from "../../columns/rows.js";

/** Candidate matches: probe row `probe[i]` with build row `build[i]`, where -1 is no row. */
export interface Pairs {
  readonly probe: Int32Array;
  readonly build: Int32Array;
}

/** The build rows that each row of one batch may match, and how far they have been listed. */
export interface Candidates {
  /** The probe rows before this have had their turn. */
  readonly finished: number;
  /** Lists pairs in probe order, as many as fit and at most `perRow` a row, and counts them. */
  list(pairs: Pairs, perRow: number): number;
  /** Starts again from the first probe row, with the pairs that are not listed yet. */
  rewind(): void;
  /** Lists no more pairs for these probe rows. */
  drop(rows: Int32Array): void;
}

/** One thread's way into a join's index. */
export interface Matcher {
  /** With `inOrder`, each row's candidates ascend. */
  candidates(probe: Rows, inOrder: boolean): Candidates;
  /** If every candidate has equal keys and only those do: each row's first, or -1. */
  readonly firstMatches?: (probe: Rows) => Int32Array;
}

/** For each build row, the next that has its keys, plus one. Null if no two rows have the same. */
export type Chains = Int32Array | null;

/** Candidates that are the rows of a chain. */
export class ChainCandidates implements Candidates {
  finished = 0;

  /** Takes over `cursors`, which has each probe row's first build row, or -1. */
  constructor(
    private readonly cursors: Int32Array,
    private readonly chains: Chains,
  ) {}

  list({ probe, build }: Pairs, perRow: number): number {
    const state = Int32Array.of(this.finished);
    const count = followChains(this.cursors, this.chains ?? NO_CHAINS, state, perRow, probe, build);
    this.finished = state[0];
    return count;
  }

  rewind(): void {
    this.finished = 0;
  }

  drop(rows: Int32Array): void {
    for (let i = 0; i < rows.length; i++) this.cursors[rows[i]] = -1;
  }
}

const NO_CHAINS = new Int32Array(0);

function followChains(
  cursors: Int32Array,
  chains: Int32Array,
  state: Int32Array,
  perRow: number,
  probe: Int32Array,
  build: Int32Array,
): number {
  let count = 0;
  let row = state[0];
  for (; row < cursors.length; row++) {
    let at = cursors[row];
    if (at < 0) continue;
    for (let left = perRow; at >= 0 && left > 0 && count < probe.length; left--) {
      probe[count] = row;
      build[count++] = at;
      at = at < chains.length ? chains[at] - 1 : -1;
    }
    cursors[row] = at;
    if (at >= 0 && count === probe.length) break;
  }
  state[0] = row;
  return count;
}
