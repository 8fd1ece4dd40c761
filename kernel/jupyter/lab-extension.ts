import { createHash } from "node:crypto";
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { version } from "../installation.js";
import { readText, writeText } from "../text-file.js";

/** Writes the prebuilt extension into one of Jupyter's data folders, and returns the folder it is in. */
export function writeLabExtension(dataFolder: string): string {
  const script = readText(join(import.meta.dirname, "extension.js"));
  // JupyterLab lets browsers cache the script for good, so a new one needs a new name.
  const name = `remoteEntry.${createHash("sha256").update(script).digest("hex").slice(0, 16)}.js`;
  const manifest = {
    name: "fusebook",
    version,
    description: "Live tables, controls and SQL highlighting for Fusebook's kernel",
    jupyterlab: { extension: true, _build: { load: `static/${name}`, extension: "./extension" } },
  };
  const folder = join(dataFolder, "labextensions", manifest.name);
  const scripts = join(folder, "static");
  writeText(join(scripts, name), script);
  writeText(join(folder, "package.json"), JSON.stringify(manifest, null, 2) + "\n");
  for (const file of readdirSync(scripts)) {
    if (file !== name && file.startsWith("remoteEntry.")) rmSync(join(scripts, file));
  }
  return folder;
}
