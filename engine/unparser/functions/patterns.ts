import type { CallSite, Spellings } from "../call-site.js";
import type { SqlDialect } from "../dialect.js";
import type { Template } from "../term.js";

// Each engine has a regular expression library of its own. A constant pattern is written for it
// if it keeps to the syntax below, which they all read alike or can be made to.

const PUNCTUATION = String.raw`\\[^\p{L}\p{N}<>\s]|\\[nrt]`;
const SHORTHAND = String.raw`\\[dDwWsS]`;
const MEMBER = String.raw`${PUNCTUATION}|${SHORTHAND}|[^\\\[\]&~]`;
const TOKEN = new RegExp(
  [
    PUNCTUATION,
    SHORTHAND,
    String.raw`\[\^?(?!.*--)(?:${MEMBER})+\]`,
    String.raw`\((?:\?:|(?!\?))`,
    String.raw`(?:[*+?]|\{\d{1,2}(?:,\d{0,2})?\})\??(?![*+?{])`,
    String.raw`[^\\[\](*+?{}]`,
  ].join("|"),
  "guy",
);

/** The pattern for the engine, or undefined if it could match other text there. */
export function portablePattern(
  dialect: SqlDialect,
  pattern: string,
  flags: string,
): string | undefined {
  const tokens: string[] = pattern.match(TOKEN) ?? [];
  if (tokens.join("") !== pattern || !/^i?$/.test(flags)) return undefined;
  // Only Java's \d, \w and \s can cover all of Unicode, as ours do.
  const hasShorthand = tokens.some((token) => /\\[dws]/i.test(token.replaceAll("\\\\", "")));
  if (hasShorthand && dialect !== "spark") return undefined;
  const end = dialect === "spark" ? "\\z" : "$";
  const body = tokens.map((token) => (token === "." ? "[^\\n]" : token === "$" ? end : token));
  const modes = flags + (dialect === "spark" && (flags || hasShorthand) ? "U" : "");
  return (modes ? `(?${modes})` : "") + body.join("");
}

function matching(site: CallSite, flags: unknown): Template | null {
  const given = site.constant(1);
  if (typeof given !== "string" || typeof flags !== "string") return null;
  const pattern = portablePattern(site.dialect.name, given, flags);
  return pattern === undefined ? null : site.dialect.matches("$0", site.text(pattern));
}

export function matchOperator(site: CallSite, words: string): Template | null {
  const test = matching(site, words.endsWith("*") ? "i" : "");
  return test && (/^(!|NOT)/.test(words) ? `NOT ${test}` : test);
}

/** PostgreSQL prefers the longest alternative, and engines differ on where an empty match counts. */
function replacing(site: CallSite): Template | null {
  const { name } = site.dialect;
  const [given, replacement, flags] = [1, 2, 3].map((k) =>
    k < site.args.length ? site.constant(k) : "",
  );
  if (typeof given !== "string" || typeof replacement !== "string" || typeof flags !== "string")
    return null;
  const pattern = portablePattern(name, given, flags.replace("g", ""));
  if (pattern === undefined || !isPlainReplacement(given, replacement)) return null;
  const all = flags.includes("g");
  if (name === "duckdb")
    return `regexp_replace($0, ${site.text(pattern)}, $2${all ? ", 'g'" : ""})`;
  if (!all) return null;
  return `regexp_replace($0, ${site.text(pattern)}, ${site.text(replacement.replaceAll("\\", "$"))})`;
}

/** No match is empty, and the replacement has nothing special but `\1` to `\9` for groups there are. */
function isPlainReplacement(pattern: string, replacement: string): boolean {
  try {
    const groups = (new RegExp(`${pattern}|`).exec("")?.length ?? 1) - 1;
    const rest = replacement.replace(/\\([1-9])(?!\d)/g, (all, group) =>
      group <= groups ? "" : all,
    );
    return !/[$\\]/.test(rest) && !new RegExp(pattern).test("");
  } catch {
    return false;
  }
}

export const PATTERNS: Spellings = {
  regexp_like: (site) => matching(site, site.args.length > 2 ? site.constant(2) : ""),
  regexp_replace: { standard: replacing, postgres: null },
};
