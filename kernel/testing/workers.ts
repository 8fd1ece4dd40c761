import { createHash } from "node:crypto";
import { rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const marks: string[] = [];

/**
 * Whether this is the first part of the run to ask about `subject`. Under `--parallel` each test
 * file is a run of its own in some worker, and all that the workers share is their parent.
 */
export function isFirstToAsk(subject: string): boolean {
  if (process.env.MOCHA_WORKER_ID === undefined) return true;
  const name = createHash("sha256").update(`${process.ppid} ${subject}`).digest("hex");
  const mark = join(tmpdir(), `fusebook-${name}`);
  try {
    writeFileSync(mark, "", { flag: "wx" });
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "EEXIST";
  }
  if (marks.push(mark) === 1) {
    process.on("exit", () => marks.forEach((each) => rmSync(each, { force: true })));
  }
  return true;
}
