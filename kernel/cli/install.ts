import { resolve } from "node:path";
import { kernelspec, userDataFolder, writeKernelspec } from "../jupyter/kernelspec.js";
import { writeLabExtension } from "../jupyter/lab-extension.js";

export function install({ prefix }: { prefix?: string }): void {
  const dataFolder = prefix === undefined ? userDataFolder() : resolve(prefix, "share", "jupyter");
  console.log(`Installed the kernel "${kernelspec.name}" in ${writeKernelspec(dataFolder)}`);
  console.log(`Installed its JupyterLab extension in ${writeLabExtension(dataFolder)}`);
}
