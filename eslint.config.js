import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";
import noImportCycles from "./scripts/no-import-cycles.js";

/** Imports run one way: kernel -> engine -> renderers. */
function forbidImports(folder, above) {
  const regex = `^(\\.\\./)+(${above.join("|")})/`;
  const message = "Imports run one way: kernel -> engine -> renderers.";
  return {
    files: [`${folder}/**`],
    rules: { "no-restricted-imports": ["error", { patterns: [{ regex, message }] }] },
  };
}

export default defineConfig(
  { ignores: ["dist", ".compiled", ".venv", "**/node_modules", "test/**/fixtures"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["**/*.ts"],
    extends: [typescript.configs.recommended],
    rules: {
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
    },
  },
  { files: ["test/**"], languageOptions: { globals: globals.mocha } },
  {
    plugins: { local: { rules: { "no-import-cycles": noImportCycles } } },
    rules: { "local/no-import-cycles": "error" },
  },
  forbidImports("engine", ["kernel"]),
  forbidImports("renderers", ["kernel", "engine"]),
);
