// Installs the dependencies if they are missing, compiles, and copies the files that tsc skips.
// It imports only Node's own modules, because it is the first thing to run in a fresh clone.
import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, existsSync, readdirSync, statSync } from "node:fs";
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

// The readers' inner loops are AssemblyScript. Its compiler is slow to start, so it runs only on a change.
const assembly = join(root, "engine", "sources", "assembly");
const kernels = join(root, "dist", "engine", "sources", "kernels.wasm");
const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
if (readdirSync(assembly).some((name) => changed(join(assembly, name)) > changed(kernels))) {
  run(process.execPath, [
    join(root, "node_modules", "assemblyscript", "bin", "asc.js"),
    ...["engine/sources/assembly/index.ts", "--outFile", kernels, "-O3", "--enable", "simd"],
    ...["--runtime", "stub", "--importMemory", "--noExportMemory", "--noAssert"],
  ]);
}

const command = join(root, "dist", "kernel", "cli", "main.js");
if (existsSync(command)) chmodSync(command, 0o755);
