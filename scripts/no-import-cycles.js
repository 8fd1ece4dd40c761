// An ESLint rule. It follows only the imports that run as a module loads: `import type` is erased,
// and `import()` runs later, so neither can make a module see another half initialised.
import { readFileSync, statSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import ts from "typescript";

const known = new Map();

/** The source file that a relative specifier names, if there is one. */
function sourceOf(importer, specifier) {
  if (!specifier.startsWith(".")) return undefined;
  const path = resolve(dirname(importer), specifier);
  const candidates = [path.replace(/\.js$/, ".ts"), path];
  return candidates.find((file) => statSync(file, { throwIfNoEntry: false }));
}

function importsOf(file) {
  // An editor keeps ESLint running while files change.
  const stamp = statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  if (stamp === undefined) return [];
  if (known.get(file)?.stamp !== stamp) {
    const source = ts.createSourceFile(file, readFileSync(file, "utf8"), ts.ScriptTarget.Latest);
    const imports = source.statements
      .filter((node) => node.moduleSpecifier && !(node.importClause ?? node).isTypeOnly)
      .flatMap((node) => sourceOf(file, node.moduleSpecifier.text) ?? []);
    known.set(file, { stamp, imports });
  }
  return known.get(file).imports;
}

/** The shortest chain of imports from `start` to `goal`, passing over the files in `seen`. */
function chain(start, goal, seen) {
  const queue = [[start]];
  for (const path of queue) {
    const file = path.at(-1);
    if (file === goal) return path;
    if (seen.has(file)) continue;
    seen.add(file);
    queue.push(...importsOf(file).map((next) => [...path, next]));
  }
  return undefined;
}

export default {
  meta: { type: "problem", schema: [], messages: { cycle: "An import cycle: {{files}}." } },
  create({ filename, cwd, report }) {
    const seen = new Set();
    function check(node) {
      if (!node.source || (node.importKind ?? node.exportKind) === "type") return;
      const target = sourceOf(filename, node.source.value);
      const path = target && chain(target, filename, seen);
      if (!path) return;
      const files = [filename, ...path].map((file) => relative(cwd, file)).join(" -> ");
      report({ node, messageId: "cycle", data: { files } });
    }
    return { ImportDeclaration: check, ExportAllDeclaration: check, ExportNamedDeclaration: check };
  },
};
