// Node takes most of a millisecond to load a module, and the library has hundreds. So those that load
// together are joined into a few files. Each module's own file remains, and re-exports from there.
import { cpSync } from "node:fs";
import { isAbsolute, join, posix, relative, sep } from "node:path";
import { build } from "rolldown";

/** Each bundle has a module and all that it imports, less what an earlier bundle has. */
const BUNDLES = {
  runtime: "engine/exec/pipeline-runner.js",
  functions: "engine/functions/builtins.js",
  library: "index.js",
  sql: "engine/sql/index.js",
};

const pathIn = (folder, id) => relative(folder, id).split(sep).join("/");

/** Keeps `import.meta.url`, and so every lazy import, at the module's own file. */
function ownUrls(source) {
  const ROOT = "__ROOT_FROM_CHUNK__";
  return {
    name: "own-urls",
    transform: (code, id) =>
      code
        .replace(/\bimport\(("\.[^"]+")\)/g, "import(new URL($1, import.meta.url).href)")
        .replaceAll(
          "import.meta.url",
          `new URL("${ROOT}/${pathIn(source, id)}", import.meta.url).href`,
        ),
    renderChunk: (code, { fileName }) =>
      code.replaceAll(ROOT, posix.relative(posix.dirname(fileName), ".") || "."),
  };
}

/** Writes the JavaScript under `source` to the same places under `target`. */
export async function bundle(source, target) {
  const common = {
    external: (id) => !id.startsWith(".") && !isAbsolute(id),
    platform: "node",
    treeshake: false,
    plugins: [ownUrls(source)],
  };
  const bundleOf = new Map();
  for (const [name, root] of Object.entries(BUNDLES)) {
    const { output } = await build({ ...common, input: join(source, root), write: false });
    const ids = output.flatMap((chunk) => chunk.moduleIds).filter(isAbsolute);
    for (const id of ids) if (!bundleOf.has(id)) bundleOf.set(id, name);
  }
  cpSync(source, target, { recursive: true });
  await build({
    ...common,
    input: Object.fromEntries(
      [...bundleOf.keys()].map((id) => [pathIn(source, id).slice(0, -3), id]),
    ),
    preserveEntrySignatures: "allow-extension",
    output: {
      dir: target,
      chunkFileNames: "bundles/[name].js",
      minifyInternalExports: false,
      comments: false,
      codeSplitting: {
        includeDependenciesRecursively: false,
        groups: [{ debugName: "bundles", name: (id) => bundleOf.get(id) ?? "runtime" }],
      },
    },
  });
}

/** One script, with its stylesheets inside it as text. */
export async function bundleForBrowser(input, file) {
  await build({ input, moduleTypes: { ".css": "text" }, output: { file, format: "iife" } });
}
