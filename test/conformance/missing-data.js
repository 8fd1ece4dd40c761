// The crate holds the test files, but few of the data files that they read.
import { existsSync } from "node:fs";

const OUTSIDE_PATH = /'((?:\.\.\/|test_files\/tpch\/data\/)[^'*]*)/g;
const REMOTE_PATH = /'(?!file:)\w+:\/\/[^']*'\s*;?\s*$/;
const TARGET =
  /^(?:\s|--.*\n)*(?:(?:create\b.*?\b(?:table|view)(?:\s+if\s+not\s+exists)?|(?<drop>drop)\s+\w+(?:\s+if\s+exists)?|(?:insert|select\b.*?)\s+into)\s+(?<name>\w+)|copy\b.*\bto\s+'(?<path>[^']+)')/is;

/**
 * Follows one file's records, and tells those that read a data file which is not there, or what
 * was made from one. It goes by their text alone, never by how they fare.
 */
export class MissingData {
  #tables = new Set();
  #paths = [];

  affects({ sql, error }) {
    const { drop, name, path } = TARGET.exec(sql)?.groups ?? {};
    const table = name?.toLowerCase();
    const code = sql.replace(/--.*/g, "");
    const words = code.toLowerCase().match(/\w+/g) ?? [];
    const creates = table && /^\s*create/i.test(code);
    const isAffected =
      (/\blocation\b/i.test(code) && REMOTE_PATH.test(code)) ||
      [...code.matchAll(OUTSIDE_PATH)].some(([, each]) => !existsSync(each)) ||
      words.some((word) => this.#tables.has(word) && !(creates && word === table)) ||
      [...code.matchAll(/'(test_files\/scratch\/[^'*]*)/g)].some(([, each]) => this.#holds(each));
    if (error !== undefined) return isAffected;
    if (table && (drop || !isAffected)) this.#tables.delete(table);
    else if (table) this.#tables.add(table);
    else if (path && isAffected) this.#paths.push(path);
    return isAffected;
  }

  #holds(path) {
    return this.#paths.some((each) => each.startsWith(path) || path.startsWith(each));
  }
}
