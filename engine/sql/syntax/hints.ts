import { escapeControlCodes } from "../../../values/control-codes.js";
import { tokenize } from "./tokens.js";

// The plain fixes for common slips.

/** Text as a string in SQL, safe to print. */
export function sqlString(text: string): string {
  return `'${escapeControlCodes(text.slice(0, 100)).replaceAll("'", "''")}'`;
}

export function pathHint(path: string): string {
  return ` A path goes in single quotes: ${sqlString(path)}.`;
}

const BARE_PATH = /\b(?:from|join|to|location|describe)\s+([^\s'"`(),;]*[./\\][^\s'"`(),;]*)/gi;
const CLAUSES = ["SELECT", "FROM", "WHERE", "GROUP", "ORDER", "HAVING", "LIMIT", "JOIN"];

/** Advice for a syntax error at this offset, or nothing. */
export function syntaxHint(text: string, offset: number): string {
  for (const { 0: whole, 1: path, index } of text.matchAll(BARE_PATH)) {
    const end = index + whole.length;
    const isPath = /[/\\]|\.[a-z]\w*$/i.test(path);
    // A URL may hold a secret, so it is not repeated.
    if (isPath && offset >= end - path.length && offset < end) {
      return path.includes("://") ? " A URL goes in single quotes." : pathHint(path);
    }
  }
  if (/\btablesample\b[^;]*$/i.test(text.slice(0, offset).slice(-40))) {
    return " Write TABLESAMPLE (10 PERCENT) or TABLESAMPLE (10 ROWS), and then REPEATABLE (seed).";
  }
  if (/^(un)?pivot\b/i.test(text.slice(offset)) && offset === 0) {
    return " It follows a table, as in FROM t PIVOT (sum(a) FOR k IN (1, 2)).";
  }
  // A misspelt keyword is taken for an alias, so the parser may stop only at the next token.
  const words = tokenize(text).filter(({ start }) => start <= offset);
  for (const { text: word } of words.slice(-2)) {
    const meant = CLAUSES.find((clause) => isSwapOf(word.toUpperCase(), clause));
    if (meant) return ` Is ${word} meant to be ${meant}?`;
  }
  return "";
}

/** Whether two neighbouring letters have changed places. */
function isSwapOf(word: string, keyword: string): boolean {
  return [...keyword.slice(1)].some(
    (next, k) => word === keyword.slice(0, k) + next + keyword[k] + keyword.slice(k + 2),
  );
}
