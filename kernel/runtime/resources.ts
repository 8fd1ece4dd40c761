/** What a cell's top-level `using` declarations hold. */
export class Resources {
  private readonly disposers: (() => unknown)[] = [];

  add(resource: unknown, isAsync: boolean): unknown {
    if (resource === null || resource === undefined) return resource;
    const methods = resource as Record<symbol, unknown>;
    const dispose = (isAsync && methods[Symbol.asyncDispose]) || methods[Symbol.dispose];
    if (typeof dispose !== "function") throw new TypeError("Object is not disposable.");
    this.disposers.push(() => dispose.call(resource));
    return resource;
  }

  /** Latest first. One that fails does not spare the rest. */
  async dispose(): Promise<void> {
    const dispose = this.disposers.pop();
    if (!dispose) return;
    try {
      await dispose();
    } finally {
      await this.dispose();
    }
  }
}
