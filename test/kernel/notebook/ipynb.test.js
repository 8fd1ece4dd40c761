import { expect } from "chai";
import { Notebook } from "#kernel/notebook/ipynb.js";
import { ResultRecorder } from "#kernel/notebook/results.js";
import { notebookOf } from "../cli/command.js";

function rewritten(text, outputs = []) {
  const notebook = new Notebook("a.ipynb", text);
  return notebook.withResults(new Map(notebook.cells.map((cell) => [cell, { count: 1, outputs }])));
}

// As Python's nbformat writes it.
const saved = `{
 "cells": [
  {
   "cell_type": "code",
   "execution_count": 1,
   "id": "mine",
   "metadata": {
    "tags": []
   },
   "outputs": [
    {
     "data": {
      "image/png": "AQID",
      "text/plain": [
       "é\\n",
       "b"
      ]
     },
     "execution_count": 1,
     "metadata": {},
     "output_type": "execute_result"
    }
   ],
   "source": [
    "1"
   ]
  }
 ],
 "metadata": {
  "10": 1.0,
  "9": 12345678901234567890,
  "__proto__": 1e-07
 },
 "nbformat": 4,
 "nbformat_minor": 5
}
`;

describe("notebook files", () => {
  const outputs = [{ kind: "value", data: { "text/plain": "é\nb", "image/png": "AQID" } }];

  it("writes Jupyter's layout, with ids, metadata and the spelling of numbers kept", () => {
    expect(rewritten(saved, outputs)).to.equal(saved);
    expect(rewritten(saved.replace(/\n */g, "").replace("AQID", "old"), outputs)).to.equal(saved);
  });

  it("keeps a byte order mark and CRLF", () => {
    const windows = "\ufeff" + saved.replaceAll("\n", "\r\n");
    expect(rewritten(windows, outputs)).to.equal(windows);
  });

  it("brings an older notebook to 4.5, with the same distinct ids each time", () => {
    const old = notebookOf(["1", "1", { cell_type: "markdown", source: "a\nb", metadata: {} }]);
    const { cells, nbformat_minor } = JSON.parse(rewritten(old));
    expect(nbformat_minor).to.equal(5);
    expect(new Set(cells.map(({ id }) => id)).size).to.equal(3);
    expect(cells[2]).to.have.keys("cell_type", "id", "metadata", "source");
    expect(rewritten(old)).to.equal(rewritten(rewritten(old)));
  });

  it("knows each cell's line and tags, and runs no blank cell", () => {
    const tagged = (tag) => ({ cell_type: "code", source: tag, metadata: { tags: [tag] } });
    const text = notebookOf([" ", tagged("skip-execution"), tagged("raises-exception")]);
    const [cell, ...others] = new Notebook("a.ipynb", text).cells;
    expect(others).to.deep.equal([]);
    expect(cell.expectedError).to.be.an("object");
    expect(text.split("\n")[cell.line - 1]).to.contain('"source": "raises-exception"');
  });

  it("names what is wrong with a file", () => {
    const read = (text) => () => new Notebook("a.ipynb", text);
    expect(read("null")).to.throw('it needs "nbformat": 4');
    expect(read('{ "nbformat": 3 }')).to.throw("old format 3");
    expect(read(notebookOf(["1", { cell_type: "code" }]))).to.throw("cell 2 lacks");
  });

  it("records the same stdout alike, whatever its chunks", () => {
    const recorded = (chunks) => {
      const recorder = new ResultRecorder();
      const result = recorder.begin(1);
      for (const text of chunks) recorder.record(result, { kind: "stream", name: "stdout", text });
      return result;
    };
    expect(recorded(["a", "b\nc", "\n"])).to.deep.equal(recorded(["ab\nc\n"]));
  });

  it("records updates, across cells too, and clearing, but not progress", () => {
    const recorder = new ResultRecorder();
    const [first, second] = [recorder.begin(1), recorder.begin(2)];
    recorder.record(first, { kind: "display", id: "d", data: { "text/plain": "old" } });
    recorder.record(second, { kind: "stream", name: "stdout", text: "gone" });
    recorder.record(second, { kind: "clear" });
    recorder.record(second, { kind: "progress", id: "p", text: "Running" });
    recorder.record(second, { kind: "update", id: "d", data: { "text/plain": "new" } });
    expect(first.outputs.map(({ data }) => data)).to.deep.equal([{ "text/plain": "new" }]);
    expect(second.outputs).to.deep.equal([]);
  });
});
