import { listNames, PlanError, quote } from "../../errors.js";
import type { Expr } from "../syntax/ast.js";
import type { Explain } from "../syntax/statement-ast.js";
import { make, open, unsupported, variant } from "../syntax/tree.js";

const FLAGS = ["analyze", "verbose"];

/** What DataFusion or PostgreSQL can add to a plan, and Fusebook has no switch for. */
const OTHERS = ["costs", "timing", "summary", "metrics", "level", "buffers", "wal", "settings"];

/** `EXPLAIN (ANALYZE, FORMAT indent)` as the keywords that it stands for. */
export function withKeywords({ options, ...node }: Explain): Explain {
  return (options ?? []).reduce((explain: Explain, { name: { value }, arg }) => {
    const name = value.toLowerCase();
    if (name === "format")
      return { ...explain, format: make("Keyword", wordOf(arg).toUpperCase()) };
    if (FLAGS.includes(name)) return { ...explain, [name]: isOn(name, arg) };
    if (name === "costs" && !isOn(name, arg)) return explain;
    if (OTHERS.includes(name)) throw unsupported(`The option ${name.toUpperCase()} of EXPLAIN`);
    const known = listNames([...FLAGS, "format"]);
    throw new PlanError(`EXPLAIN has no option ${quote(value)}. The options are ${known}.`);
  }, node);
}

function wordOf(arg: Expr | null): string {
  if (arg === null) return "true";
  const literal = variant(arg, "Value");
  const word = literal ? [open(literal.value).value].flat()[0] : variant(arg, "Identifier")?.value;
  return String(word);
}

function isOn(name: string, arg: Expr | null): boolean {
  const word = wordOf(arg);
  if (/^(true|on|1|false|off|0)$/i.test(word)) return /^(true|on|1)$/i.test(word);
  throw new PlanError(`The option ${name} of EXPLAIN is ON or OFF, but got ${quote(word)}.`);
}
