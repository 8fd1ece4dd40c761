// For peers.py: runs each SQL script of a JSON list, and prints the last rows of each as JSON.
import { readFileSync } from "node:fs";
import { SessionContext } from "fusebook";

const ctx = new SessionContext();
const results = [];
for (const script of JSON.parse(readFileSync(0, "utf8")))
  results.push((await (await ctx.run(script)).toArray()).map(Object.values));
console.log(JSON.stringify(results));
