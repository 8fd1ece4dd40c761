export interface FenceOptions {
  /** `run` is one cell with its output below; `ipython` is a transcript of several. */
  readonly mode: "run" | "ipython";
  readonly hidden: boolean;
  readonly error: boolean;
  readonly html: boolean;
  readonly timeoutSeconds?: number;
}

const flagsOf = { run: ["hidden", "error", "html"], ipython: ["error"] };

/** Other tools may give `run` a meaning of their own on a fence in another language. */
const nearLanguage = /^([cm]?[jt]sx?|javascript|node|sql|run)$/i;

/** What site generators read: a title, or lines to number or to highlight. */
const decoration =
  /\b(?!timeout=)[\w-]+=("[^"]*"|'[^']*'|\{[^}]*\})|\b(title|file(name)?)=\S+|\{[\d\s,-]+\}|\[[^\]]*\]|\bshowLineNumbers\b/g;

/** Reads a fence's info string: undefined if the fence is not to be run, a message if it is wrong. */
export function fenceOptions(info: string): FenceOptions | string | undefined {
  const all: string[] = info.replace(decoration, " ").match(/[^\s{},:]+/g) ?? [];
  const mode = all
    .map((word) => word.toLowerCase())
    .find((word) => word === "run" || word === "ipython");
  // A bare `ipython` is Python's console.
  if (mode === undefined || /^ipython$/i.test(all[0] ?? "")) return undefined;
  const [first, ...rest] = all;
  const language = first.replace(/^\./, "");
  if (!/^(ts|typescript)$/i.test(language)) {
    const remedy = `Write \`ts ${mode}\`${/^sql$/i.test(language) ? ", and start the cell with %%sql" : ""}.`;
    return nearLanguage.test(language) ? `Only TypeScript fences are run. ${remedy}` : undefined;
  }
  const words = rest.filter((word) => word.toLowerCase() !== mode);

  let timeoutSeconds: number | undefined;
  for (const word of words) {
    if (word.startsWith("timeout=")) {
      timeoutSeconds = Number(word.slice("timeout=".length));
      if (!isTimeLimit(timeoutSeconds)) return `"${word}" is not valid. ${timeLimitRule}`;
    } else if (!flagsOf[mode].includes(word)) {
      const known = [...flagsOf[mode], "timeout=SECONDS"].join(", ");
      return `A \`ts ${mode}\` fence has no option "${word}". Its options are: ${known}.`;
    }
  }
  const [hidden, error, html] = ["hidden", "error", "html"].map((flag) => words.includes(flag));
  if (hidden && html) return 'A hidden cell has no output. Remove "hidden" or "html".';
  return { mode, hidden, error, html, timeoutSeconds };
}

export const timeLimitRule = "Give a number of seconds above 0, up to a million.";

/** A timer cannot wait much longer. */
export function isTimeLimit(seconds: number): boolean {
  return seconds > 0 && seconds <= 1e6;
}
