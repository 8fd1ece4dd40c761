// Installs the dependencies if they are missing, compiles, and copies the files that tsc skips.
// Until then it imports only Node's own modules, because it is the first thing to run in a fresh clone.
import { spawnSync } from "node:child_process";
import {
  chmodSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from "node:fs";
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

// WebAssembly is kept as text, and assembled here.
const wabt = await (await import("wabt")).default();
for (const path of readdirSync(join(root, "engine"), { recursive: true })) {
  if (!path.endsWith(".wat")) continue;
  const module = wabt.parseWat(path, readFileSync(join(root, "engine", path), "utf8"));
  module.validate();
  writeFileSync(
    join(root, "dist", "engine", path.replace(/wat$/, "wasm")),
    module.toBinary({}).buffer,
  );
}

const command = join(root, "dist", "kernel", "cli", "main.js");
if (existsSync(command)) chmodSync(command, 0o755);
