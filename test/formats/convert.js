// For check.py: reads each file that a JSON list of jobs names, renders it, and writes it again.
import { readFileSync } from "node:fs";
import { SessionContext } from "fusebook";

const ctx = new SessionContext();
for (const { input, read, method, output, write } of JSON.parse(readFileSync(0, "utf8"))) {
  try {
    const df = ctx.readFile(input, read);
    await Promise.all([df.toText(), df.toHtml()]);
    await df[method](output, write);
  } catch (error) {
    console.error(`${input}: ${error.stack}`);
    process.exitCode = 1;
  }
}
