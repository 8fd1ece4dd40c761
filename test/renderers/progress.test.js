import { expect } from "chai";
import { SessionContext } from "fusebook";
import { setHostLookup } from "#renderers/host.js";
import { OverallProgress, terminalProgress } from "#renderers/progress.js";

describe("progress in a terminal", () => {
  const { TERM } = process.env;
  before(() => (process.env.TERM = "xterm"));
  after(() => (TERM === undefined ? delete process.env.TERM : (process.env.TERM = TERM)));

  function written(times, columns) {
    const writes = [];
    const view = terminalProgress({ isTTY: true, columns, write: (text) => writes.push(text) });
    for (const elapsedMs of times) view.update({ rowsRead: 1_200_000, elapsedMs });
    view.close();
    return writes;
  }

  it("is absent from a pipe, and silent for a quick query", () => {
    expect(terminalProgress({ write() {} })).to.equal(undefined);
    expect(written([10, 999])).to.deep.equal([]);
  });

  it("redraws one line at a calm pace, and erases it", () => {
    expect(written([1000, 1010, 2500])).to.deep.equal([
      "\r\x1b[KRunning for 1.0 s: 1,200,000 rows read",
      "\r\x1b[KRunning for 2.5 s: 1,200,000 rows read",
      "\r\x1b[K",
    ]);
  });

  it("never wraps", () => {
    expect(written([1000], 8)[0]).to.equal("\r\x1b[KRunning");
  });
});

describe("the progress of slow work", () => {
  const { now } = performance;
  let events;
  beforeEach(() => {
    events = [];
    const view = {
      update: ({ rowsRead }) => events.push(rowsRead),
      close: () => events.push("closed"),
    };
    setHostLookup(() => ({ signal: new AbortController().signal, progress: () => view }));
  });
  afterEach(() => {
    setHostLookup(undefined);
    performance.now = now;
  });

  it("adds up many quick queries, once a second has passed", () => {
    let clock = 0;
    performance.now = () => clock;
    const progress = new OverallProgress();
    for (clock of [400, 800, 1200, 1600]) progress.add(10);
    progress.close();
    expect(events).to.deep.equal([30, 40, "closed"]);
  });

  it("shows for a query, and is gone before its result", async () => {
    let clock = 0;
    performance.now = () => (clock += 2000);
    const df = new SessionContext().fromColumns({ n: new Int32Array(100_000) });
    await df.distinct().toText();
    expect(events.slice(-2)).to.deep.equal([100_000, "closed"]);
  });
});
