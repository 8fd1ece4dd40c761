import { expect } from "chai";
import { terminalProgress } from "#renderers/progress.js";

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
