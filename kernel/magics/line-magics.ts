import { inspect } from "node:util";
import { isFrame } from "../runtime/frames.js";
import { runShell, withVariables } from "./shell.js";

export interface MagicContext {
  readonly scope: Record<string, unknown>;
  readonly signal: AbortSignal;
  readonly checking: { isStrict: boolean };
}

const longestSummary = 70;

/** `name` is `!` for a command. */
export async function runLineMagic(
  name: string,
  rest: string,
  context: MagicContext,
): Promise<void> {
  const { scope, signal, checking } = context;
  switch (name) {
    case "!": {
      // As in IPython the cell goes on: grep, for one, fails when it finds nothing.
      const status = await runShell(withVariables(rest, scope), signal);
      if (status !== 0 && !signal.aborted) console.error(`The command ended with ${status}.`);
      return;
    }
    case "%npm": {
      const status = await runShell(`npm ${withVariables(rest, scope)}`, signal);
      if (status !== 0) throw new Error(`npm ${rest} failed. Its reason is printed above.`);
      return;
    }
    case "%strict":
      if (!["", "on", "off"].includes(rest)) throw new Error("Write %strict on, or %strict off.");
      if (rest === "") console.log(`Strict checking is ${checking.isStrict ? "on" : "off"}.`);
      else checking.isStrict = rest === "on";
      return;
    default:
      return console.log(
        "%s",
        listVariables(scope, rest.split(/\s+/).filter(Boolean), name === "%whos"),
      );
  }
}

function listVariables(
  scope: Record<string, unknown>,
  types: string[],
  withValues: boolean,
): string {
  const rows = Object.keys(scope)
    .sort()
    .map((name) => ({ name, type: typeOf(scope[name]) }))
    .filter(({ type }) => types.length === 0 || types.includes(type));
  if (rows.length === 0) return "There are no such variables.";
  if (!withValues) return rows.map(({ name }) => name).join("  ");
  const widest = (key: "name" | "type"): number => Math.max(...rows.map((row) => row[key].length));
  const [names, kinds] = [widest("name"), widest("type")];
  return rows
    .map(
      ({ name, type }) => `${name.padEnd(names)}  ${type.padEnd(kinds)}  ${summaryOf(scope[name])}`,
    )
    .join("\n");
}

function typeOf(value: unknown): string {
  if (value === null) return "null";
  return typeof value === "object" ? (value.constructor?.name ?? "Object") : typeof value;
}

function summaryOf(value: unknown): string {
  const options = {
    depth: 0,
    maxArrayLength: 5,
    maxStringLength: longestSummary,
    breakLength: Infinity,
  };
  const text = (isFrame(value) ? value.toString() : inspect(value, options)).replace(/\s+/g, " ");
  return text.length > longestSummary ? `${text.slice(0, longestSummary)}…` : text;
}
