import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";

/** The folder of this package's package.json. This file runs from dist/kernel. */
export const packageRoot: string = dirname(dirname(import.meta.dirname));

/** The script behind the `fusebook` command. */
export const commandScript: string = join(import.meta.dirname, "cli", "main.js");

export const version: string = (
  JSON.parse(readFileSync(join(packageRoot, "package.json"), "utf8")) as { version: string }
).version;

/** Where the current user keeps what Fusebook can make again. */
export function cacheFolder(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  return join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), ".cache"), "fusebook");
}
