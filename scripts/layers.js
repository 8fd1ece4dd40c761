// The order of the project's folders, and the ESLint rule that holds it.
import { dirname, relative, resolve, sep } from "node:path";

/**
 * For a folder, its parts from the top down. A part imports only from the rows below its own, so
 * those that share a row know nothing of each other. A file goes by its name without the extension.
 */
export const LAYERS = {
  ".": ["kernel", "index", "engine", "renderers", "values"],
  engine: [
    "remote",
    "api",
    "sql unparser",
    "session",
    "exec",
    "planner",
    "optimizer sinks",
    "sources",
    "storage plan",
    "expr",
    "functions convert",
    "cast tables",
    "text",
    "columns",
    "wasm types",
    "arguments",
    "errors",
  ],
};

/** Why `importer` may not import `target`, if so. Both are paths from the project's root. */
function objection(layers, importer, target) {
  const [from, to] = [importer, target].map((path) => path.replace(/\.\w+$/, "").split(sep));
  const depth = from.findIndex((name, k) => name !== to[k]);
  const rows = layers[from.slice(0, depth).join("/") || "."];
  if (depth < 0 || !rows) return undefined;
  const rowOf = (path) => rows.findIndex((row) => row.split(" ").includes(path[depth]));
  const nameOf = (path) => path.slice(0, depth + 1).join("/");
  const unlisted = [from, to].find((path) => rowOf(path) < 0);
  if (unlisted) return `${nameOf(unlisted)} has no layer. Give it one in scripts/layers.js.`;
  if (rowOf(from) < rowOf(to)) return undefined;
  return `${nameOf(from)} may not import ${nameOf(to)}, which is not below it in scripts/layers.js.`;
}

/**
 * Any string that is the relative path of a module counts as an import. That takes in types,
 * `import()`, `require` and the URL of a worker.
 */
export function layerRule(layers = LAYERS) {
  return {
    meta: { type: "problem", schema: [] },
    create({ filename, cwd, report }) {
      function check(node, text) {
        if (typeof text !== "string" || !/^\.\.?\/.*\.js$/.test(text)) return;
        const target = resolve(dirname(filename), text);
        const message = objection(layers, relative(cwd, filename), relative(cwd, target));
        if (message) report({ node, message });
      }
      return {
        Literal: (node) => check(node, node.value),
        TemplateLiteral: (node) => check(node, node.quasis.map((part) => part.value.raw).join("*")),
      };
    },
  };
}
