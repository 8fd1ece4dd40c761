// The peers and the data live in a folder of their own, outside the project's install.
import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export const workspace = process.env.FUSEBOOK_BENCH_DIR ?? join(tmpdir(), "fusebook-bench");

const windows = process.platform === "win32";

/** A program of the peers' Python environment. */
export function pythonTool(name) {
  return join(workspace, "venv", windows ? "Scripts" : "bin", name);
}

export function installPeers() {
  const run = (command, ...args) =>
    execFileSync(command, args, { cwd: workspace, stdio: ["ignore", 2, 2], shell: windows });
  mkdirSync(workspace, { recursive: true });
  for (const name of ["package.json", "requirements.txt"]) {
    copyFileSync(join(import.meta.dirname, "peers", name), join(workspace, name));
  }
  if (!existsSync(join(workspace, "venv")))
    run(windows ? "python" : "python3", "-m", "venv", "venv");
  run(
    pythonTool("pip"),
    "install",
    "--quiet",
    "--disable-pip-version-check",
    "-r",
    "requirements.txt",
  );
  run("npm", "install", "--silent", "--no-audit", "--no-fund");
}

/** The path of a data file or folder, which `make` writes unless an earlier run has. */
export function dataFile(name, make) {
  const path = join(workspace, name);
  if (existsSync(path)) return path;
  console.error(`Making ${name}`);
  rmSync(`${path}.part`, { recursive: true, force: true });
  make(`${path}.part`);
  renameSync(`${path}.part`, path);
  return path;
}
