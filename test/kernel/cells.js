import { stripVTControlCharacters } from "node:util";
import { expect } from "chai";
import { Executor } from "#kernel/executor.js";
import { Scratch } from "./scratch.js";

/** An executor in an unrelated folder. Starting one takes seconds, so the tests share it. */
class Cells {
  folder = new Scratch();
  executor = new Executor({ cwd: this.folder.path });

  /** The outcome with the outputs. `onOutput` can act while the cell runs. */
  async run(code, onOutput) {
    const outputs = [];
    const outcome = await this.executor.execute(code, "In[1]", (output) => {
      outputs.push(output);
      onOutput?.(output);
    });
    return { ...outcome, outputs, printed: outputs.map(({ text }) => text ?? "").join("") };
  }

  /** The plain text of the cell's value. The cell must pass. */
  async value(code) {
    const { error, value } = await this.run(code);
    expect(error?.traceback.join("\n")).to.equal(undefined);
    return value?.["text/plain"];
  }

  /** The cell's error, with its traceback as one text without colours. */
  async error(code) {
    const { status, error } = await this.run(code);
    expect(status).to.equal("error");
    return { ...error, traceback: stripVTControlCharacters(error.traceback.join("\n")) };
  }

  /** Runs a cell and stops it when it first prints or shows progress. */
  stopped(code) {
    let seen = 0;
    return this.run(code, () => seen++ === 0 && this.executor.interrupt());
  }

  /** `|` marks the cursor. */
  async complete(marked) {
    const code = marked.replace("|", "");
    const { start, end, matches } = await this.executor.complete(code, marked.indexOf("|"));
    return { replaces: code.slice(start, end), matches };
  }

  inspect(marked) {
    return this.executor.inspect(marked.replace("|", ""), marked.indexOf("|"));
  }
}

let shared;

export function sharedCells() {
  return (shared ??= new Cells());
}

/** With --parallel this runs after each file, so the next one must get a new executor. See .mocharc.json. */
export const mochaHooks = {
  async afterAll() {
    const ended = shared;
    shared = undefined;
    await ended?.executor.close();
    ended?.folder.remove();
  },
};
