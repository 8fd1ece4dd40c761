// Installs the dependencies if they are missing, compiles, and copies the files that tsc skips.
// It imports only Node's own modules, because it is the first thing to run in a fresh clone.
import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, existsSync, statSync } from "node:fs";
import { join } from "node:path";

const root = join(import.meta.dirname, "..");
const compiler = join(root, "node_modules", "@typescript", "native", "bin", "tsc");

function run(command, args, options) {
  const { status } = spawnSync(command, args, { cwd: root, stdio: "inherit", ...options });
  if (status !== 0) process.exit(status ?? 1);
}

if (!existsSync(compiler)) {
  run("npm", ["ci", "--include=dev"], { shell: process.platform === "win32" });
}
run(process.execPath, [compiler]);

for (const folder of ["renderers", "kernel"]) {
  cpSync(join(root, folder), join(root, "dist", folder), {
    recursive: true,
    filter: (path) => statSync(path).isDirectory() || !path.endsWith(".ts"),
  });
}
const command = join(root, "dist", "kernel", "cli", "main.js");
if (existsSync(command)) chmodSync(command, 0o755);
