import { resolve } from "node:path";
import { kernelspec, userDataFolder, writeKernelspec } from "../jupyter/kernelspec.js";

export function install({ prefix }: { prefix?: string }): void {
  const dataFolder = prefix === undefined ? userDataFolder() : resolve(prefix, "share", "jupyter");
  console.log(`Installed the kernel "${kernelspec.name}" in ${writeKernelspec(dataFolder)}`);
}
