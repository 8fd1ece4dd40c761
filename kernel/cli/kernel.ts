import { Executor } from "../executor.js";
import { readConnectionFile } from "../jupyter/connection.js";
import { KernelServer } from "../jupyter/server.js";

const parentCheckMs = 1000;

export async function kernel(connectionFile: string): Promise<void> {
  const info = readConnectionFile(connectionFile);
  const executor = new Executor();
  const server = new KernelServer(info, executor);
  process.on("SIGINT", () => executor.interrupt());
  process.on("SIGTERM", () => server.shutDown());
  // Jupyter sets this when the kernel should not outlive it.
  if (process.env.JPY_PARENT_PID) {
    const parent = process.ppid;
    setInterval(() => process.ppid === parent || server.shutDown(), parentCheckMs).unref();
  }
  await server.serve();
}
