import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { cacheFolder } from "../installation.js";
import { kernelspec, writeKernelspec } from "../jupyter/kernelspec.js";
import { writeLabExtension } from "../jupyter/lab-extension.js";
import { UserError } from "../user-error.js";

const isWindows = process.platform === "win32";

/** Starts JupyterLab with its own defaults for the address and the token. */
export async function lab(labArguments: string[]): Promise<void> {
  const [command, ...rest] = works("jupyter-lab", "--version") ? ["jupyter-lab"] : privateLab();
  // The kernelspec and the extension last for this run only, so that the user's Jupyter set-up is not changed.
  const dataFolder = mkdtempSync(join(tmpdir(), "fusebook-lab-"));
  try {
    writeKernelspec(dataFolder);
    writeLabExtension(dataFolder);
    const JUPYTER_PATH = [dataFolder, process.env.JUPYTER_PATH].filter(Boolean).join(delimiter);
    const defaultKernel = `--MappingKernelManager.default_kernel_name=${kernelspec.name}`;
    const server = spawn(command, [...rest, defaultKernel, ...labArguments], {
      stdio: "inherit",
      env: { ...process.env, JUPYTER_PATH },
    });
    process.on("SIGINT", () => {}); // The terminal sends Ctrl-C to JupyterLab too.
    process.on("SIGTERM", () => server.kill());
    const [code] = await once(server, "exit");
    if (code !== 0) process.exitCode = 1;
  } finally {
    rmSync(dataFolder, { recursive: true, force: true });
  }
}

function works(command: string, ...commandArguments: string[]): boolean {
  return spawnSync(command, commandArguments, { stdio: "ignore" }).status === 0;
}

/** The command for a JupyterLab in an environment of our own, which is made on first use. */
function privateLab(): string[] {
  const folder = join(cacheFolder(), "jupyterlab");
  const python = join(folder, isWindows ? "Scripts" : "bin", "python");
  if (!works(python, "-m", "jupyterlab", "--version")) {
    const base = ["python3", "python", "py"].find((name) => works(name, "-c", "import venv"));
    if (!base) {
      throw new UserError(
        "JupyterLab needs Python 3, and none is on the PATH. Install it, or use `fusebook repl`.",
      );
    }
    console.error(`JupyterLab is not on the PATH. Installing it, once, in ${folder}`);
    setUp(base, ["-m", "venv", "--clear", folder]);
    const quietly = ["--quiet", "--disable-pip-version-check"];
    setUp(python, ["-m", "pip", "install", ...quietly, "jupyterlab>=4,<5"]);
  }
  return [python, "-m", "jupyterlab"];
}

function setUp(python: string, pythonArguments: string[]): void {
  if (spawnSync(python, pythonArguments, { stdio: "inherit" }).status === 0) return;
  throw new UserError(
    `\`${[python, ...pythonArguments].join(" ")}\` failed. ` +
      "Mend the cause shown above, or install JupyterLab yourself, and try again.",
  );
}
