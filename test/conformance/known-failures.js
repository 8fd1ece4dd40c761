// Reads known-failures.txt. A heading, `[verdict] reason`, stands above lines of `file line line…`.
import { readFileSync, writeFileSync } from "node:fs";

const HEADING = /^\[([a-z ]+)\] ?(.*)$/;
const ENTRIES = /^(\S+\.slt(?:\.part)?) ([\d ]+)$/;

/** By place, the verdict that the record gets and the reason for it. */
export function readKnownFailures(path) {
  const known = new Map();
  let heading;
  for (const line of readFileSync(path, "utf8").split("\n")) {
    const [, verdict, reason] = HEADING.exec(line) ?? [];
    const [, file, numbers] = ENTRIES.exec(line) ?? [];
    if (verdict) heading = { verdict, reason };
    else if (file) for (const each of numbers.split(" ")) known.set(`${file}:${each}`, heading);
    else if (line && !line.startsWith("#")) throw new Error(`${path} has a stray line: ${line}`);
  }
  return known;
}

/** Takes these places off the list, and with them any heading that has none left. Nothing adds to it. */
export function removeKnownFailures(path, places) {
  const lines = readFileSync(path, "utf8")
    .split("\n")
    .flatMap((line) => {
      const [, file, numbers] = ENTRIES.exec(line) ?? [];
      if (!file) return [line];
      const left = numbers.split(" ").filter((each) => !places.has(`${file}:${each}`));
      return left.length > 0 ? [`${file} ${left.join(" ")}`] : [];
    });
  const text = lines.filter((line, k) => !HEADING.test(line) || ENTRIES.test(lines[k + 1]));
  writeFileSync(path, text.join("\n").replace(/\n{3,}/g, "\n\n"));
}
