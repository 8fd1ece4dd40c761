import { setUp } from "./ways.js";

/** Each pattern is tried on the line of a syntax error, without its strings. */
const habits: readonly [RegExp, string][] = [
  [/^(import \w+(\.\w+)*( as \w+)?|from [\w.]+ import .*)$/, setUp],
  [/(^|\s)#(\s|$)/, "// before a comment"],
  [/\blambda\b[\w\s,]*:/, "(x) => x + 1"],
  [/^def \w+\(/, "function name(x) { … }"],
  [/\bfor [\w, ]+ in /, "for (const x of items) { … }, or items.map((x) => …)"],
  [/[\w)\]] (and|or) [\w(]/, "a.and(b) or a.or(b) for expressions, and && or || for plain values"],
  [/\bf""/, "`text ${value}`"],
];

/** What to write, if the syntax error at `offset` looks like Python. */
export function pythonAdvice(source: string, offset: number): string | undefined {
  const start = source.slice(0, offset).lastIndexOf("\n") + 1;
  const [line] = source.slice(start).split("\n", 1);
  const bare = line
    .replace(/(["'`])(?:\\.|(?!\1).)*\1/g, '""')
    .replace(/\/\/.*/, "")
    .trim();
  const way = habits.find(([pattern]) => pattern.test(bare))?.[1];
  return way && `This is TypeScript, not Python. Here, write ${way}.`;
}
