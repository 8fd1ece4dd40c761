// Writes each entry point's public declarations to .ci/api, where a break shows as a diff, and
// fails on a public name that has no doc comment. With --check, it only compares.
import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { CompilerState, Extractor, ExtractorConfig } from "@microsoft/api-extractor";
import { onlyCheck, root } from "./generated-file.js";

const manifest = join(root, "package.json");
const { name, exports } = JSON.parse(readFileSync(manifest, "utf8"));
const entries = Object.entries(exports).filter(([, { types }]) => types);
const reportFolder = join(root, ".ci", "api");

function configFor([subpath, { types }]) {
  const compilerOptions = { module: "nodenext", target: "es2022", types: ["node"], strict: true };
  const files = entries.map(([, entry]) => entry.types);
  return ExtractorConfig.prepare({
    packageJsonFullPath: manifest,
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: join(root, types),
      newlineKind: "lf",
      compiler: {
        overrideTsconfig: { compilerOptions: { ...compilerOptions, skipLibCheck: true }, files },
      },
      apiReport: {
        enabled: true,
        reportFileName: name + subpath.slice(1).replace("/", "-"),
        reportFolder,
        reportTempFolder: join(root, "node_modules", ".cache", "api"),
        // A base class or an options type is a promise too, even if it cannot be imported.
        includeForgottenExports: true,
      },
      messages: {
        compilerMessageReporting: { default: { logLevel: "error" } },
        extractorMessageReporting: { "ae-undocumented": { logLevel: "error" } },
      },
    },
  });
}

mkdirSync(reportFolder, { recursive: true });
const configs = entries.map(configFor);
const compilerState = CompilerState.create(configs[0]);
for (const config of configs) {
  const { succeeded, apiReportChanged } = Extractor.invoke(config, {
    compilerState,
    localBuild: !onlyCheck,
    printApiReportDiff: onlyCheck,
    messageCallback(message) {
      // A call signature has no name of its own: its function's comment is what users see.
      if (message.logLevel === "info" || message.text.includes('"__call"'))
        message.logLevel = "none";
    },
  });
  if (onlyCheck && apiReportChanged) {
    console.error("The public API has changed. If that is meant, run: npm run generate");
  }
  if (!succeeded) process.exitCode = 1;
}
