import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";
import { layerRule } from "./scripts/layers.js";
import noImportCycles from "./scripts/no-import-cycles.js";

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
  // AssemblyScript has 64-bit integers.
  { files: ["engine/wasm/assembly/**"], rules: { "no-loss-of-precision": "off" } },
  { files: ["test/**"], languageOptions: { globals: globals.mocha } },
  {
    plugins: { local: { rules: { "no-import-cycles": noImportCycles, layers: layerRule() } } },
    rules: { "local/no-import-cycles": "error" },
  },
  { files: ["**/*.ts"], rules: { "local/layers": "error" } },
);
