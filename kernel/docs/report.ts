import { structuredPatch } from "diff";
import { paint } from "../colours.js";
import type { Failure } from "../notebook/runner.js";
import { asSeen } from "../notebook/transcript.js";

/** A notebook holds a whole picture on one line. */
const longestLine = 240;

export function describeFailure(path: string, { line, error }: Failure): string {
  return `${path}:${line}: ${error.traceback.join("\n")}`;
}

/** A diff for each place where the file differs from what it should be. */
export function describeStale(path: string, before: string, after: string): string[] {
  // One line of context keeps the outputs of neighbouring cells in separate hunks.
  const { hunks } = structuredPatch(path, path, before, after, "", "", { context: 1 });
  return hunks.map(({ oldStart, lines }) => {
    const line = oldStart + lines.findIndex((text) => !text.startsWith(" "));
    return [`${path}:${line}: stale output`, ...lines.map(printDiffLine)].join("\n");
  });
}

function printDiffLine(line: string): string {
  const text = asSeen(line.length > longestLine ? `${line.slice(0, longestLine)}...` : line);
  if (line.startsWith("-")) return paint("red", text);
  return line.startsWith("+") ? paint("green", text) : text;
}
