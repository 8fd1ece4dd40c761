import { Executor } from "../executor.js";
import type { KernelServer } from "../jupyter/server.js";

const parentCheckMs = 1000;

export async function kernel(connectionFile: string): Promise<void> {
  // First, so that the cells' process, which takes longer, starts while the server's code loads.
  const executor = new Executor();
  const server = await serverFor(connectionFile, executor).catch(async (error: unknown) => {
    await executor.close();
    throw error;
  });
  process.on("SIGINT", () => executor.interrupt());
  process.on("SIGTERM", () => server.shutDown());
  // Jupyter sets this when the kernel should not outlive it.
  if (process.env.JPY_PARENT_PID) {
    const parent = process.ppid;
    setInterval(() => process.ppid === parent || server.shutDown(), parentCheckMs).unref();
  }
  await server.serve();
}

async function serverFor(connectionFile: string, executor: Executor): Promise<KernelServer> {
  const { readConnectionFile } = await import("../jupyter/connection.js");
  const { KernelServer } = await import("../jupyter/server.js");
  return new KernelServer(readConnectionFile(connectionFile), executor);
}
