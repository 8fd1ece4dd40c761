// The peers and the data live in a folder of their own, outside the project's install.
import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

export const workspace = process.env.FUSEBOOK_BENCH_DIR ?? join(tmpdir(), "fusebook-bench");

const windows = process.platform === "win32";

/** Runs a program in the workspace. What it prints stays out of the report. */
export function runTool(command, ...args) {
  mkdirSync(workspace, { recursive: true });
  const shell = windows && command === "npm";
  execFileSync(command, args, { cwd: workspace, stdio: ["ignore", 2, 2], shell });
}

/** Calls `install` with a copy of a file in peers/, unless it has succeeded with that very text. */
function installOnce(name, install) {
  const [wanted, done] = [
    join(import.meta.dirname, "peers", name),
    join(workspace, `${name}.done`),
  ];
  if (existsSync(done) && readFileSync(done).equals(readFileSync(wanted))) return;
  mkdirSync(workspace, { recursive: true });
  copyFileSync(wanted, join(workspace, name));
  install(name);
  copyFileSync(wanted, done);
}

const PIP_INSTALL = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"];

/** A Python that has peers/requirements.txt: the one in $PYTHON, or else the workspace's own. */
export function python() {
  if (process.env.PYTHON) return process.env.PYTHON;
  const own = join(workspace, "venv", windows ? "Scripts" : "bin", "python");
  installOnce("requirements.txt", (file) => {
    runTool(windows ? "python" : "python3", "-m", "venv", "venv");
    runTool(own, ...PIP_INSTALL, "-r", file);
  });
  return own;
}

/** A program that one of that Python's packages installed. */
export function pythonTool(name) {
  return dirname(python()) === "." ? name : join(dirname(python()), name);
}

/** A folder with the packages of peers/NAME.txt, for those whose versions clash with the peers'. */
export function pythonPackages(name) {
  const folder = join(workspace, name);
  installOnce(`${name}.txt`, (file) =>
    runTool(python(), ...PIP_INSTALL, "--upgrade", "--target", folder, "-r", file),
  );
  return folder;
}

export function nodePeer(name) {
  installOnce("package.json", () =>
    runTool("npm", "install", "--silent", "--no-audit", "--no-fund"),
  );
  return createRequire(join(workspace, "package.json"))(name);
}

/** The path of a data file or folder, which `make` writes unless an earlier run has. */
export function dataFile(name, make) {
  const path = join(workspace, name);
  if (existsSync(path)) return path;
  console.error(`Making ${name}`);
  mkdirSync(workspace, { recursive: true });
  rmSync(`${path}.part`, { recursive: true, force: true });
  make(`${path}.part`);
  renameSync(`${path}.part`, path);
  return path;
}
