// Installs the dependencies if they are missing, compiles, bundles, and copies the files that tsc skips.
// It starts with only Node's own modules, because it is the first thing to run in a fresh clone.
import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, existsSync, readdirSync, rmSync, statSync } from "node:fs";
import { join, relative } from "node:path";

const root = join(import.meta.dirname, "..");
const compiler = join(root, "node_modules", "@typescript", "native", "bin", "tsc");

function run(command, args, options) {
  const { status } = spawnSync(command, args, { cwd: root, stdio: "inherit", ...options });
  if (status !== 0) process.exit(status ?? 1);
}

if (!existsSync(compiler)) {
  run("npm", ["ci", "--include=dev"], { shell: process.platform === "win32" });
}
const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const [compiled, dist] = [join(root, ".compiled"), join(root, "dist")];
// The compiler's record of what it has written is in dist, so the two folders go together.
if (!existsSync(compiled) || !existsSync(dist)) {
  for (const folder of [compiled, dist]) rmSync(folder, { recursive: true, force: true });
}
run(process.execPath, [compiler]);
if (changed(join(dist, ".tsbuildinfo")) > changed(join(dist, "index.js"))) {
  const { bundle } = await import("./bundle.js");
  await bundle(compiled, dist);
}

// The JupyterLab extension runs in a browser, so it has its own types and is joined into one script.
const extension = join(root, "kernel", "extension");
const script = join(dist, "kernel", "jupyter", "extension.js");
const extensionSources = [extension, join(root, "renderers", "live")].flatMap((folder) =>
  readdirSync(folder, { recursive: true }).map((file) => join(folder, file)),
);
if (extensionSources.some((path) => changed(path) > changed(script))) {
  run(process.execPath, [compiler, "--noEmit", "-p", extension]);
  const { bundleForBrowser } = await import("./bundle.js");
  await bundleForBrowser(join(extension, "index.ts"), script);
}

for (const folder of ["renderers", "kernel"]) {
  cpSync(join(root, folder), join(dist, folder), {
    recursive: true,
    filter: (path) => path !== extension && (statSync(path).isDirectory() || !path.endsWith(".ts")),
  });
}

// Some inner loops are AssemblyScript. Its compiler is slow to start, so it runs only on a change.
const assembly = join(root, "engine", "wasm", "assembly");
for (const [name, folder] of Object.entries({ kernels: assembly, text: join(assembly, "text") })) {
  const module = join(dist, "engine", "wasm", `${name}.wasm`);
  const sources = [assembly, folder].flatMap((each) =>
    readdirSync(each).map((file) => join(each, file)),
  );
  if (!sources.some((path) => path.endsWith(".ts") && changed(path) > changed(module))) continue;
  run(process.execPath, [
    join(root, "node_modules", "assemblyscript", "bin", "asc.js"),
    ...[relative(root, join(folder, "index.ts")), "--outFile", module, "-O3", "--enable", "simd"],
    ...["--runtime", "stub", "--importMemory", "--noExportMemory", "--noAssert"],
  ]);
}

const command = join(dist, "kernel", "cli", "main.js");
if (existsSync(command)) chmodSync(command, 0o755);
