import { spawn } from "node:child_process";
import { once } from "node:events";
import { commandScript } from "#kernel/installation.js";

/** Starts the command. `seen` holds what it has printed so far. */
export function start(words, { cwd, env } = {}) {
  const child = spawn(process.execPath, [commandScript, ...words], {
    cwd,
    env: { ...process.env, ...env },
  });
  const seen = { stdout: "", stderr: "" };
  for (const name of Object.keys(seen)) {
    child[name].setEncoding("utf8").on("data", (text) => (seen[name] += text));
  }
  const done = once(child, "close").then(([code]) => ({ code, ...seen }));
  const printed = async (pattern) => {
    while (!pattern.test(seen.stdout)) await once(child.stdout, "data");
  };
  return { child, done, printed };
}

/** Runs the command to its end, and gives `{ code, stdout, stderr }`. */
export function fusebook(words, options = {}) {
  const { child, done } = start(words, options);
  child.stdin.end(options.input);
  return done;
}

/** A notebook's JSON. A string is a code cell. */
export function notebookOf(cells, metadata = {}) {
  const stored = cells.map((cell) =>
    typeof cell === "string"
      ? { cell_type: "code", source: cell, metadata: {}, outputs: [], execution_count: null }
      : cell,
  );
  return JSON.stringify({ cells: stored, metadata, nbformat: 4, nbformat_minor: 4 }, null, 1);
}
