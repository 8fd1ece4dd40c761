import { createRequire } from "node:module";
import { UTF8 } from "../../types/data-type.js";
import { constantFunction } from "./constant-function.js";

export const version = constantFunction("version", UTF8, () => {
  const manifest: { version: string } = createRequire(import.meta.url)("fusebook/package.json");
  return `Fusebook ${manifest.version}, ${process.arch} on ${process.platform}`;
});
