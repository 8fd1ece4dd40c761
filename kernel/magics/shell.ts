import { spawn } from "node:child_process";
import { once } from "node:events";
import { delimiter, dirname } from "node:path";

const isWindows = process.platform === "win32";

/** Runs a command in the system's shell, printing as it goes. Gives its exit code, or its signal. */
export async function runShell(command: string, signal: AbortSignal): Promise<number | string> {
  // Jupyter may have been started without this Node, and so its npm, on the PATH.
  const PATH = [process.env.PATH, dirname(process.execPath)].filter(Boolean).join(delimiter);
  const child = spawn(command, {
    shell: true,
    stdio: ["ignore", "pipe", "pipe"],
    env: { ...process.env, PATH },
    // A group of its own, so that a stop reaches every command of a pipeline.
    detached: !isWindows,
  });
  for (const name of ["stdout", "stderr"] as const) {
    child[name].on("data", (bytes: Buffer) => process[name].write(bytes));
  }
  const stop = (): void => {
    try {
      if (child.pid !== undefined) process.kill(isWindows ? child.pid : -child.pid);
    } catch {
      // It has ended already.
    }
  };
  signal.addEventListener("abort", stop);
  process.on("exit", stop);
  try {
    const [code, killer] = (await once(child, "close")) as [number | null, string];
    return code ?? killer;
  } finally {
    signal.removeEventListener("abort", stop);
    process.off("exit", stop);
  }
}

/** Puts the variable `name` for each `{name}`, as one word whatever it holds. */
export function withVariables(command: string, scope: Record<string, unknown>): string {
  const parts = /\\.|'[^']*'|"(?:[^"\\]|\\.)*"|\$?\{[\w$]+\}/g;
  const fill = (text: string, escape: (value: string) => string): string =>
    text.replace(/(?<!\$)\{([\w$]+)\}/g, (whole, name: string) =>
      Object.hasOwn(scope, name) ? escape(String(scope[name])) : whole,
    );
  if (isWindows) return fill(command, quoteForWindows);
  const inSingleQuotes = (value: string): string => value.replaceAll("'", "'\\''");
  return command.replace(parts, (part) => {
    // As in the shell itself, nothing is put inside single quotes, which awk and jq rely on.
    if (part.startsWith("'")) return part;
    if (part.startsWith('"')) return fill(part, (value) => value.replace(/["$`\\]/g, "\\$&"));
    return fill(part, (value) => `'${inSingleQuotes(value)}'`);
  });
}

function quoteForWindows(value: string): string {
  if (/["%\r\n]/.test(value))
    throw new Error(`cmd.exe cannot be given ${JSON.stringify(value)} safely.`);
  return `"${value}"`;
}
