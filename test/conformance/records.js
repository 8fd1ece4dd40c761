// Reads the sqllogictest format: https://www.sqlite.org/sqllogictest/doc/trunk/about.wiki
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { globSync } from "tinyglobby";

const ENGINE = "DataFusion";

/**
 * A file's records, with those of the files that it includes. Each has `kind` ("query" or
 * "statement"), `place`, `sql`, and either `error` or what it expects: `types`, `sort`, `lines`, `count`.
 */
export function readRecords(path) {
  const lines = readFileSync(path, "utf8").split(/\r?\n/);
  const records = [];
  let next = 0;
  let applies = true;
  const takeUntil = (isEnd) => {
    const start = next;
    while (next < lines.length && !isEnd(lines[next])) next++;
    return lines.slice(start, next);
  };

  while (next < lines.length) {
    const [kind, ...words] = lines[next++].trim().split(/\s+/);
    if (kind === "halt") break;
    if (kind === "include") {
      const included = globSync(words[0], { cwd: dirname(path) }).sort();
      for (const name of included) records.push(...readRecords(join(dirname(path), name)));
    } else if (kind === "onlyif" || kind === "skipif") {
      applies &&= (words[0] === ENGINE) === (kind === "onlyif");
    } else if (kind === "query" || kind === "statement") {
      const place = `${path}:${next}`;
      const sql = [lines[next++], ...takeUntil((line) => line === "" || line === "----")].join(
        "\n",
      );
      const hasResult = lines[next] === "----" && ++next;
      const fails = words[0] === "error";
      // An error's text may hold one empty line, so two end it.
      const result = hasResult
        ? takeUntil((line) => line === "" && !(fails && lines[next + 1]))
        : [];
      const expected = fails
        ? { error: [plainText(words.slice(1).join(" ")), ...result].join(" ").trim() }
        : expectation(kind, words, result);
      if (applies) records.push({ kind, place, sql, ...expected });
      applies = true;
    }
  }
  return records;
}

/** An error on the record's first line is a regular expression. */
function plainText(pattern) {
  return pattern.replace(/\\(.)/g, (_, char) => (char === "n" ? " " : char));
}

function expectation(kind, [first, second], lines) {
  if (kind === "statement") return { count: first === "count" ? Number(second) : undefined };
  return { types: first ?? "", sort: second, lines: lines.map((line) => line.trimEnd()) };
}
