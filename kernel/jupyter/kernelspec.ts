import { homedir } from "node:os";
import { join } from "node:path";
import { commandScript } from "../installation.js";
import { readText, writeText } from "../text-file.js";

/** How a notebook's metadata names this kernel. */
export const kernelspec = {
  name: "fusebook",
  display_name: "TypeScript (Fusebook)",
  language: "typescript",
} as const;

export const languageInfo = {
  name: "typescript",
  version: "6.0.3",
  mimetype: "text/typescript",
  file_extension: ".ts",
  codemirror_mode: "typescript",
  pygments_lexer: "typescript",
} as const;

/** Writes the kernelspec into one of Jupyter's data folders, and returns the folder it is in. */
export function writeKernelspec(dataFolder: string): string {
  const { name, ...names } = kernelspec;
  const spec = {
    // Absolute, so that the kernel starts whatever Jupyter's PATH and folder are.
    argv: [process.execPath, commandScript, "kernel", "{connection_file}"],
    ...names,
    // A signal also stops a cell's subprocesses, but on Windows Node cannot receive Jupyter's.
    interrupt_mode: process.platform === "win32" ? "message" : "signal",
  };
  const folder = join(dataFolder, "kernels", name);
  writeText(join(folder, "kernel.json"), JSON.stringify(spec, null, 2) + "\n");
  writeText(join(folder, "logo-svg.svg"), readText(join(import.meta.dirname, "logo.svg")));
  return folder;
}

/** Where Jupyter looks for the current user's kernels. */
export function userDataFolder(): string {
  const { JUPYTER_DATA_DIR, APPDATA, XDG_DATA_HOME } = process.env;
  if (JUPYTER_DATA_DIR) return JUPYTER_DATA_DIR;
  if (process.platform === "darwin") return join(homedir(), "Library", "Jupyter");
  if (process.platform === "win32" && APPDATA) return join(APPDATA, "jupyter");
  return join(XDG_DATA_HOME || join(homedir(), ".local", "share"), "jupyter");
}
